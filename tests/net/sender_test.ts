import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { sleep, waitFor } from "../../tools/process.ts";
import { encodePacket } from "../../src/core/packet.ts";
import { receive } from "../../src/net/receiver.ts";
import { choose } from "../../src/net/resolve.ts";
import { MOST_WAITING, Sender } from "../../src/net/sender.ts";
import { identityOf } from "../../src/net/socket.ts";
import { values } from "../support.ts";

const packet = (value) => ({ event: "R", value, lapse: 0 });

function senderTo({ port }, resolver, hostname = "app") {
  const warnings = [];
  const sender = new Sender({ hostname, port }, (message) => warnings.push(message), resolver);
  return Object.assign(sender, { warnings, [Symbol.asyncDispose]: () => sender.close(5000) });
}

it("packets leave in order, to IPv4, IPv6 and a name", async () => {
  for (const [bound, name] of [["127.0.0.1"], ["::1"], ["127.0.0.1", "localhost"]]) {
    await using listener = await Listener.open(bound);
    await using sender = senderTo(listener, undefined, name ?? bound);
    const sent = Array.from({ length: 100 }, (_, i) => i);
    for (const value of sent) sender.send(packet(value));
    await waitFor(() => listener.heard.length === 100, 5000);
    assert.deepEqual(listener.heard.map(({ value }) => value), sent);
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
  let asked = 0;
  await using sender = senderTo(first, () => {
    asked++;
    return address ? Promise.resolve([address]) : Promise.reject(new Error("unknown"));
  });
  async function sendAfterChange(to, value) {
    address = to;
    const before = asked;
    await waitFor(() => (sender.refresh(), asked > before), 5000);
    await sleep(10);
    sender.send(packet(value));
  }
  sender.send(packet(1));
  await waitFor(() => sender.warnings.length, 5000);
  await sendAfterChange("127.0.0.2", 2);
  await sendAfterChange("127.0.0.3", 3);
  const warned = sender.warnings.length;
  await sendAfterChange(undefined, 4);
  await waitFor(() => second.heard.length === 2, 5000);
  assert.deepEqual([values(first), values(second)], ["R2", "R3 R4"]);
  assert.match(sender.warnings[0], /app:\d+ .*unknown/);
  assert.equal(sender.warnings.length, warned, "nothing is dropped while an address is known");
});

it("while the resolver is slow, only the newest packets wait", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const answer = Promise.withResolvers();
  await using sender = senderTo(listener, () => answer.promise);
  for (let value = 1; value <= MOST_WAITING + 10; value++) sender.send(packet(value));
  answer.resolve(["127.0.0.1"]);
  await waitFor(() => listener.heard.length, 5000);
  assert.equal(listener.heard[0].value, 11);
  assert.match(sender.warnings[0], /too many are waiting/);
});

it("closing waits for what is still to be sent, but not for ever", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const patient = senderTo(listener, () => sleep(50).then(() => ["127.0.0.1"]));
  patient.send(packet(1));
  await patient.close(5000);
  assert.ok(await waitFor(() => values(listener) === "R1", 5000));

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
