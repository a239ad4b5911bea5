// Several knobs in one daemon: their settings. The virtual bench turns them.
import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { inputsOf } from "../../src/gpio/wiring.ts";
import { requireApart } from "../../src/settings/clashes.ts";
import { chooseKnob, readKnobs } from "../../src/settings/knobs.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { Listener } from "../../tools/listener.ts";
import { toVcd } from "../../tools/vcd.ts";
import { freePort, jsonLines, knob, start, tempFile } from "../support.ts";

const TWO = {
  RENC_KNOBS: "volume, fine-tuning",
  RENC_FINE_TUNING_LISTENER_PORT: "8002",
  RENC_FINE_TUNING_CLK_GPIO_PIN: "5",
  RENC_FINE_TUNING_DT_GPIO_PIN: "6",
  RENC_FINE_TUNING_SW_GPIO_PIN: "none",
};
const read = (env, flags = {}) => readKnobs(new Map(Object.entries(flags)), { ...TWO, ...env });

it("a knob's own variable wins over the shared one, and a flag over both", () => {
  const env = {
    RENC_STEP: "2",
    RENC_FINE_TUNING_STEP: "5",
    RENC_MAX: "9",
    RENC_VOLUME_MAX: "",
    RENC_VOLUME_CHIP: "3",
    RENC_VOLUME_LOG_ENABLED: "1",
    RENC_VOLUME_MIN: "4",
  };
  assert.deepEqual(
    read(env, { "--min": "1" }).map((k) => [k.name, k.step, k.min, k.max, k.chip, k.logEnabled]),
    [["volume", 2, 1, 9, "3", true], ["fine-tuning", 5, 1, 9, undefined, false]],
  );
  assert.throws(() => read({ RENC_VOLUME_STEP: "0" }), /RENC_VOLUME_STEP must be/);
  assert.throws(() => read({ RENC_VOLUME_WRAP: "1" }), /RENC_VOLUME_WRAP.*needs both/);
});

it("two knobs may not share a listener, a pin, a control port, a state file or a topic", () => {
  requireApart(read({}));
  requireApart(read({ RENC_FINE_TUNING_CLK_GPIO_PIN: "17", RENC_FINE_TUNING_CHIP: "2" }));
  requireApart(read({ RENC_FINE_TUNING_LISTENER_PORT: "", RENC_LISTENER_ADDRESS: "none" }));
  const clashes = [
    [{ RENC_FINE_TUNING_LISTENER_ADDRESS: "127.0.0.1:8001" }, /same listener, 127.0.0.1:8001/],
    [{ RENC_FINE_TUNING_DT_GPIO_PIN: "22" }, /same pin, GPIO 22;.*RENC_FINE_TUNING_DT_GPIO_PIN/],
    [
      { RENC_FINE_TUNING_DT_GPIO_PIN: "22", RENC_CHIP: "0", RENC_VOLUME_CHIP: "/dev/gpiochip0" },
      /pin/,
    ],
    [{ RENC_CONTROL_PORT: "9000" }, /volume and fine-tuning have the same control port/],
    [{ RENC_STATE_FILE: "a/b", RENC_VOLUME_STATE_FILE: "./a//b" }, /same state file/],
    [{ RENC_MQTT_URL: "mqtt://localhost", RENC_MQTT_TOPIC: "t" }, /same MQTT topic/],
  ];
  for (const [env, reason] of clashes) assert.throws(() => requireApart(read(env)), reason);
});

it("a name that is used twice or has a space is refused, and so is a 17th knob", () => {
  for (const names of ["a,A", "a-b,a_b"]) {
    assert.throws(() => readKnobs(new Map(), { RENC_KNOBS: names }), /the same name/, names);
  }
  assert.throws(() => readKnobs(new Map(), { RENC_KNOBS: "a b" }), /letters, digits/);
  assert.throws(
    () => readKnobs(new Map(), { RENC_KNOBS: `${[...Array(17).keys()]}` }),
    /limit is 16/,
  );
});

it("a knob may be only a button", () => {
  const none = { RENC_VOLUME_CLK_GPIO_PIN: "none", RENC_VOLUME_DT_GPIO_PIN: "none" };
  assert.deepEqual(inputsOf(read(none)[0]), [{ line: 2, name: "SW", pin: 22, bias: "pull-up" }]);
  assert.throws(() => read({ RENC_VOLUME_DT_GPIO_PIN: "none" }), /both be none/);
  assert.throws(() => read({ ...none, RENC_SW_GPIO_PIN: "none" }), /nothing to read/);
});

it("--knob picks one, and must where there are several", async () => {
  assert.throws(() => chooseKnob(read({})), /--knob: volume, fine-tuning/);
  assert.throws(() => chooseKnob(read({}), "bass"), /no knob "bass"/);
  const file = tempFile(toVcd(sketch(`${"300baBA ".repeat(6)} s 50S`), ""));
  const env = { ...TWO, RENC_FINE_TUNING_STEP: "5" };
  const last = async (name, more) =>
    jsonLines((await knob(["replay", file, "--json", "--knob", name], { ...env, ...more })).stdout)
      .at(-1);
  const [tuning, button] = await Promise.all([
    last("Fine-Tuning"),
    last("volume", { RENC_VOLUME_CLK_GPIO_PIN: "none", RENC_VOLUME_DT_GPIO_PIN: "none" }),
  ]);
  assert.deepEqual([tuning.event, tuning.value, button.event, button.value], ["R", 30, "C", 0]);
  const doctor = await knob(["doctor", file, "--knob", "volume"], env);
  assert.deepEqual([doctor.stdout.split("\n").at(-2), doctor.stderr], [
    "RENC_VOLUME_EDGES_PER_DETENT=4",
    "",
  ]);
});

it("run refuses knobs that clash, before it touches a pin", async () => {
  const { status, stderr } = await knob([], { RENC_KNOBS: "a,b" });
  assert.deepEqual([status, /knobs a and b have the same pin/.test(stderr)], [2, true]);
});

it("listen calls no accelerated turn a gap, if it has the same settings", async () => {
  await using sender = await Listener.open("127.0.0.1");
  const port = await freePort();
  const flags = [
    "--json",
    "--step",
    "2",
    "--accel",
    "3",
    "--max",
    "9",
    "--listener-port",
    `${port}`,
  ];
  await using listen = start(["listen", ...flags]);
  await listen.printed(/listening/);
  for (
    const [event, value] of [["R", 0], ["R", 6], ["r", 6], ["R", 9], ["L", 5], ["L", 2], ["L", -6]]
  ) {
    sender.socket.send(encodePacket({ event, value, lapse: 0 }), port, "127.0.0.1");
  }
  await listen.printed(/-6,.*\n/);
  assert.deepEqual(jsonLines(listen.stdout).map(({ gap }) => gap ?? 0), [0, 0, 0, 0, 0, -1, -6]);
});
