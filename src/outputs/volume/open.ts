// Moves a volume by each turn: it reads, asks model.ts, and writes.
import { causeOf } from "../../errors.ts";
import { mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { MOST_AGE_MS, Moves } from "../moves.ts";
import type { Finding, KnobInfo, Output } from "../output.ts";
import { alsaMixer } from "./alsa.ts";
import type { Mixer } from "./mixer.ts";
import {
  afterFailure,
  type Level,
  type Limits,
  loudestOf,
  type Memory,
  type Move,
  step,
} from "./model.ts";
import { mpdMixer, NO_VOLUME } from "./mpd.ts";

export async function open(settings: Settings, knob: KnobInfo): Promise<Output> {
  const mixer = mixerOf(settings);
  const mutes = settings.muteOn ?? (settings.buttonEvents.includes("click") ? "K" : "C");
  const moves = new Moves<Move>(
    work,
    (error) => knob.warn(`cannot change the volume: ${causeOf(error)}`),
  );
  let memory: Memory | undefined;
  let hasAdvised = false;
  let seen: { name: string; level: string } | undefined;
  let hasNews = false;

  async function work(): Promise<void> {
    try {
      while (await change());
    } catch (error) {
      memory = afterFailure(memory);
      hasNews = false;
      await mixer.watch?.(false);
      throw error;
    }
    if (hasNews) knob.log?.(`volume ${seen!.level}`);
    hasNews = false;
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
    seen = { name: volume.name, level: inWords(volume, memory, settings) };
    hasNews ||= taken.length > 0;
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
      if (turn !== 0 || event === mutes) moves.add({ turn }, madeAt);
    },
    async state() {
      const ok = await moves.look();
      return { ok, detail: seen && (ok ? `${seen.name}, at ${seen.level}` : seen.name) };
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

/** As in "80%, the ceiling" or "30%, muted". */
function inWords(
  level: Level,
  { meant, isKept }: Memory,
  { volumeMax, volumeFloor }: Limits,
): string {
  if (level.values.length === 0) return "no level";
  const percent = Math.max(...meant);
  return [
    `${Math.round(isKept ? percent : loudestOf(level, level.values))}%`,
    (isKept || level.isOn === false) && "muted",
    percent >= volumeMax && (percent > volumeMax + 0.5 ? "above the ceiling" : "the ceiling"),
    volumeFloor > 0 && percent === volumeFloor && "the floor",
  ].filter(Boolean).join(", ");
}

function mixerOf({ volume, mpd }: Settings): Mixer {
  return volume!.kind === "alsa" ? alsaMixer(volume!) : mpdMixer(mpdOf(volume, mpd));
}
