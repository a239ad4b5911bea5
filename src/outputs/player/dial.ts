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
//   failing   sound, or a stop that is final  settled
//   either    none of these for WATCH_MS      settled, and a warning if the entry is still opening
//   settled   sound from yet another entry    the dial forgets the entry
//
// In an outage MPD skips through the whole queue, and so loses its own place. So the dial also
// remembers the entries that were heard, whoever started them.
import { lengthOf, type MpdStatus } from "../mpd.ts";

/** How long to watch a silent station. MPD's own timeout for connecting is 10 seconds. */
const WATCH_MS = 15_000;
/** A change of entry this soon after tuning is taken to be MPD's own, as no user reacts so fast. */
const REACTION_MS = 300;
/** A station that ends this soon after it was tuned in counts as having hung up on MPD. */
const DROP_MS = 60_000;
/** How long actions wait for Mopidy's status to show the entry that it was told to play. */
const LAG_MS = 2000;
const MAX_HEARD = 100;

/** The start of MPD's `error` if its sound card will not open. */
const CARD_ERROR = /^(Failed to (open|enable|play)|All audio outputs)/;
/** The end of MPD's `error`, and of its answer, after a seek in something that allows none. */
export const SEEK_ERROR = /(Not seekable|failed to seek)$/;
export const NO_CARD = "its sound card will not open; `mpc status` says why";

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
  /** When the first status after that was read. Mopidy answers late if a station is slow. */
  readonly answeredAt?: number;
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
  /** The entries that were heard, with the latest last. */
  readonly heard: readonly Entry[];
  /** The faults that have had their warning, and still hold: a dead entry's id, or a name. */
  readonly warned: readonly string[];
  /** The second within the track that the last seek went to, and when. */
  readonly lastSeek?: { readonly to: number; readonly at: number };
}

export interface Update {
  readonly dial: Dial;
  readonly warning?: string;
}

export const NEW_DIAL: Dial = { heard: [], warned: [] };

/**
 * The one rule for what a station is: anything that has no length. `fields` are those of an entry
 * in the queue, or a status that is not stopped.
 */
export function isStream(fields: MpdStatus): boolean {
  return lengthOf(fields) === 0;
}

/** Only Mopidy shows a crossfade of 0. MPD leaves that line out. */
export function isMopidy({ xfade }: MpdStatus): boolean {
  return xfade === "0";
}

/** What is to blame for MPD's `error`. A refused seek leaves an error too, but nothing is broken. */
export function faultOf({ error }: MpdStatus): "card" | "entry" | undefined {
  if (error === undefined || SEEK_ERROR.test(error)) return undefined;
  return CARD_ERROR.test(error) ? "card" : "entry";
}

/** Whether MPD has no current entry, or only one that it has failed on. */
export function hasLostPlace(status: MpdStatus): boolean {
  return status.song === undefined || (status.state === "stop" && faultOf(status) === "entry");
}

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
export function forget({ heard, warned }: Dial): Dial {
  return { heard, warned };
}

/** Whether the dial still needs MPD's status, to learn what became of the entry. */
export function isWatching({ tuning }: Dial): boolean {
  return tuning !== undefined && tuning.phase !== "settled";
}

/** Whether the status is still from before the dial's last command, and so no basis for another. */
export function isLagging({ tuning }: Dial, status: MpdStatus, now: number): boolean {
  return tuning?.phase === "opening" && showsOldEntry(tuning, status) &&
    now - (tuning.answeredAt ?? now) < LAG_MS;
}

/** Gives the warning, unless this fault has had it already. */
export function warnOnce(dial: Dial, fault: string, warning: string): Update {
  if (dial.warned.includes(fault)) return { dial };
  return { dial: { ...dial, warned: [...dial.warned, fault] }, warning };
}

/** The dial after a fault has ended. If the fault returns, it gets another warning. */
export function mended(dial: Dial, fault: string): Dial {
  return { ...dial, warned: dial.warned.filter((one) => one !== fault) };
}

/** The dial after reading MPD's status. The table at the top of this file has the rules. */
export function observe(dial: Dial, status: MpdStatus, now: number): Update {
  const update = isWatching(dial) ? watch(dial, status, now) : { dial };
  if (faultOf(status) === "card") return warnOnce(update.dial, "card", NO_CARD);
  return { ...update, dial: hear(update.dial, status) };
}

