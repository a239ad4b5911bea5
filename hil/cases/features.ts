// Tests for the virtual bench and real boards that do more than play one waveform.
import assert from "node:assert/strict";
import { waitFor } from "../../tools/process.ts";
import { marked } from "../runner/scenario.ts";
import { CLICK, RIGHT } from "./waveforms.ts";
import type { Test } from "../runner/session.ts";

const CONTROL_PORT = 28002;

export const FEATURES: Test[] = [
  {
    name: "get and set",
    async run(session) {
      const { address = "127.0.0.1" } = session.bench.device;
      const [listener, client] = [await session.listen(), await session.listen()];
      const args = ["--control-port", `${CONTROL_PORT}`, "--control-address", address];
      await session.start(listener.port, [...args, "--max", "300"]);
      async function ask(...bytes: number[]): Promise<string> {
        client.heard.length = 0;
        client.socket.send(Uint8Array.from(bytes), CONTROL_PORT, address);
        await waitFor(() => client.heard.length, 500);
        return client.heard.map(({ event, value }) => `${event} ${value}`).join();
      }
      assert.equal(await ask(0x53, 0, 0, 1, 0, 0, 0, 0, 0), "V 256");
      await session.expect(marked("baBA=R257"), listener);
      assert.equal(await ask(0x47, 0, 0, 0, 0, 0, 0, 0, 0), "V 257");
      assert.equal(await ask(0x53, 0, 1, 0, 0, 0, 0, 0, 0), "V 300");
      assert.equal(await ask(0x47, 0, 0), "");
    },
  },
  {
    name: "several listeners, one of them dead",
    async run(session) {
      const { replyTo = "127.0.0.1" } = session.bench.device;
      const [one, two, dead] = await Promise.all([1, 2, 3].map(() => session.listen()));
      await dead![Symbol.asyncDispose]();
      const list = `${replyTo}:${dead!.port},${replyTo},${replyTo}:${two!.port}`;
      await session.start(one!.port, ["--listener-address", list]);
      await session.expect(marked(RIGHT + CLICK + RIGHT), one!, two!);
    },
  },
  {
    name: "the position is restored",
    async run(session) {
      const file = `/tmp/rotary-knob-hil-${crypto.randomUUID()}`;
      const listener = await session.listen();
      for (const text of ["baBA=R1 baBA=R2", "baBA=R3"]) {
        const daemon = await session.start(listener.port, ["--state-file", file]);
        await session.expect(marked(text), listener);
        await session.stop(daemon, "SIGINT");
      }
      assert.equal(await session.spawn(["rm", file]).ended(), 0);
    },
  },
];
