import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { sleep } from "../../tools/process.ts";
import { encodePacket } from "../../src/core/packet.ts";
import { receive } from "../../src/net/receiver.ts";
import { choose } from "../../src/net/resolve.ts";
import { MAX_WAITING, Sender } from "../../src/net/sender.ts";
import { identityOf } from "../../src/net/socket.ts";
import { eventually, PATIENCE_MS, values } from "../support.ts";

const packet = (value) => ({ event: "R", value, lapse: 0 });

/** The tests' resolvers answer with promises alone, so any timer fires after they have answered. */
const resolverAnswered = () => sleep(0);

/** A sender on a clock that only `refreshAfter` moves. */
function senderTo({ port }, resolver, hostname = "app") {
  const warnings = [];
  let now = 0;
  const warn = (message) => warnings.push(message);
  const sender = new Sender({ hostname, port }, warn, resolver, () => now);
  return Object.assign(sender, {
    warnings,
    async refreshAfter(ms) {
      await resolverAnswered();
      now += ms;
      sender.refresh();
      await resolverAnswered();
    },
    [Symbol.asyncDispose]: () => sender.close(PATIENCE_MS),
  });
}

it("packets leave in order, to IPv4, IPv6 and a name", async () => {
  for (const [bound, name] of [["127.0.0.1"], ["::1"], ["127.0.0.1", "localhost"]]) {
    await using listener = await Listener.open(bound);
    await using sender = senderTo(listener, undefined, name ?? bound);
    const sent = Array.from({ length: 100 }, (_, i) => i);
    for (const value of sent) sender.send(packet(value));
    await eventually(() => listener.heard.map(({ value }) => value), sent);
  }
});

it("IPv4 is preferred when localhost is ::1 first, and an address stays while it is listed", () => {
  assert.equal(choose(["::1", "127.0.0.1"]), "127.0.0.1");
  assert.equal(choose(["::1"]), "::1");
  assert.equal(choose(["127.0.0.2", "127.0.0.3"], "127.0.0.3"), "127.0.0.3");
});

it("an unknown name warns, and is followed when it appears, changes, and fails again", async () => {
  await using first = await Listener.open("127.0.0.2");
  await using second = await Listener.open("127.0.0.3", first.port);
  let address;
  await using sender = senderTo(
    first,
    () => address ? Promise.resolve([address]) : Promise.reject(new Error("unknown")),
  );
  async function sendAfterChange(to, value) {
    address = to;
    await sender.refreshAfter(1001);
    sender.send(packet(value));
  }
  sender.send(packet(1));
  await eventually(() => sender.warnings.join(), /app:\d+ .*unknown/);
  await sendAfterChange("127.0.0.2", 2);
  await eventually(() => values(first), "R2");
  await sendAfterChange("127.0.0.3", 3);
  const warned = sender.warnings.length;
  await sendAfterChange(undefined, 4);
  await eventually(() => [values(first), values(second)], ["R2", "R3 R4"]);
  assert.equal(sender.warnings.length, warned, "nothing is dropped while an address is known");
});

it("a name is looked up again only when its address is over a second old", async () => {
  let lookUps = 0;
  await using sender = senderTo({ port: 9 }, () => (lookUps++, Promise.resolve(["127.0.0.1"])));
  await sender.refreshAfter(1000);
  assert.equal(lookUps, 1);
  await sender.refreshAfter(1);
  assert.equal(lookUps, 2);
});

it("while the resolver is slow, only the newest packets wait", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const answer = Promise.withResolvers();
  await using sender = senderTo(listener, () => answer.promise);
  for (let value = 1; value <= MAX_WAITING + 10; value++) sender.send(packet(value));
  answer.resolve(["127.0.0.1"]);
  await eventually(() => listener.heard[0]?.value, 11);
  assert.match(sender.warnings[0], /too many are waiting/);
});

it("closing waits for what is still to be sent, but not for ever", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const answer = Promise.withResolvers();
  const patient = senderTo(listener, () => answer.promise);
  patient.send(packet(1));
  const closed = patient.close(PATIENCE_MS);
  await sleep(0);
  answer.resolve(["127.0.0.1"]);
  await closed;
  await eventually(() => values(listener), "R1");

  const stuck = senderTo(listener, () => new Promise(() => {}));
  stuck.send(packet(2));
  await stuck.close(Infinity, AbortSignal.timeout(10));
  assert.match(stuck.warnings.join(), /still waiting at shutdown/);
});

it("a socket that always has data lets timers run", async () => {
  let [count, hasFired] = [0, false];
  const flooded = { receive: () => Promise.resolve([encodePacket(packet(1)), {}]), close() {} };
  setTimeout(() => hasFired = true);
  for await (const _ of receive(flooded)) if (hasFired || ++count > 1000) break;
  assert.ok(count < 1000);
});

it("each way of spelling an endpoint has one identity, and other endpoints have others", () => {
  const of = (hostname) => identityOf({ hostname, port: 80 });
  assert.deepEqual(["0:0::1", "::1", "LocalHost", "App"].map(of), [
    "[::1]:80",
    "[::1]:80",
    "127.0.0.1:80",
    "app:80",
  ]);
});

it("a check finds a name that has appeared, with no turn and no wait", async () => {
  let isKnown = false;
  const resolver = () =>
    isKnown ? Promise.resolve(["127.0.0.1"]) : Promise.reject(new Error("unknown"));
  await using sender = senderTo({ port: 9 }, resolver);
  await resolverAnswered();
  assert.equal(await sender.check(), false);
  isKnown = true;
  assert.equal(await sender.check(), true);
});
