// Where `get` and `set` send their request.
import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { Listener } from "../../tools/listener.ts";
import { knob, PATIENCE_MS, values } from "../support.ts";

it("they ask the chosen knob's port, on loopback if the daemon has every address", async () => {
  await using daemon = await Listener.open("127.0.0.1");
  daemon.socket.on("message", (_, { port, address }) => {
    daemon.socket.send(encodePacket({ event: "V", value: 9, lapse: 0 }), port, address);
  });
  const env = {
    RENC_KNOBS: "a,b",
    RENC_B_CONTROL_PORT: `${daemon.port}`,
    RENC_CONTROL_ADDRESS: "0.0.0.0",
  };
  const flags = ["--knob", "b", "--config", "none", "--timeout-ms", `${PATIENCE_MS}`];
  for (const words of [["get"], ["set", "-4"]]) {
    const { stdout, stderr } = await knob([...words, ...flags], env);
    assert.equal(stdout, "9\n", stderr);
  }
  assert.match(values(daemon), /^(G0 )+S-4/);
});
