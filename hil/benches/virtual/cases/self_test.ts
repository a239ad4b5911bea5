// Tests of the suite itself: it must report real faults, and must work across two hosts.
import assert from "node:assert/strict";
import type { Bench } from "../../../runner/bench_file.ts";

import type { Result } from "../../../runner/report.ts";
import { marked } from "../../../runner/scenario.ts";
import { type Session, type Test, testOf } from "../../../runner/session.ts";
import { COMMON } from "../../../cases/common.ts";
import { runSuite } from "../../../runner/suite.ts";
import { DEVICE, HERE, SSH_TO_DEVICE, startSshd } from "../system.ts";

function resultsWith(
  { bench, driver }: Session,
  change: Partial<Bench["device"]>,
  tests = COMMON.slice(0, 1),
): Promise<Result[]> {
  const device = { ...bench.device, ...change };
  return Array.fromAsync(runSuite(tests, { ...bench, device }, driver));
}

function summary(results: Result[]): string {
  return results.map(({ status, note }) => `${status} ${note}`.trim()).join(" | ");
}

export const SELF_TESTS: Test[] = [
  {
    name: "the suite fails on swapped wires, and on a dead one",
    async run(session) {
      assert.match(
        summary(await resultsWith(session, { pins: [27, 17, 22] })),
        /^bench fault swapped wire: the device's CLK \(GPIO 27\) is connected to DT.*\| skipped/,
      );
      assert.match(
        summary(await resultsWith(session, { pins: [17, 27, 23] })),
        /^bench fault dead wire: nothing from SW \(driver GPIO 22\)/,
      );
    },
  },
  {
    name: "the suite fails on an inverted daemon, and keeps the waveform",
    async run(session) {
      const command = [...session.bench.device.command, "--invert"];
      const results = await resultsWith(session, { command });
      assert.match(summary(results), /^passed \| failed packet 1 should be R 1 but is L -1/);
      await Deno.writeTextFile("/tmp/failure.vcd", results[1]!.vcd!);
      const replay = session.knob(["replay", "/tmp/failure.vcd"]);
      await replay.ended();
      assert.equal(replay.stdout.match(/[RL]/g)!.join(""), "RRRLLLLLR");
    },
  },
  {
    name: "the suite fails on a dropped packet",
    async run(session) {
      // This relay sits between the daemon and the listener, and drops the fourth packet.
      const relay = await session.listen("127.0.0.1");
      relay.socket.on("message", (packet) => {
        const port = Number(Deno.readTextFileSync("/tmp/port"));
        if (relay.heard.length !== 4) relay.socket.send(packet, port, "127.0.0.1");
      });
      const script = `echo $RENC_LISTENER_PORT >/tmp/port; exec "$@" --listener-port ${relay.port}`;
      const command = ["sh", "-c", script, "-", ...session.bench.device.command];
      assert.match(
        summary(await resultsWith(session, { command })),
        /^passed \| failed packet 4 should be L 2 but is L 1 \(8 of 9 came\)/,
      );
    },
  },
  {
    name: "a driver that runs late is the bench's fault",
    async run(session) {
      // No driver can set 200 edges in 200 ns.
      const rushed = testOf({ name: "rushed", ...marked("baBA=R ".repeat(50), { step: 1e-6 }) });
      assert.match(summary(await resultsWith(session, {}, [rushed])), /bench fault the driver ran/);
    },
  },
  {
    name: "two hosts: the daemon is started over ssh, and sends across the network",
    async run(session) {
      await startSshd(session.cleanUp);
      // Run the command for a real bench, on pins that the outer suite's driver does not hold.
      const pins = [5, 6, 13];
      const bench: Bench = {
        driver: { ...session.bench.driver, pins },
        device: {
          ...session.bench.device,
          pins,
          ssh: SSH_TO_DEVICE,
          address: DEVICE,
          replyTo: HERE,
        },
      };
      await Deno.writeTextFile("/tmp/bench.json", JSON.stringify(bench));
      const only = "both ways|bounce|get and set|several listeners|restored";
      const hil = session.spawn([
        ...["deno", "run", "-A", "/suite/hil.js"],
        ...["--bench", "/tmp/bench.json", "--only", only, "--out", "/tmp/results"],
      ]);
      assert.equal(await hil.ended(300_000), 0, hil.stdout + hil.stderr);
      assert.match(
        await Deno.readTextFile("/tmp/results/junit.xml"),
        /tests="6" failures="0" errors="0"/,
      );
    },
  },
];
