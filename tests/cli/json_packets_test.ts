import assert from "node:assert/strict";
import { it } from "node:test";
import { receivePackets, simulateKnob } from "../../mod.ts";
import { decodeJson, jsonOf } from "../../src/core/json_packet.ts";
import { Listener } from "../../tools/listener.ts";
import { eventually, fc, freePort, jsonLines, knob, start, tempFile } from "../support.ts";

const EVENT = { knob: "left", event: "R", value: 4, lapse: 7, turn: 1 };
const decoded = (value) => decodeJson(new TextEncoder().encode(JSON.stringify(value)));
const PANEL = {
  RENC_PACKET_FORMAT: "json",
  RENC_KNOBS: "left,right",
  RENC_LEFT_STEP: "5",
  RENC_LEFT_MIN: "0",
  RENC_LEFT_MAX: "59",
  RENC_LEFT_WRAP: "1",
  RENC_RIGHT_CLK_GPIO_PIN: "5",
  RENC_RIGHT_DT_GPIO_PIN: "6",
  RENC_RIGHT_SW_GPIO_PIN: "13",
};

it("an event in JSON reads back, also with keys of a later release", () => {
  assert.equal(jsonOf(EVENT), '{"knob":"left","event":"R","value":4,"lapse":7,"turn":1}');
  assert.deepEqual(decoded({ ...EVENT, later: [1] }), EVENT);
});

it("anything else is refused with its reason", async () => {
  for (
    const [change, reason] of [
      [{ turn: -1 }, /turn that does not fit/],
      [{ turn: 0 }, /turn that does not fit/],
      [{ event: "C" }, /turn that does not fit/],
      [{ pad: "x".repeat(1024) }, /longer than 1024/],
      ...[
        { event: "V", turn: 0 },
        { event: "RL" },
        { event: ["R"] },
        { knob: "a\x1b[2J" },
        { knob: null },
        { value: 2 ** 31 },
        { value: "4" },
        { lapse: -1 },
        { turn: 0.5 },
        { turn: undefined },
      ].map((change) => [change, /events in JSON/]),
    ]
  ) assert.match(decoded({ ...EVENT, ...change }), reason);
  await fc.assert(fc.property(fc.jsonValue(), (value) => typeof decoded(value) === "string"));
});

it("knobs that send JSON share a port, and the datagram has the keys of --json", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const heard = [];
  listener.socket.on("message", (bytes) => heard.push(`${bytes}`));
  const flags = ["--json", "--listener-port", `${listener.port}`];
  const { stdout, stderr } = await knob(["simulate", "L right: click left:R", ...flags], PANEL);
  const expected = [
    '{"knob":"left","event":"L","value":55,"lapse":0,"turn":-5}',
    '{"knob":"right","event":"C","value":0,"lapse":0,"turn":0}',
    '{"knob":"left","event":"R","value":0,"lapse":480,"turn":5}',
  ];
  await eventually(() => heard, expected);
  assert.deepEqual(jsonLines(stdout).map(({ time: _, ...rest }) => JSON.stringify(rest)), expected);
  assert.equal(stderr, "");
});

it("listen passes on the sender's name and turn, and a named knob takes only its own", async () => {
  for (const [env, ran] of [[{}, "left -5\nright 0\n"], [{ RENC_KNOBS: "Right" }, "right 0\n"]]) {
    const [port, file] = [`${await freePort()}`, tempFile("")];
    const exec = `echo $KNOB_NAME $KNOB_TURN >> ${file}`;
    await using listen = start(["listen", "--listener-port", port, "--exec", exec], env);
    await listen.printed(/listening/);
    await using sender = await Listener.open("127.0.0.1");
    sender.socket.send(jsonOf({ ...EVENT, turn: -99 }), +port, "127.0.0.1");
    await listen.printed(/ignoring datagrams that have a turn that does not fit/);
    await knob(["simulate", "L right: click", "--listener-port", port], PANEL);
    await eventually(() => Deno.readTextFile(file), ran);
    await eventually(
      () => listen.stdout,
      /^left: L value 55 lapse 0 ms\nright: C value 0 lapse 0 ms\n$/,
    );
  }
});

it("receivePackets gives a JSON packet with its knob and turn", async () => {
  await using sender = await Listener.open("127.0.0.1");
  const port = await freePort();
  const packets = receivePackets({ port, hostname: "127.0.0.1" });
  const first = packets.next();
  sender.socket.send(jsonOf(EVENT), port, "127.0.0.1");
  assert.deepEqual((await first).value, EVENT);
  await packets.return();
});

it("simulateKnob yields the events of the script, warns, and refuses a wrong word", async () => {
  const warnings = [];
  const options = { step: 3, max: 4, min: null, onWarning: (text) => warnings.push(text) };
  const events = await Array.fromAsync(simulateKnob("R 20ms R double", options));
  assert.deepEqual(events.map(({ event, value, turn }) => `${event}${value}/${turn}`), [
    "R3/3",
    "R4/3",
    "C4/0",
    "C4/0",
  ]);
  assert.equal(events[1].time - events[0].time, 20e6);
  assert.match(warnings.join(), /"double" sends only C C/);
  await assert.rejects(simulateKnob("sideways").next(), RangeError);
  await assert.rejects(simulateKnob("click", { swGpioPin: "none" }).next(), RangeError);
  await assert.rejects(simulateKnob("R", { step: 0 }).next(), RangeError);
});

it("simulateKnob ends at its signal, and when the loop is left", async () => {
  const stop = new AbortController();
  for await (const _ of simulateKnob("R 3600s R", { signal: stop.signal })) stop.abort();
  for await (const { value } of simulateKnob("R 3600s R")) {
    assert.equal(value, 1);
    break;
  }
});
