import { lowerV8Threads } from "../system/v8_threads.ts";
import { serve } from "../daemon/serve.ts";
import { openLines } from "../gpio/live.ts";
import { formatEndpoint } from "../net/socket.ts";
import { command } from "./command.ts";
import { packetText } from "./format.ts";
import { controlOf, listenersOf } from "./settings.ts";
import { untilStopped } from "./signals.ts";
import { log, plain, warn } from "./terminal.ts";

export const run = command({
  help: "read the knob and send its packets (the default)",
  flags: {},
  async run(settings) {
    const stopping = untilStopped();
    using lines = await openLines(settings, warn, stopping);
    lowerV8Threads();
    const listeners = listenersOf(settings);
    const where = `reading ${lines.description}, sending to ${listeners.map(formatEndpoint)}`;
    await serve(lines, {
      ...settings,
      listeners,
      control: controlOf(settings),
      lingerMs: 200,
      warn,
      stopping,
      ...settings.logEnabled && {
        onReady: () => log(`${plain(where)}\n`),
        onPass: ({ events }) => log(events.map((event) => `${packetText(event)}\n`).join("")),
      },
    });
  },
});
