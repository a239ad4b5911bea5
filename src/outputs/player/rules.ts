// What to tell MPD for an action, so that it does what a listener expects.
import type { Action } from "../../settings/letters.ts";
import type { MpdStatus } from "../mpd.ts";

/** A seek forward ends this many seconds before the track does, and so stays within it. */
const LAST_SECONDS = 1;

export interface Order {
  readonly command?: string;
  /** Why nothing is done, if a listener could not tell that by ear. */
  readonly warning?: string;
  /** The actions that are left for when the status has been read again. */
  readonly rest: readonly Action[];
}

/** The order for the first of the actions, and for those of its kind that follow it. */
export function orderFor(status: MpdStatus, actions: readonly Action[]): Order {
  const { does } = actions[0]!;
  // In a shuffled queue, or one that drops what was played, only MPD knows which track is next.
  const isInOrder = status.random !== "1" && (status.consume ?? "0") === "0";
  const merges = does === "seek" || (does === "skip" && isInOrder);
  const other = actions.findIndex((one) => one.does !== does);
  const count = !merges ? 1 : other < 0 ? actions.length : other;
  const steps = actions.slice(0, count).map((one) => "by" in one ? one.by : 0);
  const rest = actions.slice(count);

  if (does === "stop") return { command: "stop", rest };
  if (does === "toggle" && status.state === "play") return { command: "pause 1", rest };
  if (status.playlistlength === "0") return { warning: "its queue is empty", rest };
  if (does === "toggle") return { command: "play", rest };
  if (does === "seek") return { ...seek(status, steps.reduce((sum, by) => sum + by)), rest };
  return { command: isInOrder ? skip(status, steps) : shuffle(status, steps[0]!), rest };
}

/** One command for a whole flick, so that no station on the way is tuned in. It stops at the ends. */
function skip(status: MpdStatus, steps: number[]): string | undefined {
  const length = Number(status.playlistlength);
  // With no present track, the next is the first.
  const from = Number(status.song ?? -1);
  const to = steps.reduce(
    (at, by) =>
      status.repeat === "1" && at >= 0
        ? (at + by + length) % length
        : Math.max(0, Math.min(length - 1, at + by)),
    from,
  );
  // Going back from the first track starts it again. A stream has no start to go to.
  const restarts = steps.every((by) => by < 0) && Number(status.duration) > 0;
  return to !== from || restarts || status.state === "stop" ? `play ${to}` : undefined;
}

function shuffle({ state, nextsong }: MpdStatus, by: number): string | undefined {
  if (state === "stop") return "play";
  // With no next track, `next` would stop the music.
  return by < 0 ? "previous" : nextsong && "next";
}

function seek(status: MpdStatus, by: number): Omit<Order, "rest"> {
  if (status.state === "stop") return {};
  const [elapsed, duration] = [Number(status.elapsed), Number(status.duration)];
  if (!(duration > 0)) return { warning: "what is playing has no length, so it cannot seek" };
  const to = Math.max(0, Math.min(elapsed + by, Math.max(elapsed, duration - LAST_SECONDS)));
  return to === elapsed ? {} : { command: `seekcur ${to.toFixed(3)}` };
}
