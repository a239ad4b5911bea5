// The daemon: the loop with its outputs, control port and state file around it.
import { type EdgeSource, MS } from "../core/edge.ts";
import type { Packet } from "../core/packet.ts";
import { inputsOf } from "../gpio/wiring.ts";
import { answerRequests } from "../net/control.ts";
import { bind } from "../net/socket.ts";
import { Outputs } from "../outputs/open.ts";
import type { KnobInfo } from "../outputs/output.ts";
import { unsentLetters } from "../outputs/table.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { controlOf } from "../settings/table.ts";
import { Monitor } from "../status/monitor.ts";
import type { Report } from "../status/report.ts";
import { Knob, type OnPass } from "./knob.ts";
import { StateFile } from "./state_file.ts";

export interface ServeOptions extends Omit<KnobInfo, "id" | "setPosition"> {
  /** Aborts when the process has been told to stop. */
  readonly stopping: AbortSignal;
  /** How many times as fast as the real one the source's clock goes. It tells an event's age. */
  readonly speed?: number;
  /** Called once all is set up. `report` gives the knob's state at any later time. */
  readonly onReady?: (report: () => Promise<Omit<Report, "source">>) => void;
  /** Called after the outputs have been given the events. */
  readonly onPass?: OnPass;
}

/** Runs until the source ends. `open` gives the source, once all else has been set up. */
export async function serve(
  open: () => EdgeSource | Promise<EdgeSource>,
  settings: KnobSettings,
  options: ServeOptions,
): Promise<void> {
  const { warn, stopping, speed = 1 } = options;
  const { stateFile } = settings;
  const control = controlOf(settings);
  const id = settings.name.toLowerCase() || `gpio${inputsOf(settings)[0]!.pin}`;
  // Both use timers, which Deno loads on first use. That takes too long to happen during a turn.
  if (stateFile !== undefined || control) clearTimeout(setTimeout(() => {}));
  for (const warning of unsentLetters(settings)) warn(warning);
  const knob = new Knob(settings);
  // The end runs in reverse: no more requests, then the position is saved, then the outputs close.
  await using cleanUp = new AsyncDisposableStack();
  const outputs = cleanUp.use(
    await Outputs.open(settings, { ...options, id, setPosition }, stopping),
  );
  const saver = stateFile === undefined ? undefined : cleanUp.use(new StateFile(stateFile, warn));

  function setPosition(value: number): void {
    knob.setPosition(value);
    saver?.update(knob.position);
    outputs.moveTo(knob.position);
  }
  setPosition(await saver?.load() ?? knob.position);
  // At once, because only a file that exists can be locked against a second daemon.
  await saver?.flush();
  // The loop may be stuck on an output that nobody reads, and never reach its end.
  stopping.addEventListener("abort", () => saver?.flush());

  const source = await open();
  function answer({ event, value }: Packet): Packet {
    if (event === "S") setPosition(value);
    return knob.report(source.now());
  }
  if (control) {
    const stop = new AbortController();
    const answering = answerRequests(bind(control), answer, stop.signal);
    cleanUp.defer(() => answering);
    cleanUp.defer(() => stop.abort());
  }

  const monitor = new Monitor(settings, warn);
  options.onReady?.(async () => ({
    outputs: await outputs.report(),
    ...monitor.report(source.now()),
    position: knob.position,
    contacts: knob.contacts,
  }));
  await knob.run(source, (pass, batch) => {
    for (const event of pass.events) {
      const ageMs = Math.max(0, source.now() - event.time) / MS / speed;
      outputs.send(event, event.turn, performance.now() - ageMs);
    }
    outputs.prepare();
    monitor.add(batch.edges, pass.events);
    if (pass.events.length > 0) saver?.update(knob.position);
    return options.onPass?.(pass, batch);
  });
}
