// Decides which command to send to MPD for the user's actions. These functions are pure.
import type { Action } from "../../settings/letters.ts";
import { afterStop, lengthOf, type MpdStatus } from "../mpd.ts";
import { MAX_AGE_MS } from "../output.ts";
import {
  type Dial,
  type Entry,
  faultOf,
  forget,
  hasLostPlace,
  hasSound,
  isLagging,
  isMopidy,
  isStream,
  isWatching,
  mended,
  NO_CARD,
  placeOf,
  tune,
  warnOnce,
} from "./dial.ts";

/** A station is tuned in when the knob has been still for this long. */
const REST_MS = 250;
/** A late change of track or a late silence harms nobody, so these may wait much longer. */
export const MAX_TURN_AGE_MS = 5000;
/** A seek forward stops this many seconds before the end, so that it stays within the track. */
const END_MARGIN_SECONDS = 1;
/**
 * Just after a seek Mopidy can report 0 seconds, so a seek this soon after another starts from
 * where that one aimed.
 */
const SEEK_SETTLES_MS = 300;
const CONSUMES =
  "`consume` is on, so it deletes stations that fail or end; turn that off with `mpc consume off`";

/** An action, with the times at which the user made it and at which it reached the player. */
export type TimedAction = Action & { readonly madeAt: number; readonly arrivedAt: number };

export interface Decision {
  /** How many of the requests are dealt with. The others wait for the next status. */
  readonly used: number;
  readonly command?: string;
  /** Why nothing is done, if the user could not tell that by ear. */
  readonly warning?: string;
  /** The dial after the command, if it changes. */
  readonly dial?: Dial;
  /** Decide again after this long at most, because the knob is turning or a station is opening. */
  readonly waitMs?: number;
}

/**
 * A decision in progress. The queue can be too long to read whole, so this yields the position of
 * each entry that it needs, and the caller passes that entry back in.
 */
export type Deciding<Result = Decision> = Generator<number, Result, Entry>;

/** The entry that MPD describes with these fields, in its answer to `playlistinfo`. */
export function entryOf(fields: MpdStatus): Entry {
  return { id: fields.Id!, position: Number(fields.Pos), isStream: isStream(fields) };
}

/** The queue gives no length for a file that was added by its URL, but the status does. */
function* entryAt(position: number, status: MpdStatus): Deciding<Entry> {
  const entry = yield clamp(position, status);
  return entry.id === status.songid && !isStream(status) ? { ...entry, isStream: false } : entry;
}

/** Whether the entry is still in its place. A reloaded queue has new ids. */
function* isQueued(entry: Entry | undefined, status: MpdStatus): Deciding<boolean> {
  return entry !== undefined && (yield clamp(entry.position, status)).id === entry.id;
}

/** The requests that are not too old. A long turn is as old as its last detent. */
export function stillWanted(requests: readonly TimedAction[], now: number): TimedAction[] {
  const lastDetent = requests.findLast(({ does }) => does === "skip");
  return requests.filter(({ does, madeAt }) =>
    now - (does === "skip" ? lastDetent!.madeAt : madeAt) <=
      (["toggle", "play", "seek"].includes(does) ? MAX_AGE_MS : MAX_TURN_AGE_MS)
  );
}

/** Decides on the first request, if any, together with the skips or seeks that directly follow. */
export function* decide(
  dial: Dial,
  status: MpdStatus,
  requests: readonly TimedAction[],
  now: number,
): Deciding {
  if (!consumes(status)) dial = mended(dial, "consume");
  else if (status.playlistlength !== "0" && !dial.warned.includes("consume")) {
    const entry = yield* entryAt(Number(status.song) || 0, status);
    if (entry.isStream) return { used: 0, ...warnOnce(dial, "consume", CONSUMES) };
  }
  if (requests.length === 0 || isLagging(dial, status, now)) {
    return { used: 0, dial, waitMs: isWatching(dial) ? Infinity : 0 };
  }
  return yield* act(dial, status, requests, now);
}

