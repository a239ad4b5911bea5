// Moves a volume by each turn, from wherever it is now.
import { causeOf } from "../../errors.ts";
import type { Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { Backlog, type Pending } from "../backlog.ts";
import type { KnobInfo, Output } from "../output.ts";
import { alsaMixer } from "./alsa.ts";
import { mpdMixer } from "./mpd.ts";

/** A hand that hears no change goes on turning. Applied later than this, all that would be a leap. */
const PATIENCE_MS = 500;

export async function open(settings: Settings, knob: KnobInfo): Promise<Output> {
  const { volumeMax, buttonEvents } = settings;
  const target = settings.volume!;
  const mixer = target.kind === "alsa" ? alsaMixer(target) : mpdMixer(target);
  const toggles = buttonEvents.includes("click") ? "K" : "C";
  const warn = (error: unknown) => knob.warn(`cannot change the volume: ${causeOf(error)}`);

  async function change({ turn }: Pending): Promise<void> {
    let since = performance.now();
    function requireInTime(): void {
      if (performance.now() - since > PATIENCE_MS) throw new Error("it answers too slowly");
      since = performance.now();
    }
    await using volume = await mixer();
    requireInTime();
    await (turn === 0 ? volume.toggle(volumeMax) : volume.move(turn, volumeMax));
    requireInTime();
  }

  const backlog = new Backlog({
    most: 256,
    onDrop: () => warn("too many changes are waiting"),
    // Opposite turns are not merged, because a limit may cut the first one short.
    merges: (before, next) => before.event === next.event,
    take: (event) =>
      change(event).catch((error) => {
        backlog.clear();
        warn(error);
      }),
  });
  // A first look, which changes nothing, tells of a wrong setting before the first turn.
  await within(PATIENCE_MS, mixer().then((volume) => volume[Symbol.asyncDispose]()).catch(warn));

  return {
    send(packet, turn) {
      if (turn !== 0 || packet.event === toggles) backlog.add(packet, turn);
    },
    async close(hurry) {
      await within(Infinity, backlog.done(), hurry);
      backlog.clear();
    },
  };
}
