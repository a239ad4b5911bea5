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