function* act(
  dial: Dial,
  status: MpdStatus,
  requests: readonly TimedAction[],
  now: number,
): Deciding {
  const request = requests[0]!;
  const { does } = request;
  const steps = leadingSteps(requests);
  if (does === "stop") return { used: 1, command: "stop" };
  if (does === "pause" || (does === "toggle" && status.state === "play")) {
    // A paused station would resume with old audio. A stopped MPD may be between two stations.
    return { used: 1, command: isStream(status) ? "stop" : "pause 1" };
  }
  const length = Number(status.playlistlength);
  if (length === 0) return { used: 1, warning: "its queue is empty" };
  if (does === "seek") return seek(dial, status, steps, now);
  if (does === "preset") {
    const { number } = request;
    if (number <= length) return yield* play(dial, status, number - 1, now);
    return { used: 1, warning: `cannot play entry ${number}, because its queue ends at ${length}` };
  }
  if (hasLostPlace(status)) {
    if (!(yield* isQueued(dial.tuning?.entry, status))) dial = forget(dial);
    if (!(yield* isQueued(dial.heard.at(-1), status))) dial = { ...dial, heard: [] };
  }
  if (does !== "skip") return yield* resume(dial, status, now);

  // Another action after the detents, such as a click, shows that the turn is over.
  const isLastAction = steps.length === requests.length;
  const restsInMs = isLastAction ? requests.at(-1)!.arrivedAt + REST_MS - now : 0;
  return yield* skip(dial, status, steps, restsInMs, now);
}

/** The sizes of the first request and of the requests of the same kind that directly follow it. */
function leadingSteps(requests: readonly TimedAction[]): number[] {
  const steps = [];
  for (const request of requests) {
    if (request.does !== requests[0]!.does || !("by" in request)) break;
    steps.push(request.by);
  }
  return steps;
}

function consumes({ consume = "0" }: MpdStatus): boolean {
  return consume !== "0";
}

/** Plays the current entry. After an outage, that is the last station that was heard. */
function* resume(dial: Dial, status: MpdStatus, now: number): Deciding {
  if (status.state === "play") return { used: 1 };
  const last = dial.heard.at(-1);
  let place = Number(status.song);
  if (hasLostPlace(status)) place = last?.isStream ? last.position : placeOf(dial, status, 1, now);
  return place < 0 ? { used: 1, command: "play" } : yield* play(dial, status, place, now);
}

/** Plays the entry at this position. If that is the current one, it does not start again. */
function* play(dial: Dial, status: MpdStatus, position: number, now: number): Deciding {
  const entry = yield* entryAt(position, status);
  const isCurrent = entry.id === status.songid;
  if (isCurrent && status.state === "play") {
    return { used: 1, dial: dial.tuning?.entry.id === entry.id ? dial : forget(dial) };
  }
  const decision = tuneIn(dial, entry, status, now);
  return isCurrent && !entry.isStream ? { ...decision, command: "play" } : decision;
}

function tuneIn(dial: Dial, entry: Entry, status: MpdStatus, now: number, steps = [1]): Decision {
  // The warning comes first, and the same requests are then decided again.
  const warned = entry.isStream && consumes(status) && warnOnce(dial, "consume", CONSUMES);
  if (warned && warned.warning) return { used: 0, ...warned };
  const command = `playid ${entry.id}`;
  return {
    used: steps.length,
    command: entry.isStream ? afterStop(command) : command,
    dial: tune(dial, entry, status, now, steps.length === 1 && steps[0]! < 0),
  };
}

