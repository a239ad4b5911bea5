// The volume output. For each turn it reads the mixer, asks model.ts what to write, and writes it.
import { causeOf } from "../../errors.ts";
import { mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { MAX_AGE_MS, Moves } from "../moves.ts";
import type { Finding, KnobInfo, Output, OutputState } from "../output.ts";
import { alsaMixer } from "./alsa.ts";
import { describeLevel } from "./describe.ts";
import type { Advice, Mixer, Volume } from "./mixer.ts";
import { afterFailure, loudestOf, type Memory, type Move, step } from "./model.ts";
import { mpdMixer } from "./mpd.ts";

/** Tests supply their own `mixer` and their own clock, `now`. */
export async function open(
  settings: Settings,
  knob: KnobInfo,
  mixer = mixerOf(settings),
  now?: () => number,
): Promise<Output> {
  const muteLetter = settings.muteOn ?? (settings.buttonEvents.includes("click") ? "K" : "C");
  const warn = (cause: string) => knob.warn(`cannot change the volume: ${cause}`);
  const moves = new Moves<Move>(applyMoves, (error) => warn(causeOf(error)), now);
  let memory: Memory | undefined;
  let hasAdvised = false;
  /** The control's name at the last reading, for `status` to show after the control has gone. */
  let name: string | undefined;
  let inspecting: Promise<OutputState> | undefined;
  /** Why the last inspection failed, if it did. */
  let lastProblem: string | undefined;

  /** Reads and writes in turn, until a reading needs no further write. */
  async function applyMoves(): Promise<void> {
    try {
      for (let hasMoved = false;;) {
        await using volume = await mixer.read();
        const taken = moves.take();
        hasMoved ||= taken.length > 0;
        if (await applyTo(volume, taken)) continue;
        if (hasMoved && volume.values.length > 0) {
          knob.log?.(`volume ${describeLevel(volume, memory, settings)}`);
        }
        return await adviseOnce(volume);
      }
    } catch (error) {
      memory = afterFailure(memory);
      await mixer.watch?.(false);
      throw error;
    }
  }

  /** True if it wrote something, which must then be read back. */
  async function applyTo(volume: Volume, taken: readonly Move[]): Promise<boolean> {
    const [next, write] = step(memory, volume, taken, settings);
    name = volume.name;
    // Stop watching first, so that our own write is not taken for another program's.
    if (write || volume.wasTouched) await mixer.watch?.(false);
    if (write) await volume.write(write);
    memory = next;
    await mixer.watch?.(memory.isSoftMuted);
    if (volume.values.length === 0 && taken.some(({ turn }) => turn !== 0)) {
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
  async function inspect(): Promise<OutputState> {
    try {
      await using volume = await mixer.inspect();
      name = volume.name;
      const level = volume.values.length > 0
        ? `at ${describeLevel(volume, memory, settings)}`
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
  await within(MAX_AGE_MS, moves.look());

  return {
    send({ event }, turn, madeAt) {
      if (turn !== 0 || event === muteLetter) moves.add({ turn }, madeAt);
    },
    state: () => inspecting ??= inspect().finally(() => inspecting = undefined),
    async close(hurry) {
      await moves.close(hurry);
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
