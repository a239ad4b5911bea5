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
import type { LiveReport } from "../status/socket.ts";
import { Watchdog } from "../status/watchdog.ts";
import { Knob, type OnPass } from "./knob.ts";
import { StateFile } from "./state_file.ts";

export interface ServeOptions extends Omit<KnobInfo, "id" | "setPosition"> {
  /** Aborts when the process has been told to stop. */
  readonly stopping: AbortSignal;
  /**
   * How many times faster than real time the source's clock runs. It is used for an event's age.
   */
  readonly speed?: number;
  /** Called once all is set up. `report` gives the knob's state at any later time. */
  readonly onReady?: (report: () => Promise<Omit<LiveReport, "source">>) => void;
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
  // The state file and the control port use timers, which Deno loads on first use. Load them now,
  // so that the loading does not delay a turn later.
  if (stateFile !== undefined || control) clearTimeout(setTimeout(() => {}));
  for (const warning of unsentLetters(settings)) warn(warning);
  const knob = new Knob(settings);
  // At the end, this closes the control port, saves the position, and then closes the outputs.
  await using cleanUp = new AsyncDisposableStack();
  const outputs = cleanUp.use(
    await Outputs.open(settings, { ...options, id, setPosition }, stopping),
  );
  const saver = stateFile === undefined ? undefined : cleanUp.use(new StateFile(stateFile, warn));

  let positionBeforeBatch = 0;

  function setPosition(value: number): void {
    knob.setPosition(value);
    positionBeforeBatch = knob.position;
    saver?.update(knob.position);
    outputs.moveTo(knob.position);
  }
  setPosition(await saver?.load() ?? knob.position);
  // Create the state file now, because only a file that exists can be locked against a second
  // daemon.
  await saver?.flush();
  // Save as soon as the signal comes, because a loop that is stuck would never reach its end.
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
  const watchdog = new Watchdog();
  options.onReady?.(async () => ({
    outputs: await outputs.report(),
    ...monitor.report(source.now()),
    position: knob.position,
    contacts: knob.contacts,
    isStuck: watchdog.isStuck,
    recent: () => monitor.recent!.report(source.now(), settings),
  }));
  await knob.run(source, (pass, batch) => {
    for (const event of pass.events) {
      const ageMs = Math.max(0, source.now() - event.time) / MS / speed;
      outputs.send(event, event.turn, performance.now() - ageMs);
    }
    outputs.prepare();
    monitor.add(batch.edges, pass.events, positionBeforeBatch);
    if (pass.events.length > 0) {
      positionBeforeBatch = knob.position;
      saver?.update(knob.position);
    }
    return watchdog.watch(options.onPass?.(pass, batch));
  });
}
