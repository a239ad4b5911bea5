// Faults of the network. The guest has no outside connection, so all traffic stays inside it.
import assert from "node:assert/strict";
import { sleep, waitFor } from "../../../../tools/process.ts";
import type { Session, Test } from "../../../runner/session.ts";
import { HERE, shell } from "../system.ts";
import { SOME_TURNS } from "./assertions.ts";

/** Makes this session start its daemons on the second host, which is a network namespace. */
function useSecondHost(session: Session): void {
  const { driver, device } = session.bench;
  const command = ["/usr/bin/ip", "netns", "exec", "device", ...device.command];
  session.bench = { driver, device: { ...device, command, replyTo: HERE } };
}

async function point(name: string, ...addresses: string[]): Promise<void> {
  await Deno.writeTextFile(
    "/etc/hosts",
    addresses.map((address) => `${address} ${name}\n`).join(""),
  );
}

export const NETWORK_TESTS: Test[] = [
  {
    name: "the listener is absent, comes, and is restarted",
    async run(session) {
      await session.start(28003);
      await session.play(SOME_TURNS.edges);
      for (const from of [1, 2]) {
        await sleep(100);
        await using listener = await session.listen("127.0.0.1", 28003);
        await session.expect({ ...SOME_TURNS, from }, listener);
      }
    },
  },
  {
    name: "the listener's name is unknown, appears, and is re-pointed",
    async run(session) {
      const first = await session.listen("127.0.0.2");
      const second = await session.listen("::1", first.port);
      const daemon = await session.start(first.port, ["--listener-address", "app"]);
      await session.play(SOME_TURNS.edges);
      await sleep(1500);
      // IPv4 is preferred, though the resolver gives it second.
      await point("app", "::1", "127.0.0.2");
      await session.expect({ ...SOME_TURNS, from: 1 }, first);
      await point("app", "::1");
      await sleep(1500);
      await session.expect({ ...SOME_TURNS, from: 2 }, second);
      assert.match(daemon.stderr, /^rotary-knob: warning: packets to app:.*does not resolve.*\n$/);
    },
  },
  {
    name: "a resolver that never answers delays no other listener, nor the exit",
    async run(session) {
      const resolver = await session.listen("127.0.0.1", 53);
      const listener = await session.listen();
      const daemon = await session.start(listener.port, ["--listener-address", "slow,127.0.0.1"]);
      await session.expect(SOME_TURNS, listener);
      assert.ok(await waitFor(() => resolver.heard.length, 1000), "the resolver was not asked");
      await session.stop(daemon);
    },
  },
  {
    name: "the link goes down and comes back",
    async run(session) {
      useSecondHost(session);
      const listener = await session.listen();
      const daemon = await session.start(listener.port);
      await session.expect(SOME_TURNS, listener);
      await shell("ip -n device link set there down");
      await session.expect({ edges: SOME_TURNS.edges, truth: [] }, listener);
      await shell("ip -n device link set there up; sleep 2");
      await session.expect({ ...SOME_TURNS, from: 2 }, listener);
      assert.match(daemon.stderr, /^rotary-knob: warning: .*unreachable\n$/);
    },
  },
  {
    name: "broadcast and multicast reach another host",
    async run(session) {
      useSecondHost(session);
      await shell("ip -n device route replace 224.0.0.0/4 dev there");
      const [broadcast, ipv4, ipv6] = [
        await session.listen(),
        await session.listen(),
        await session.listen("::"),
      ];
      ipv4.socket.addMembership("239.1.2.3", HERE);
      const list = `192.0.2.255,239.1.2.3:${ipv4.port},[ff02::1%there]:${ipv6.port}`;
      await session.start(broadcast.port, ["--listener-address", list]);
      await sleep(3000);
      await session.expect(SOME_TURNS, broadcast, ipv4, ipv6);
    },
  },
];
