import { serve, type ServedKnob } from "../daemon/serve.ts";
import { openLines } from "../gpio/live.ts";
import { outputsOf } from "../outputs/table.ts";
import { requireApart } from "../settings/clashes.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import { lowerV8Threads } from "../system/v8_threads.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { loggersFor } from "./serving.ts";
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
    requireApart(knobs);
    using opened = new DisposableStack();
    const thread = knobs.length === 1 ? "alone" : "shared";
    await serve(knobs.map((knob) => liveKnob(knob, thread, opened)), untilStopped());
  },
});

function liveKnob(
  settings: KnobSettings,
  thread: "alone" | "shared",
  opened: DisposableStack,
): ServedKnob {
  const { warn, log } = loggersFor(settings);
  const targets = outputsOf(settings).map((row) => row.label(settings)).join() || "nothing";
  return {
    settings,
    warn,
    log,
    isLive: true,
    async open(signal) {
      const opening = openLines(settings, warn, signal, thread);
      // Opening waits for the pull-ups to charge the wires, so use that time to lower V8's threads.
      await Promise.all([opening, lowered ??= Promise.try(lowerV8Threads)]);
      return opened.use(await opening);
    },
    onReady: ({ description }) => log?.(`reading ${description}, sending to ${targets}`),
    onPass: log && (({ events }) => events.map(packetText).forEach((line) => log(line))),
  };
}
