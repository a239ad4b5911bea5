// The daemon: a reader for each knob, and one panel that they all send their events to.
import { DeviceError, InputError, labelled } from "../errors.ts";
import { inputsOf } from "../gpio/wiring.ts";
import type { KnobInfo } from "../outputs/output.ts";
import { warningsOn } from "../outputs/routes.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { Panel, type Slot } from "./panel.ts";
import { type Hooks, type LabelledSource, Reader } from "./reader.ts";

export interface ServedKnob extends Omit<KnobInfo, "id" | "setPosition">, Hooks {
  readonly settings: KnobSettings;
  /** Gives the knob's edges, once all else is set up. They must end when `signal` aborts. */
  open(signal: AbortSignal): LabelledSource | Promise<LabelledSource>;
}

/** Runs until every knob's edges have ended. `stopping` aborts when the process is told to stop. */
export async function serve(knobs: readonly ServedKnob[], stopping: AbortSignal): Promise<void> {
  // If one knob fails, the others shut down cleanly, and the supervisor restarts them all.
  const stop = new AbortController();
  stopping.addEventListener("abort", () => stop.abort());
  if (stopping.aborted) stop.abort();
  await using cleanUp = new AsyncDisposableStack();

  const readers = knobs.map(({ settings, warn }) => cleanUp.use(new Reader(settings, warn)));
  const panel = cleanUp.use(await Panel.open(knobs[0]!.settings, stop.signal));
  const slots: Slot[] = [];
  for (const [i, knob] of knobs.entries()) {
    slots.push(await prepare(knob, readers[i]!, panel).catch(blame(knob)));
  }
  // Save as soon as the signal comes, because a loop that is stuck would never reach its end.
  stop.signal.addEventListener("abort", () => readers.forEach((reader) => reader.save()));

  async function run(knob: ServedKnob, i: number): Promise<void> {
    await readers[i]!.run(await knob.open(stop.signal), slots[i]!, knob);
  }
  // Only an error of live lines gets the knob's name. A script or a file is shared by all knobs.
  const running = knobs.map((knob, i) => run(knob, i).catch(knob.isLive ? blame(knob) : undefined));
  await Promise.all(running).catch(async (error) => {
    stop.abort();
    await Promise.allSettled(running);
    throw error;
  });
}

/** The position comes first, because an output may set it as soon as it is open. */
async function prepare(knob: ServedKnob, reader: Reader, panel: Panel): Promise<Slot> {
  const { settings } = knob;
  // The state file and the control port use timers, which Deno loads on first use. Load them now,
  // so that the loading does not delay a turn later.
  if (settings.stateFile ?? settings.controlPort) clearTimeout(setTimeout(() => {}));
  for (const warning of warningsOn(settings)) knob.warn(warning);
  await reader.load();
  return await panel.add(settings, {
    ...knob,
    id: settings.name.toLowerCase() || `gpio${inputsOf(settings)[0]!.pin}`,
    setPosition: (value) => reader.setPosition(value),
  });
}

/** Puts the knob's name into an expected error. */
function blame({ settings }: ServedKnob): (error: unknown) => never {
  return (error) => {
    if (error instanceof DeviceError || error instanceof InputError) {
      error.message = labelled(settings, error.message);
    }
    throw error;
  };
}
