// The volume output. For each turn it reads the mixer, asks model.ts what to write, and writes it.
import { causeOf } from "../../errors.ts";
import { Queue } from "../../queue.ts";
import { mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import {
  type Finding,
  type KnobInfo,
  MAX_AGE_MS,
  type Output,
  type OutputState,
} from "../output.ts";
import { alsaMixer } from "./alsa.ts";
import { describeLevel } from "./describe.ts";
import type { Advice, Mixer, Volume } from "./mixer.ts";
import { afterFailure, type Limits, loudestOf, type Memory, step } from "./model.ts";
import { mpdMixer } from "./mpd.ts";

const DROPPED =
  "some turns or presses were too old, and were dropped. The sound card, MPD, the link or this machine was slow";

/** A turn, or a press if `turn` is 0, with the floor and ceiling of the knob that made it. */
interface Change {
  readonly turn: number;
  readonly madeAt: number;
  readonly limits: Limits;
}

/** Tests supply their own `mixer` and their own clock, `now`. */
export async function open(
  settings: Settings,
  knob: KnobInfo,
  mixer = mixerOf(settings),
  now = () => performance.now(),
): Promise<Output> {
  const warn = (cause: string) => knob.warn(`cannot change the volume: ${cause}`);
  const queue = new Queue<Change>({ work, most: 4096 });
  let memory: Memory | undefined;
  let hasAdvised = false;
  /** The control's name at the last reading, for `status` to show after the control has gone. */
  let name: string | undefined;
  /** Why the last inspection failed, if it did. */
  let lastProblem: string | undefined;

  /**
   * Reads and writes in turn, until a reading needs no further write. It serves one knob at a time,
   * so that each write is checked against the ceiling of the knob that asked for it.
   */
  async function work(): Promise<void> {
    const limits = queue.waiting[0]?.limits ?? settings;
    try {
      for (let hasMoved = false;;) {
        await using volume = await mixer.read();
        // This comes after the reading, so that a slow reading counts towards the age of a turn.
        const turns = takeTurns(limits);
        hasMoved ||= turns.length > 0;
        if (await applyTo(volume, turns, limits)) continue;
        if (hasMoved && volume.values.length > 0) {
          knob.log?.(`volume ${describeLevel(volume, memory, limits)}`);
        }
        return await adviseOnce(volume);
      }
    } catch (error) {
      memory = afterFailure(memory);
      await Promise.try(() => mixer.watch?.(false)).catch(() => {});
      queue.waiting = [];
      warn(causeOf(error));
    }
  }

  /** Takes the waiting changes, up to the first that another knob made. Old ones are dropped. */
  function takeTurns(limits: Limits): number[] {
    const end = queue.waiting.findIndex((change) => change.limits !== limits);
    const taken = queue.waiting.splice(0, end < 0 ? Infinity : end);
    const recent = taken.filter(({ madeAt }) => now() - madeAt <= MAX_AGE_MS);
    if (recent.length < taken.length) warn(DROPPED);
    return recent.map(({ turn }) => turn);
  }

  /** True if it wrote something, which must then be read back. */
  async function applyTo(volume: Volume, turns: number[], limits: Limits): Promise<boolean> {
    const [next, write] = step(memory, volume, turns, limits);
    name = volume.name;
    // Stop watching first, so that our own write is not taken for another program's.
    if (write || volume.wasTouched) await mixer.watch?.(false);
    if (write) await volume.write(write);
    memory = next;
    await mixer.watch?.(memory.isSoftMuted);
    if (volume.values.length === 0 && turns.some((turn) => turn !== 0)) {
      throw new Error((await volume.advice()).noVolume?.cause);
    }
    return write !== undefined;
  }

  async function adviseOnce(volume: Volume): Promise<void> {
    if (hasAdvised) return;
    hasAdvised = true;
    for (const note of (await volume.advice()).notes) knob.warn(note);
  }

  /** Reads the volume for `status`. It never changes `memory`, even if it fails. */
  async function inspect(limits: Limits): Promise<OutputState> {
    try {
      await using volume = await mixer.inspect();
      name = volume.name;
      const level = volume.values.length > 0
        ? `at ${describeLevel(volume, memory, limits)}`
        : "which has no volume now";
      const notes = notesOrThrow(await volume.advice());
      lastProblem = undefined;
      return { ok: true, detail: `${name}, ${level}`, notes };
    } catch (error) {
      // `status --watch` asks ten times a second, so warn only when the cause changes.
      if (causeOf(error) !== lastProblem) warn(lastProblem = causeOf(error));
      return { ok: false, detail: name };
    }
  }

  // Read once at the start, so that a wrong setting is reported before the first turn.
  queue.wake();
  await within(MAX_AGE_MS, queue.done());

  /** The inspections that have not ended, by knob. They take turns, as they share a connection. */
  const inspections = new Map<Limits, Promise<OutputState>>();
  return {
    send: ({ turn, madeAt }, route) => queue.add({ turn, madeAt, limits: route.settings }),
    state(limits) {
      if (!inspections.has(limits)) {
        const next = Promise.all(inspections.values()).then(() => inspect(limits));
        inspections.set(limits, next.finally(() => inspections.delete(limits)));
      }
      return inspections.get(limits)!;
    },
    async close(hurry) {
      await within(Infinity, queue.done(), hurry);
      queue.waiting = [];
      mixer[Symbol.dispose]();
    },
  };
}

export function check(settings: Settings): Promise<Finding>[] {
  return [tryMixer(settings)];
}

async function tryMixer(settings: Settings): Promise<Finding> {
  using mixer = mixerOf(settings, { isCheck: true });
  await using volume = await mixer.read();
  const advice = await volume.advice();
  const detail = volume.values.length > 0
    ? `${volume.name} is at ${Math.round(loudestOf(volume, volume.values))}%`
    : `${volume.name} answers`;
  return { detail, advice: notesOrThrow(advice), better: advice.better };
}

/** A missing volume is only a note if playback may bring it back. Otherwise it is an error. */
function notesOrThrow({ notes, noVolume }: Advice): string[] {
  if (!noVolume) return notes;
  if (!noVolume.isTemporary) throw new Error(noVolume.cause);
  return [noVolume.cause, ...notes];
}

export function mixerOf({ volume, mpd }: Settings, { isCheck = false } = {}): Mixer {
  return volume!.kind === "alsa" ? alsaMixer(volume!, isCheck) : mpdMixer(mpdOf(volume, mpd));
}
