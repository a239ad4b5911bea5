// Sends a million edges through one daemon. To keep the run short, they come nearly as fast as the
// daemon can read them.
import assert from "node:assert/strict";
import type { Edge } from "../../../../src/core/edge.ts";
import { sketch } from "../../../../src/waveform/sketch.ts";
import { sleep } from "../../../../tools/process.ts";
import type { Test } from "../../../runner/session.ts";
import { PROGRESS } from "../console.ts";
import { residentMb } from "../system.ts";

/** One round's packets fit in the socket's buffer, so they can be read after the round. */
const ROUNDS = 40, DETENTS = 6250;

function detents(text: string, count: number, step: number): Edge[] {
  return sketch(text.repeat(count), { start: "", step });
}

export function soak(version: number): Test {
  const step = version === 2 ? 0.0625 : 0.25;
  const rounds = ["baBA", "abAB"].map((text) => detents(text, DETENTS, step));
  return {
    name: "a million edges lose no packet, and memory stays flat",
    async run(session) {
      const socket = Deno.listenDatagram({ transport: "udp", hostname: "127.0.0.1", port: 0 });
      session.cleanUp.defer(() => socket.close());
      const { port } = socket.addr as Deno.NetAddr;
      // The installed service has a status socket, which makes the daemon keep recent edges.
      const daemon = session.knob(["--listener-port", `${port}`, "--status-socket", "/run/soak"]);
      await sleep(5000);
      const packet = new Uint8Array(9);
      const view = new DataView(packet.buffer);
      let value = 0;

      async function turn(edges: Edge[], direction: number): Promise<void> {
        const played = await session.play(edges);
        const missing = () => session.blame(`no packet has ${value + direction}`, played);
        const late = Promise.withResolvers<never>();
        const timer = setTimeout(() => late.reject(missing()), 10_000);
        async function read(): Promise<void> {
          for (let i = 0; i < edges.length / 4; i++) {
            await socket.receive(packet);
            if (view.getInt32(1) !== value + direction) throw missing();
            value += direction;
          }
        }
        await Promise.race([read(), late.promise]).finally(() => clearTimeout(timer));
      }
      // The first turns are slow, because V8 has not optimized the daemon's code yet.
      await turn(detents("baBA", 100, 1), 1);
      await turn(detents("abAB", 100, 1), -1);

      const sizes: number[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        await turn(rounds[round % 2]!, round % 2 ? -1 : 1);
        sizes.push(residentMb(daemon.pid));
        const edges = 4 * DETENTS * sizes.length;
        console.log(
          `${PROGRESS}libgpiod ${version}: ${edges} edges, ${sizes[round]!.toFixed(1)} MB`,
        );
      }
      const early = Math.max(...sizes.slice(0, ROUNDS / 2));
      const late = Math.max(...sizes.slice(ROUNDS / 2));
      const note = `at most ${early.toFixed(1)} MB in the first half, ` +
        `${late.toFixed(1)} in the second`;
      assert.ok(late < early + 3, note);
      return note;
    },
  };
}
