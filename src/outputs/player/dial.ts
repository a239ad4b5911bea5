// Where the dial stands in MPD's queue. This is a pure model, with no clock and no socket.
//
// Usually the dial stands on the entry that MPD is playing. But when a station fails, MPD skips to
// the next entry by itself. A dial that followed it could never be turned back past that station.
// So the dial remembers the entry that it last tuned in, and watches what becomes of it:
//
//   Phase     MPD's status shows              Result
//   opening   sound from the entry            settled
//   opening   that MPD gave up on the entry   failing, and a warning
//   opening   a change by another client      the dial forgets the entry
//   failing   sound from any entry, or stop   settled
//   either    none of these for WATCH_MS      settled, and a warning if the entry is still opening
//
// The dial then stays on that entry, even a dead one, until MPD's track or queue changes again.
import type { MpdStatus } from "../mpd.ts";

/** How long to watch a silent station. MPD's own timeout for connecting is 10 seconds. */
const WATCH_MS = 15_000;
/** A change of entry this soon after tuning is taken to be MPD's own, as no user reacts so fast. */
const REACTION_MS = 300;
/** A station that ends this soon after it was tuned in counts as having hung up on MPD. */
const DROP_MS = 60_000;

/** An entry in MPD's queue. Positions count from 0. */
export interface Entry {
  readonly id: string;
  readonly position: number;
  readonly isStream: boolean;
}

/** The entry that the dial last told MPD to play. */
export interface Tuning {
  readonly entry: Entry;
  readonly phase: "opening" | "failing" | "settled";
  readonly tunedAt: number;
  /**
   * True if the user turned back by exactly one detent. If this entry fails, MPD skips forward, and
   * so lands on the entry that the user just left.
   */
  readonly isStepBack: boolean;
  /** MPD's status just before it was told to play the entry. */
  readonly before: MpdStatus;
  /** The last status that was read while watching, and when. */
  readonly seen: MpdStatus;
  readonly seenAt: number;
}

export interface Dial {
  readonly tuning?: Tuning;
  /** The ids of the entries that have had their warning, and have not played since. */
  readonly dead: readonly string[];
  /** The second within the track that the last seek went to, and when. */
  readonly lastSeek?: { readonly to: number; readonly at: number };
}

export interface Update {
  readonly dial: Dial;
  readonly warning?: string;
}

export const NEW_DIAL: Dial = { dead: [] };

/** The dial after telling MPD to play this entry. */
export function tune(
  dial: Dial,
  entry: Entry,
  status: MpdStatus,
  now: number,
  isStepBack = false,
): Dial {
  const start = { before: status, tunedAt: now, seen: status, seenAt: now };
  return { ...forget(dial), tuning: { entry, phase: "opening", isStepBack, ...start } };
}

/** A dial that simply follows MPD again. */
export function forget({ dead }: Dial): Dial {
  return { dead };
}

/** Whether the dial still needs MPD's status, to learn what became of the entry. */
export function isWatching({ tuning }: Dial): boolean {
  return tuning !== undefined && tuning.phase !== "settled";
}

/** The dial after reading MPD's status. The table at the top of this file has the rules. */
export function observe(dial: Dial, status: MpdStatus, now: number): Update {
  if (!isWatching(dial)) return { dial };
  const tuning = dial.tuning!;
  const isOverdue = now - tuning.tunedAt >= WATCH_MS;
  const outcome = tuning.phase === "failing" ? "failed" : outcomeOf(tuning, status);
  const inPhase = (phase: Tuning["phase"]): Dial => (
    { ...dial, tuning: { ...tuning, phase, seen: status, seenAt: now } }
  );
  switch (outcome) {
    case "overruled":
      return { dial: forget(dial) };
    case "stopped":
      return { dial: inPhase("settled") };
    case "playing":
      return {
        dial: { ...inPhase("settled"), dead: dial.dead.filter((id) => id !== tuning.entry.id) },
      };
    case "waiting":
      return isOverdue ? markDead(inPhase("settled")) : { dial: inPhase("opening") };
    case "failed": {
      const isOver = isOverdue || status.state === "stop" || hasSound(status);
      return markDead(inPhase(isOver ? "settled" : "failing"));
    }
  }
}

