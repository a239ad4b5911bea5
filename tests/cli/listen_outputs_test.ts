// What `listen` does with a packet, beside printing it.
import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { askForReports } from "../../src/status/ask.ts";
import { Listener } from "../../tools/listener.ts";
import { Process } from "../../tools/process.ts";
import { freeTcpPort, needsBroker, startBroker, subscribe } from "../outputs/broker.ts";
import { eventually, freePort, KNOB, tempFile } from "../support.ts";

async function listening(flags, launch) {
  const [port, socket, sender] = [await freePort(), tempFile(), await Listener.open("127.0.0.1")];
  const where = ["--listener-port", `${port}`, "--status-socket", socket];
  const program = new Process([...KNOB, "listen", ...where, ...flags], launch);
  await program.printed(/listening.*\n/);
  return {
    program,
    port,
    report: async () => (await askForReports(socket))[0],
    send(packet) {
      const bytes = typeof packet === "string" ? packet : encodePacket({ lapse: 0, ...packet });
      return new Promise((sent) => sender.socket.send(bytes, port, "127.0.0.1", sent));
    },
    async [Symbol.asyncDispose]() {
      for (const one of [program, sender]) await one[Symbol.asyncDispose]();
    },
  };
}

it("the outputs go on while nobody reads standard output", async () => {
  const file = tempFile("");
  await using listen = await listening(["--exec", `echo $KNOB_EVENT >${file}`], { unread: true });
  // Each of these prints a line of 900 bytes, and together they are twice what a pipe holds.
  const long = { knob: "n".repeat(900), event: "R", lapse: 0, turn: 1 };
  for (let value = 1; value <= 150; value++) {
    await listen.send(JSON.stringify({ ...long, value }));
    if (value % 30 === 0) await eventually(async () => (await listen.report()).position, value);
  }
  await listen.send({ event: "C", value: 150 });
  await eventually(() => Deno.readTextFileSync(file), "C\n");
});

it("with a command it takes packets from this machine only, and runs it only for a knob's events", async () => {
  const file = tempFile("");
  await using listen = await listening(["--exec", `echo $KNOB_EVENT$KNOB_VALUE >>${file}`]);
  const source = `listening on 127.0.0.1:${listen.port}`;
  assert.equal(listen.program.stderr, `${source}\n`);
  for (const packet of [{ event: "V", value: 3 }, "noise", { event: "C", value: 3 }]) {
    await listen.send(packet);
  }
  await eventually(() => Deno.readTextFileSync(file), "C3\n");
  await listen.program.printed(/warning: ignoring datagrams that are not/);
  await listen.program.printed(/^V value 3 lapse 0 ms\nC value 3 lapse 0 ms\n$/);
  const report = await listen.report();
  // With UDP among the outputs, it would send the packet back to itself.
  assert.deepEqual([report.source, Object.keys(report.outputs)], [source, ["exec"]]);
});

it("its MQTT topic is the knob's name, or else the port", needsBroker, async () => {
  const port = freeTcpPort();
  await using _broker = await startBroker(port);
  await using subscriber = await subscribe(port);
  const flags = ["--bind", "127.0.0.1", "--mqtt-url", `mqtt://127.0.0.1:${port}`];
  await using unnamed = await listening(flags);
  await using _named = await listening([...flags, "--knobs", "Bass"]);
  await subscriber.printed(new RegExp(`port${unnamed.port}/availability online`));
  await subscriber.printed(/bass\/availability online/);
});
