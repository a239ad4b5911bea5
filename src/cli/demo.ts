// The `demo` command: sends a synthetic waveform's packets to its own listener, and prints them.
import { encodePacket } from "../core/packet.ts";
import { paced } from "../daemon/playback.ts";
import { serve } from "../daemon/serve.ts";
import { receive } from "../net/receiver.ts";
import { bind, formatEndpoint } from "../net/socket.ts";
import { readKnobs } from "../settings/knobs.ts";
import { within } from "../waiting.ts";
import { CONFIG_FLAG } from "../settings/table.ts";
import { sketch } from "../waveform/sketch.ts";
import { command } from "./command.ts";
import { packetText } from "./format.ts";
import { untilStopped } from "./signals.ts";
import { print, warn } from "./terminal.ts";

// a, b and s pull CLK, DT and SW low, and capitals let them go high. A number is a wait in ms. The
// short waits are contact bounce.
const RIGHT = "200 b 0.2B 0.3b a B 0.4b 0.2B A ";
const LEFT = "150 a b 0.3B 0.1b A B ";
const ROCKING = "300 b a 80A B ";
const CLICK = "300 s 0.3S 0.2s 90S ";
const WAVEFORM = RIGHT.repeat(4) + ROCKING + CLICK + LEFT.repeat(3) + CLICK;
const EVENT_COUNT = 9;

/** How long the listener waits for a missing packet after the waveform has ended. */
const TIMEOUT_MS = 5000;

export const demo = command({
  help: "play a synthetic knob, and show its packets",
  about: "Plays a short synthetic waveform, and shows the packets that a listener would get. " +
    "Your settings do not change it. To send packets to your own program, use `rotary-knob simulate`.",
  examples: [["rotary-knob demo", "Show each packet's bytes and their meaning."]],
  flags: {
    config: { ...CONFIG_FLAG.config, help: "check this settings file; the demo does not use it" },
  },
  async run() {
    const socket = bind({ hostname: "127.0.0.1", port: 0 });
    const listener = socket.addr as Deno.NetAddr;
    await print(
      "A synthetic knob with bouncing contacts: 4 detents right, half a detent and back,\n" +
        `a click, 3 detents left, a click. The packets that arrive at ${
          formatEndpoint(listener)
        }:\n\n`,
    );
    const edges = sketch(WAVEFORM);
    const batches = [{ edges, now: edges.at(-1)!.time }];
    const feed = () => Promise.resolve(batches.pop() ?? null);
    const [settings] = readKnobs(new Map([["--listener-address", formatEndpoint(listener)]]), {});
    const stopping = untilStopped();
    const done = new AbortController();
    const showing = show(receive(socket, done.signal));
    const open = () => ({ ...paced(feed, 1, stopping), description: "a demo" });
    const sending = serve([{ settings: settings!, open, warn }], stopping)
      .then(() => within(TIMEOUT_MS, showing, stopping))
      .finally(() => done.abort());
    await Promise.all([sending, showing]);
  },
});

async function show(datagrams: ReturnType<typeof receive>): Promise<void> {
  let shown = 0;
  for await (const { packet } of datagrams) {
    if (!packet) continue;
    const bytes = Array.from(encodePacket(packet), (byte) => byte.toString(16).padStart(2, "0"));
    await print(`${bytes.join(" ")}   ${packetText(packet)}\n`);
    if (++shown === EVENT_COUNT) return;
  }
}
