import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../tools/listener.ts";
import * as library from "../mod.ts";
import { run } from "../tools/script.ts";
import { freePort, ROOT, tempFile } from "./support.ts";

it("the library exports just this", () => {
  assert.deepEqual(Object.keys(library), [
    "createDecoder",
    "decode",
    "decodePacket",
    "encodePacket",
    "finish",
    "readWaveform",
    "receivePackets",
    "simulateKnob",
    "watchKnob",
  ]);
});

it("importing it needs no permission", async () => {
  const program = tempFile(
    `import { decode } from "file://${ROOT}mod.ts"; console.log(decode.name);`,
  );
  const args = ["run", "--no-prompt", "--no-config", "--ext=js", program];
  assert.equal(await run(Deno.execPath(), ...args), "decode\n");
});

it("receivePackets gives packets alone, until its signal, and frees the port", async () => {
  await using sender = await Listener.open("127.0.0.1");
  const port = await freePort();
  const stop = new AbortController();
  const packets = library.receivePackets({ port, hostname: "127.0.0.1", signal: stop.signal });
  const first = packets.next();
  const packet = { event: "L", value: -1, lapse: 3 };
  for (const bytes of ["junk", library.encodePacket(packet)]) {
    sender.socket.send(bytes, port, "127.0.0.1");
  }
  assert.deepEqual((await first).value, packet);
  const second = packets.next();
  stop.abort();
  assert.equal((await second).done, true);
  await using _ = await Listener.open("127.0.0.1", port);
});

it("an option with an unknown value is refused by name", async () => {
  const wrong = [
    { buttonEvents: ["tap"] },
    { buttonEvents: "press" },
    { pressedTurns: "skip" },
    { edgesPerDetent: 3 },
    { detentAt: ["11", "00"] },
    { debounceMs: Infinity },
    { step: 1.5 },
    { accel: 0 },
    { repeatMs: 0 },
  ];
  const refusal = (options) => ({
    name: "RangeError",
    message: new RegExp(Object.keys(options)[0]),
  });
  for (const options of wrong) {
    assert.throws(() => library.createDecoder(options), refusal(options));
  }
  for (const options of [{ bias: "up" }, { clkGpioPin: -1 }, { swGpioPin: 17 }, ...wrong]) {
    await assert.rejects(library.watchKnob(options).next(), refusal(options));
  }
  for (const options of [{ timeUnit: "min" }, { samplerate: 0 }]) {
    await assert.rejects(library.readWaveform("-", options).next(), refusal(options));
  }
});
