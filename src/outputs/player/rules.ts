// Decides which command to send to MPD for the user's actions. These functions are pure.
import type { Action } from "../../settings/letters.ts";
import { MAX_AGE_MS } from "../moves.ts";
import { afterStop, lengthOf, type MpdStatus, toggleCommand } from "../mpd.ts";
import { type Dial, type Entry, forget, hasSound, isWatching, placeOf, tune } from "./dial.ts";

/** A station is tuned in when the knob has been still for this long. */
const REST_MS = 250;
/** A late change of track harms nobody, so a turn may wait much longer than other actions. */
export const MAX_TURN_AGE_MS = 5000;
/** A seek forward stops this many seconds before the end, so that it stays within the track. */
const END_MARGIN_SECONDS = 1;
/**
 * Just after a seek Mopidy can report 0 seconds, so a seek this soon after another starts from
 * where that one aimed.
 */
const SEEK_SETTLES_MS = 300;

/** An action, with the times at which the user made it and at which it reached the player. */
export type Request = Action & { readonly madeAt: number; readonly arrivedAt: number };

export interface Decision {
  /** How many of the requests are dealt with. The others wait for the next status. */
  readonly used: number;
  readonly command?: string;
  /** Why nothing is done, if the user could not tell that by ear. */
  readonly warning?: string;
  /** The dial after the command, if it changes. */
  readonly dial?: Dial;
  /** The knob may still be turning, so decide again after this long. */
  readonly waitMs?: number;
}

/**
 * A decision in progress. The queue can be too long to read whole, so this yields the position of
 * each entry that it needs, and the caller passes that entry back in.
 */
export type Deciding = Generator<number, Decision, Entry>;

/** The entry that MPD describes with these fields, in its answer to `playlistinfo`. */
export function entryOf({ file = "", Id, Pos, Time }: MpdStatus): Entry {
  return { id: Id!, position: Number(Pos), isStream: file.includes("://") && !Number(Time) };
}

/** The requests that are not too old. A long turn is as old as its last detent. */
export function stillWanted(requests: readonly Request[], now: number): Request[] {
  const lastDetent = requests.findLast(({ does }) => does === "skip");
  return requests.filter(({ does, madeAt }) =>
    does === "skip" ? now - lastDetent!.madeAt <= MAX_TURN_AGE_MS : now - madeAt <= MAX_AGE_MS
  );
}

/** Decides on the first request, together with the skips or seeks that directly follow it. */
export function* decide(
  dial: Dial,
  status: MpdStatus,
  requests: readonly Request[],
  now: number,
): Deciding {
  const request = requests[0]!;
  const { does } = request;
  const steps = leadingSteps(requests);
  if (does === "stop") return { used: 1, command: "stop" };
  const isPlaying = status.state === "play";
  if (does === "pause" || (does === "toggle" && isPlaying)) {
    return { used: 1, command: isPlaying ? toggleCommand(status) : undefined };
  }
  if (status.playlistlength === "0") return { used: 1, warning: "its queue is empty" };
  if (does === "seek") return seek(dial, status, steps, now);
  if (status.song === undefined && dial.tuning) {
    // The dial's station counts only if it is still in the queue. A reloaded queue has new ids.
    const { id, position } = dial.tuning.entry;
    if ((yield clamp(position, status)).id !== id) dial = forget(dial);
  }
  if (does === "toggle" || does === "play") return yield* play(dial, status, now);
  if (does === "preset") return yield* preset(dial, status, request.number, now);

  // Another action after the detents, such as a click, shows that the turn is over.
  const isLastAction = steps.length === requests.length;
  const restsInMs = isLastAction ? requests.at(-1)!.arrivedAt + REST_MS - now : 0;
  return yield* skip(dial, status, steps, restsInMs, now);
}

