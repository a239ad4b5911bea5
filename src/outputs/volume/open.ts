// Moves a volume by each turn: it reads, asks model.ts, and writes.
import { causeOf } from "../../errors.ts";
import { mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { MOST_AGE_MS, Moves } from "../moves.ts";
import type { Finding, KnobInfo, Output } from "../output.ts";
import { alsaMixer } from "./alsa.ts";
import type { Mixer } from "./mixer.ts";
import { afterFailure, loudestOf, type Memory, type Move, step } from "./model.ts";
import { mpdMixer, NO_VOLUME } from "./mpd.ts";

export async function open(settings: Settings, knob: KnobInfo): Promise<Output> {
  const mixer = mixerOf(settings);
  const mutes = settings.muteOn ?? (settings.buttonEvents.includes("click") ? "K" : "C");
  if (settings.player?.has(settings.muteOn ?? "")) {
    knob.warn(`--mute-on is ignored, because --player has ${mutes}`);
  }
  const moves = new Moves<Move>(
    work,
    (error) => knob.warn(`cannot change the volume: ${causeOf(error)}`),
  );
  let memory: Memory | undefined;
  let hasAdvised = false;

  async function work(): Promise<void> {
    try {
      while (await change());
    } catch (error) {
      memory = afterFailure(memory);
      await mixer.watch?.(false);
      throw error;
    }
    if (hasAdvised) return;
    hasAdvised = true;
    for (const advice of await mixer.advice()) knob.warn(advice);
  }

  /** Gives whether it wrote, so that the result must be read. */
  async function change(): Promise<boolean> {
    await using volume = await mixer.read();
    const taken = moves.take();
    const [next, write] = step(memory, volume, taken, settings);
    if (write) await volume.write(write);
    memory = next;
    await mixer.watch?.(memory.isKept);
    if (volume.values.length === 0 && taken.some(({ turn }) => turn !== 0)) {
      throw new Error(NO_VOLUME);
    }
    return write !== undefined;
  }

  // A first look, which changes nothing, tells of a wrong setting before the first turn.
  await within(MOST_AGE_MS, moves.look());

  return {
    send({ event }, turn, madeAt) {
      if (settings.player?.has(event)) return;
      if (turn !== 0 || event === mutes) moves.add({ turn }, madeAt);
    },
    async close(hurry) {
      await moves.close(hurry);
      mixer[Symbol.dispose]();
    },
  };
}

export function check(settings: Settings): Promise<Finding>[] {
  return [(async () => {
    using mixer = mixerOf(settings);
    await using volume = await mixer.read();
    const percent = Math.round(loudestOf(volume, volume.values));
    // MPD has no volume on some cards while it is stopped, so that is no failure.
    const detail = volume.values.length > 0 ? `${volume.name} is at ${percent}%` : NO_VOLUME;
    return { detail, advice: await mixer.advice() };
  })()];
}

function mixerOf({ volume, mpd }: Settings): Mixer {
  return volume!.kind === "alsa" ? alsaMixer(volume!) : mpdMixer(mpdOf(volume, mpd));
}
