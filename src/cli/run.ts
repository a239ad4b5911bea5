import { serve } from "../daemon/serve.ts";
import { DeviceError, InputError } from "../errors.ts";
import { type LiveLines, openLines } from "../gpio/live.ts";
import { outputsOf } from "../outputs/table.ts";
import { requireApart } from "../settings/clashes.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import type { StatusSocket } from "../status/socket.ts";
import { lowerV8Threads } from "../system/v8_threads.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { labelled, loggersFor, statusSocketOf } from "./serving.ts";
import { untilStopped } from "./signals.ts";

/** V8's threads are shared by all knobs, so their priority is lowered only once. */
let lowered: Promise<void> | undefined;

export const run = command({
  help: "read the knob and send its events (the default)",
  about:
    "Reads the knob's GPIO pins and sends each event to the outputs, until it is stopped. This " +
    "is what the service runs, and what `rotary-knob` does with no command.",
  examples: [
    ["rotary-knob run --log-enabled", "Send packets to localhost:8001, and print each event."],
    ["rotary-knob run --config knob.env", "Take the settings from a file."],
  ],
  flags: KNOB_FLAG,
  async run(all, flags) {
    const knobs = flags.knob ? [chooseKnob(all, flags.knob)] : all;
    const isAlone = knobs.length === 1;
    if (!isAlone) requireApart(knobs);
    // If one knob fails, the others shut down cleanly, and the supervisor restarts them all.
    const stop = new AbortController();
    untilStopped().addEventListener("abort", () => stop.abort());
    await using status = await statusSocketOf(knobs[0]!);
    const running = knobs.map((knob) => runKnob(knob, stop.signal, isAlone, status));
    await Promise.all(running).finally(() => {
      stop.abort();
      return Promise.allSettled(running);
    });
  },
});

async function runKnob(
  knob: KnobSettings,
  stopping: AbortSignal,
  isAlone: boolean,
  status?: StatusSocket,
): Promise<void> {
  const { warn, log } = loggersFor(knob);
  using opened = new DisposableStack();
  let lines: LiveLines;
  async function open(): Promise<LiveLines> {
    const opening = openLines(knob, warn, stopping, isAlone ? "alone" : "shared");
    // Opening waits for the pull-ups to charge the wires, so use that time to lower V8's threads.
    await Promise.all([opening, lowered ??= Promise.try(lowerV8Threads)]);
    return lines = opened.use(await opening);
  }

  const targets = outputsOf(knob).map((row) => row.label(knob));
  try {
    await serve(open, knob, {
      warn,
      stopping,
      isLive: true,
      log,
      onReady(report) {
        status?.knobs.push(async () => ({ ...await report(), source: lines.description }));
        log?.(`reading ${lines.description}, sending to ${targets.join() || "nothing"}`);
      },
      onPass: log && (({ events }) => events.map(packetText).forEach((line) => log(line))),
    });
  } catch (error) {
    if (error instanceof DeviceError || error instanceof InputError) {
      error.message = labelled(knob, error.message);
    }
    throw error;
  }
}