/** The dial after MPD answered the command to play with "Failed to decode". */
export function refused(dial: Dial): Dial {
  return { ...dial, tuning: { ...dial.tuning!, phase: "failing" } };
}

/** The position from which a turn counts. `by` is the direction of its first detent. */
export function placeOf({ tuning }: Dial, status: MpdStatus, by: number, now: number): number {
  if (tuning && keepsPlace(tuning, status, by, now)) return tuning.entry.position;
  if (status.song !== undefined) return Number(status.song);
  // With no current entry, a turn enters the queue from the start or from the end. An error means
  // that MPD has just failed on the last entry, so a turn back leaves that entry out.
  return by > 0 ? -1 : Number(status.playlistlength) - (status.error ? 1 : 0);
}

function keepsPlace(tuning: Tuning, status: MpdStatus, by: number, now: number): boolean {
  const { entry, before, seen } = tuning;
  // After an edit of the queue, only MPD's own position is reliable.
  if (status.songid === entry.id || status.playlistlength !== before.playlistlength) return false;
  if (status.songid === seen.songid) return status.song === seen.song;
  // In a network outage MPD skips to the end of the queue. The user is still on their station.
  if (status.song === undefined) return entry.isStream;
  // If we stepped back to a station and it soon hung up, MPD returns to the entry that we left.
  // Count from the station, so that the next turn back gets past it.
  const mayHaveDropped = entry.isStream && now - tuning.tunedAt < DROP_MS;
  return by < 0 && mayHaveDropped && hasReturned(tuning, status);
}

function outcomeOf(tuning: Tuning, status: MpdStatus) {
  const { entry, before } = tuning;
  const isStopped = status.state === "stop";
  if (isStopped && status.error) return "failed";
  if (status.songid === entry.id) {
    if (isStopped) return "stopped";
    return hasSound(status) ? "playing" : "waiting";
  }
  // Mopidy goes on showing the old entry until the new one starts.
  if (status.songid === before.songid && (isStopped || !entry.isStream)) return "waiting";
  return entry.isStream && hasSkipped(tuning, status) ? "failed" : "overruled";
}

/**
 * Whether MPD left the entry by itself. MPD clears its error when it skips, so the only evidence is
 * where it went, and how soon.
 */
function hasSkipped(tuning: Tuning, status: MpdStatus): boolean {
  if (status.state !== "play") return false;
  if (hasReturned(tuning, status)) return true;
  const { entry, seen, seenAt, tunedAt } = tuning;
  const wasSlow = seen.songid === entry.id && seenAt - tunedAt >= REACTION_MS;
  if (wasSlow) return status.songid === seen.nextsongid;
  // MPD may have skipped several dead stations since the last status.
  const canGoAnywhere = status.repeat === "1" || status.random === "1";
  return canGoAnywhere || Number(status.song) >= entry.position;
}

function hasReturned({ isStepBack, before }: Tuning, status: MpdStatus): boolean {
  return isStepBack && status.songid === before.songid;
}

/** MPD shows `audio` once it has decoded some. Mopidy shows only that time is passing. */
export function hasSound({ audio, elapsed }: MpdStatus): boolean {
  return audio !== undefined || Number(elapsed) > 0;
}

/** The warning gives only the position, because a URL can hold a password or a token. */
function markDead(dial: Dial): Update {
  const { id, position, isStream } = dial.tuning!.entry;
  if (dial.dead.includes(id)) return { dial };
  return {
    dial: { ...dial, dead: [...dial.dead, id] },
    warning: `${isStream ? "station" : "track"} ${position + 1} in the queue does not play`,
  };
}