function hear(dial: Dial, status: MpdStatus): Dial {
  const { tuning } = dial;
  const entry = { id: status.songid!, position: Number(status.song), isStream: isStream(status) };
  if (!hasSound(status) || Number.isNaN(entry.position) || isWatching(dial)) return dial;
  const earlier = dial.heard.at(-1)?.id === entry.id ? dial.heard.slice(0, -1) : dial.heard;
  const hasMovedOn = tuning && entry.id !== tuning.seen.songid && !hasReturned(tuning, status);
  // MPD shows `audio` before it tries its card, so only passing time proves that the card works.
  if (Number(status.elapsed) > 0) dial = mended(dial, "card");
  const heard = [...earlier, entry].slice(-MAX_HEARD);
  return { ...mended(hasMovedOn ? forget(dial) : dial, entry.id), heard };
}

function watch(dial: Dial, status: MpdStatus, now: number): Update {
  const tuning = { answeredAt: now, ...dial.tuning! };
  const isOverdue = now - tuning.tunedAt >= WATCH_MS;
  const outcome = tuning.phase === "failing" ? "failed" : outcomeOf(tuning, status);
  const inPhase = (phase: Tuning["phase"]): Dial => (
    { ...dial, tuning: { ...tuning, phase, seen: status, seenAt: now } }
  );
  switch (outcome) {
    case "overruled":
      return { dial: forget(dial) };
    case "done":
      return { dial: inPhase("settled") };
    case "waiting":
      return isOverdue ? markDead(inPhase("settled")) : { dial: inPhase("opening") };
    case "failed": {
      // MPD shows a stop with the error for a moment, before it goes on to the next entry.
      const hasEnded = status.state === "stop" && !(status.error && status.nextsongid);
      const isOver = isOverdue || hasEnded || hasSound(status);
      return markDead(inPhase(isOver ? "settled" : "failing"));
    }
  }
}

/** The dial after MPD answered the command to play with "Failed to decode". */
export function refused(dial: Dial): Dial {
  return { ...dial, tuning: { ...dial.tuning!, phase: "failing" } };
}

/** The position from which a turn counts. `by` is the direction of its first detent. */
export function placeOf(dial: Dial, status: MpdStatus, by: number, now: number): number {
  const { tuning, heard, warned } = dial;
  // After an outage the user is still on their station, or on a silent one that they turned to.
  const isSilent = tuning && (isWatching(dial) || warned.includes(tuning.entry.id));
  const last = isSilent ? tuning.entry : heard.at(-1);
  if (hasLostPlace(status) && last?.isStream) return last.position;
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
  // If we stepped back to a station and it soon hung up, MPD returns to the entry that we left.
  // Count from the station, so that the next turn back gets past it, if there is any way past.
  const mayHaveDropped = entry.isStream && now - tuning.tunedAt < DROP_MS;
  const hasWayBack = entry.position > 0 || status.repeat === "1";
  return by < 0 && hasWayBack && mayHaveDropped && hasReturned(tuning, status);
}

function outcomeOf(tuning: Tuning, status: MpdStatus) {
  const { entry } = tuning;
  const isStopped = status.state === "stop";
  if (isStopped && faultOf(status) === "entry") return "failed";
  if (showsOldEntry(tuning, status)) return "waiting";
  if (status.songid === entry.id) return isStopped || hasSound(status) ? "done" : "waiting";
  return entry.isStream && hasSkipped(tuning, status) ? "failed" : "overruled";
}

/** Mopidy goes on showing the old entry until the new one starts. */
function showsOldEntry({ entry, before }: Tuning, status: MpdStatus): boolean {
  if (!isMopidy(status) || status.songid !== before.songid) return false;
  if (status.state === "stop") return true;
  // It reads the entry before the state, so one status can pair the old entry with the new sound.
  // If the old entry goes on playing, Mopidy has come back to it from a dead station.
  const hasJustStarted = Number(status.elapsed) * 1000 < REACTION_MS;
  return status.songid !== entry.id && (!entry.isStream || hasJustStarted);
}

/**
 * Whether MPD left the entry by itself. MPD clears its error when it skips, so the only evidence is
 * where it went, and how soon.
 */
function hasSkipped(tuning: Tuning, status: MpdStatus): boolean {
  // Mopidy gives no error when it has skipped past the end of the queue.
  if (status.song === undefined) return status.playlistlength === tuning.before.playlistlength;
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

/** MPD shows `audio` once it has decoded some. Mopidy shows no entry before that. */
export function hasSound(status: MpdStatus): boolean {
  if (isMopidy(status)) return status.state !== "stop";
  return status.audio !== undefined || Number(status.elapsed) > 0;
}

/** The warning gives only the position, because a URL can hold a password or a token. */
function markDead(dial: Dial): Update {
  const { id, position, isStream } = dial.tuning!.entry;
  const name = `${isStream ? "station" : "track"} ${position + 1}`;
  return warnOnce(dial, id, `${name} in the queue does not play`);
}
