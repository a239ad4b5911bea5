// What is published, and what a message means. mqtt_test.ts has the same against a real broker.
import assert from "node:assert/strict";
import { it } from "node:test";
import {
  areTooOld,
  availabilityToWatch,
  isRateLimited,
  messagesFor,
  reactionTo,
} from "../../src/outputs/mqtt/rules.ts";
import { fc } from "../support.ts";

const OWN = "rotary-knob/pi/gpio17";
const onSet = (text, isRetained = false) =>
  reactionTo({ topic: `${OWN}/set`, text, isRetained }, OWN);
const event = fc.record({
  event: fc.constantFrom(..."RLCKr"),
  value: fc.integer(),
  turn: fc.integer(),
});

it("set takes any 32-bit number, unless the message is retained", async () => {
  const written = fc.constantFrom("N", " N\n", "N.0", "N.", "N.000");
  await fc.assert(fc.property(fc.integer(), written, (position, pattern) => {
    const text = pattern.replace("N", position);
    assert.deepEqual(onSet(text), { kind: "setPosition", position });
    assert.deepEqual(onSet(text, true), {
      kind: "warn",
      warning: `ignoring a message on ${OWN}/set, because it is retained`,
    });
  }));
});

it("set takes nothing else, even where JavaScript would find a number", () => {
  for (const text of ["", " ", "1.5", "0x10", "1e1", "2147483648", "-2147483649", "offline"]) {
    assert.match(onSet(text).warning, /not a whole number/, text);
  }
});

it("no message on another topic sets the position or warns", async () => {
  const topic = fc.constantFrom(OWN, "rotary-knob/pi/gpio5").map((one) => `${one}/availability`);
  const text = fc.oneof(fc.string(), fc.integer().map(String), fc.constant("online"));
  await fc.assert(fc.property(fc.record({ topic, text, isRetained: fc.boolean() }), (message) => {
    assert.deepEqual(reactionTo(message, OWN), { kind: "ignore" });
  }));
});

it("offline is corrected on the knob's own topic, and removes only a knob that was gone before", () => {
  const offline = (knob, isRetained) =>
    reactionTo({ topic: `${knob}/availability`, text: "offline", isRetained }, OWN);
  assert.deepEqual([
    offline(OWN, false),
    offline(OWN, true),
    offline("k", true),
    offline("k", false),
  ], [
    { kind: "announceAgain", mayBeAnotherProgram: true },
    { kind: "announceAgain", mayBeAnotherProgram: false },
    { kind: "removeKnob", topic: "k" },
    { kind: "ignore" },
  ]);
});

it("other knobs are watched only with discovery on the default topic", () => {
  const watched = [{ mqttDiscovery: true }, { mqttDiscovery: true, mqttTopic: OWN }, {}]
    .map((settings) => availabilityToWatch(OWN, settings));
  const own = `${OWN}/availability`;
  assert.deepEqual(watched, ["rotary-knob/pi/+/availability", own, own]);
});

it("an event is never retained, and the position never runs ahead of the events", async () => {
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
  await fc.assert(
    fc.property(maybe(event), maybe(fc.integer()), fc.boolean(), (event, position, isBusy) => {
      const sent = messagesFor("k", event, position, isBusy)
        .map(({ topic, text, isRetained }) => [topic, JSON.parse(text), isRetained]);
      const value = isBusy ? event?.value : position;
      assert.deepEqual(sent, [
        ...event ? [["k/event", { ...event }, false]] : [],
        ...value === undefined ? [] : [["k/position", value, true]],
      ]);
    }),
  );
});

it("an interval holds back only R and L", async () => {
  await fc.assert(fc.property(event, fc.nat(2), (event, intervalMs) => {
    assert.equal(isRateLimited(event, intervalMs), "RL".includes(event.event) && intervalMs !== 0);
  }));
});

it("events wait 450 ms for the first connection, and those of a recording wait on", () => {
  assert.deepEqual([areTooOld(450), areTooOld(451), areTooOld(4000, true)], [false, true, false]);
});