function* skip(
  dial: Dial,
  status: MpdStatus,
  steps: number[],
  restsInMs: number,
  now: number,
): Deciding {
  const used = steps.length;
  const first = steps[0]!;
  let from = placeOf(dial, status, first, now);

  // With `random` or `consume` on, MPD chooses the next file. Stations always go in queue order.
  const mpdChooses = status.random === "1" || consumes(status);
  if (mpdChooses && !(yield* entryAt(from, status)).isStream) {
    const next = Number(status.nextsong);
    const nextIsStream = first > 0 && next >= 0 && (yield next).isStream;
    if (!nextIsStream) return yield* mpdsOwnStep(dial, status, first, now);
    from = next - 1;
  }

  const to = steps.reduce((position, by) => stepFrom(position, by, status), from);
  // Going back from the first track restarts it. A live stream has no start to go back to.
  const restarts = steps.every((by) => by < 0) && lengthOf(status) > 0;
  if (to === from && status.state !== "stop" && !restarts) return { used };
  // MPD may already be playing that entry, because it skipped a dead station.
  const isPlaying = status.state === "play" && hasSound(status) && !isWatching(dial);
  if (to !== from && to === Number(status.song) && isPlaying) return { used, dial: forget(dial) };

  // Not `entryAt`: to restart a file from a URL, MPD must stop and fetch it as it does a station.
  const entry = yield to;
  if (entry.isStream && restsInMs > 0) return { used: 0, waitMs: restsInMs };
  return tuneIn(dial, entry, status, now, steps);
}

/** One detent stops at the ends of the queue, or wraps around if MPD repeats the queue. */
function stepFrom(position: number, by: number, status: MpdStatus): number {
  const length = Number(status.playlistlength);
  return status.repeat === "1" ? (position + by + length) % length : clamp(position + by, status);
}

function clamp(position: number, { playlistlength }: MpdStatus): number {
  return Math.max(0, Math.min(Number(playlistlength) - 1, position));
}

function* mpdsOwnStep(dial: Dial, status: MpdStatus, by: number, now: number): Deciding {
  const { state, song, nextsong, random } = status;
  if (state === "stop") return { used: 1, command: "play", dial: forget(dial) };
  // Mopidy's `previous` only restarts the track in these modes, and two quick `next` count as one.
  if (isMopidy(status)) {
    const earlier = dial.heard.at(-2);
    const back = random === "1" && (yield* isQueued(earlier, status))
      ? earlier!.position
      : Number(song) - 1;
    // Its shuffle includes the track that is playing, so that one can come up as the next.
    const next = nextsong === song ? (Number(song) + 1) % Number(status.playlistlength) : nextsong;
    const to = by < 0 ? back : Number(next);
    const heard = by < 0 ? dial.heard.slice(0, -2) : dial.heard;
    if (to >= 0) return tuneIn({ ...dial, heard }, yield to, status, now);
  }
  // With no next track, `next` would stop the music.
  return { used: 1, command: by < 0 ? "previous" : nextsong && "next", dial: forget(dial) };
}

function seek(dial: Dial, status: MpdStatus, steps: number[], now: number): Decision {
  const used = steps.length;
  if (status.state === "stop") return { used };
  const length = lengthOf(status);
  if (length === 0) return { used, warning: "what is playing has no length, so it cannot seek" };
  const { lastSeek } = dial;
  const from = lastSeek && now - lastSeek.at < SEEK_SETTLES_MS
    ? lastSeek.to
    : Number(status.elapsed);
  const wanted = steps.reduce((sum, by) => sum + by, from);
  const latest = Math.max(from, length - END_MARGIN_SECONDS);
  const to = Math.max(0, Math.min(wanted, latest));
  if (to === from) return { used };
  return {
    used,
    command: `seekcur ${to.toFixed(3)}`,
    dial: { ...dial, lastSeek: { to, at: now } },
  };
}

/**
 * What MPD is doing, for `status`. MPD's own error is left out, because it has the station's URL.
 */
export function describe(status: MpdStatus): { doing: string; notes: string[] } {
  const { state, song, playlistlength } = status;
  const playing = hasSound(status) ? "playing" : "waiting for sound from";
  const verb = state === "play" ? playing : state === "pause" ? "paused on" : "stopped on";
  const doing = song === undefined ? "stopped" : `${verb} ${Number(song) + 1} of ${playlistlength}`;
  const notes = [];
  if (playlistlength === "0") notes.push("MPD's queue is empty, so there is nothing to play");
  else if (faultOf(status) === "card") notes.push(`MPD makes no sound, because ${NO_CARD}`);
  else if (faultOf(status)) {
    notes.push("MPD could not play a station or track; `mpc status` says why");
  }
  return { doing, notes };
}