/** The sizes of the first request and of the requests of the same kind that directly follow it. */
function leadingSteps(requests: readonly Request[]): number[] {
  const steps = [];
  for (const request of requests) {
    if (request.does !== requests[0]!.does || !("by" in request)) break;
    steps.push(request.by);
  }
  return steps;
}

function* play(dial: Dial, status: MpdStatus, now: number): Deciding {
  const decision = { used: 1, command: toggleCommand(status) };
  const place = Number(status.song ?? placeOf(dial, status, 1, now));
  if (status.state === "play") return { used: 1 };
  if (place < 0) return decision;
  const entry = yield place;
  return {
    used: 1,
    // If MPD has skipped to the end of the queue, plain `play` would start at the first entry.
    command: status.song === undefined ? afterStop(`playid ${entry.id}`) : decision.command,
    // The station may have died since it last played, so let the dial watch it start.
    dial: tune(dial, entry, status, now),
  };
}

function* preset(dial: Dial, status: MpdStatus, number: number, now: number): Deciding {
  const length = Number(status.playlistlength);
  if (number > length) {
    return { used: 1, warning: `cannot play entry ${number}, because its queue ends at ${length}` };
  }
  const entry = yield number - 1;
  if (entry.id === status.songid) {
    return { dial: tune(dial, entry, status, now), ...yield* play(dial, status, now) };
  }
  const command = `playid ${entry.id}`;
  return {
    used: 1,
    command: entry.isStream ? afterStop(command) : command,
    dial: tune(dial, entry, status, now),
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
  const mpdChooses = status.random === "1" || (status.consume ?? "0") !== "0";
  if (mpdChooses && !(yield clamp(from, status)).isStream) {
    const next = Number(status.nextsong);
    const nextIsStream = first > 0 && next >= 0 && (yield next).isStream;
    if (!nextIsStream) return { used: 1, command: mpdsOwnStep(status, first), dial: forget(dial) };
    from = next - 1;
  }

  const to = steps.reduce((position, by) => stepFrom(position, by, status), from);
  // Going back from the first track restarts it. A live stream has no start to go back to.
  const restarts = steps.every((by) => by < 0) && lengthOf(status) > 0;
  if (to === from && status.state !== "stop" && !restarts) return { used };
  // MPD may already be playing that entry, because it skipped a dead station.
  const isPlaying = status.state === "play" && hasSound(status) && !isWatching(dial);
  if (to !== from && to === Number(status.song) && isPlaying) return { used, dial: forget(dial) };

  const entry = yield to;
  if (entry.isStream && restsInMs > 0) return { used: 0, waitMs: restsInMs };
  const play = `playid ${entry.id}`;
  return {
    used,
    command: entry.isStream ? afterStop(play) : play,
    dial: tune(dial, entry, status, now, used === 1 && first < 0),
  };
}

/** One detent stops at the ends of the queue, or wraps around if MPD repeats the queue. */
function stepFrom(position: number, by: number, status: MpdStatus): number {
  const length = Number(status.playlistlength);
  return status.repeat === "1" ? (position + by + length) % length : clamp(position + by, status);
}

function clamp(position: number, { playlistlength }: MpdStatus): number {
  return Math.max(0, Math.min(Number(playlistlength) - 1, position));
}

function mpdsOwnStep({ state, nextsong }: MpdStatus, by: number): string | undefined {
  if (state === "stop") return "play";
  // With no next track, `next` would stop the music.
  return by < 0 ? "previous" : nextsong && "next";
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
  const { state, song, playlistlength, error } = status;
  const verb = state === "play" ? "playing" : state === "pause" ? "paused on" : "stopped on";
  const doing = song === undefined ? "stopped" : `${verb} ${Number(song) + 1} of ${playlistlength}`;
  const notes = [];
  if (playlistlength === "0") notes.push("MPD's queue is empty, so there is nothing to play");
  else if (error) notes.push("MPD could not play a station or track; `mpc status` says why");
  return { doing, notes };
}
