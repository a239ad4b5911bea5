// `setup` changes what it was asked to, and nothing else.
import assert from "node:assert/strict";
import { it } from "node:test";
import { pinWarnings, placeOnHeader } from "../../src/doctor/pins.ts";
import { Survey } from "../../src/doctor/survey.ts";
import { InputError } from "../../src/errors.ts";
import { loginOf } from "../../src/outputs/mqtt/broker.ts";
import { OUTPUTS } from "../../src/outputs/table.ts";
import { readKnobs } from "../../src/settings/knobs.ts";
import { fileAt } from "../../src/settings/load.ts";
import { progressOf } from "../../src/setup/session.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { freeTcpPort, needsBroker, startBrokerWithLogin, subscribe } from "../outputs/broker.ts";
import { makeCard, needsCard } from "../outputs/card.ts";
import { damagedFile, SECRET } from "../settings/damaged.ts";
import { fc, knob, start, tempFile } from "../support.ts";
import { changed } from "./person.ts";

const knobsIn = (text) => readKnobs(new Map(), {}, fileAt("F", text));

const LINES = [
  "RENC_LISTENER_ADDRESS=none",
  "RENC_CLK_GPIO_PIN=5 # clk",
  "export RENC_STEP=3",
  "RENC_VOLUME_MAX=40%",
  "RENC_VOLUME='alsa:a:D10 '",
  "RENC_VOLUME=mpd://pw@h",
  "RENC_PLAYER=C=toggle",
  "RENC_MQTT_URL=mqtt://me@h\nRENC_MQTT_PASSWORD=pw # mine",
  "RENC_MQTT_URL=mqtt://me:pw@h\nRENC_MQTT_PASSWORD_FILE=f",
  'RENC_MQTT_USERNAME="knob',
  "RENC_EXEC=echo\\\n",
  "RENC_KEYS=R=A",
  "RENC_MAX=9",
  "RENC_MAIN_ACCEL=4",
  "#RENC_STEP=1",
  "LOG_ENABLED=1",
];
const FLAGS = {
  step: "2",
  accel: "3",
  volumeMax: "60",
  invert: "1",
  max: "20",
  keys: "L=B",
  exec: "none",
  volume: "mpd",
};
const SECOND = { clkGpioPin: "23", dtGpioPin: "24", swGpioPin: "25", listenerPort: "9" };

it("for any file and any flags, every other setting of every knob keeps its value", async () => {
  const files = fc.shuffledSubarray(LINES).map((lines) => lines.join("\n"));
  const names = fc.constantFrom(undefined, undefined, "volume", "tuning");
  await fc.assert(
    fc.asyncProperty(
      files,
      fc.subarray(Object.entries(FLAGS)),
      names,
      async (text, entries, name) => {
        text = `RENC_EDGES_PER_DETENT=4\n${text}`;
        const flags = Object.fromEntries(entries);
        const [before] = knobsIn(text);
        const [after] =
          (await changed(text, name ? { ...flags, ...SECOND } : flags, { name })).knobs;
        // A flag that turns an output on turns the others off, with their logins.
        const logins = ["mqttUsername", "mqttPassword", "mqttPasswordFile"];
        const off = flags.keys || flags.volume ? [...OUTPUTS.map(({ key }) => key), ...logins] : [];
        const asked = name ? ["name", "knobs"] : [...Object.keys(flags), ...off];
        // A ceiling that limits nothing may be commented out.
        if (!after.volume) asked.push("volumeMax");
        for (const key of Object.keys(before).filter((key) => !asked.includes(key))) {
          assert.deepEqual(after[key], before[key], key);
        }
      },
    ),
    { numRuns: 200 },
  );
});

it("on a damaged file it shows no password, and stops or keeps the ceiling", async () => {
  await fc.assert(
    fc.asyncProperty(damagedFile, async ({ text, keepsCeiling }) => {
      const screen = { text: "" };
      try {
        const { knob } = await changed(text, { accel: "2" }, { screen });
        if (keepsCeiling) assert.equal(knob.volumeMax, 40);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        screen.text += error.message;
      }
      assert.ok(!screen.text.includes(SECRET), screen.text);
    }),
    { numRuns: 300 },
  );
});

it("a knob named volume takes no ceiling away, and gets it too", async () => {
  const { knobs } = await changed("RENC_VOLUME_MAX=80\n", SECOND, { name: "volume" });
  assert.deepEqual(knobs.map(({ volumeMax, max }) => [volumeMax, max]), [[80, undefined], [
    80,
    undefined,
  ]]);
});

it("a bad ceiling is mended by an answer or a flag, or setup stops", async () => {
  for (const text of ["RENC_VOLUME_MAX=loud\n", "RENC_VOLUME_MAX: 40\n", "VOLUME_MAX=40\n"]) {
    await assert.rejects(changed(text, {}), /line 1, .*maximum volume/);
    for (
      const draft of [
        await changed(text, { volumeMax: "30" }),
        await changed(text, {}, { answers: ["", "30"] }),
      ]
    ) {
      assert.deepEqual([draft.knob.volumeMax, draft.doubts], [30, []]);
    }
  }
});

it("a flag or an answer mends a file that contradicts itself", async () => {
  assert.equal((await changed("RENC_CLK_GPIO_PIN=27", { clkGpioPin: "17" })).knob.clkGpioPin, 17);
  assert.equal((await changed("RENC_CLK_GPIO_PIN=27", {}, { answers: ["5"] })).knob.clkGpioPin, 5);
  assert.equal((await changed("RENC_MIN=5\nRENC_MAX=1", { max: "9" })).knob.max, 9);
  await assert.rejects(changed("RENC_MIN=5\nRENC_MAX=1", {}, { answers: [] }), /must not be above/);
});

it("a new password wins, in whatever form the old and the new one come", async () => {
  const forms = (password) => [
    { mqttUrl: `mqtt://me:${password}@h` },
    { mqttPassword: password },
    { mqttPasswordFile: tempFile(password) },
  ];
  for (const old of forms("old")) {
    const { text } = await changed("RENC_MQTT_URL=mqtt://me@h\n", old);
    for (const flags of forms("new")) {
      assert.equal((await loginOf((await changed(text, flags)).knob)).password, "new");
    }
  }
});

const FAST = "--clk-gpio-pin 5 --dt-gpio-pin 6 --sw-gpio-pin 13 --edges-per-detent 4".split(" ");

async function answer(setup, dialogue) {
  for (const [question, keys] of dialogue) {
    await setup.printed(question);
    await setup.write(`${keys}\n`);
  }
}

it("an edit that is made meanwhile is not lost", async () => {
  const file = tempFile("RENC_STEP=2\n");
  await using setup = start(["setup", "--config", file, ...FAST, "--exec", "true"]);
  await setup.printed(/Go ahead/);
  Deno.writeTextFileSync(file, "RENC_VOLUME_MAX=40\n", { append: true });
  await setup.write("y\n");
  assert.deepEqual([await setup.ended(), Deno.readTextFileSync(file)], [
    2,
    "RENC_STEP=2\nRENC_VOLUME_MAX=40\n",
  ]);
  assert.match(setup.stderr, /was changed while setup ran/);
});

it("it says so if others can read a password", async () => {
  const said = async (mode, text) => {
    const file = tempFile(text);
    Deno.chmodSync(file, mode);
    return /other users can read/.test(
      (await knob(["setup", "--yes", "--config", file, ...FAST])).stdout,
    );
  };
  const results = [
    said(0o644, "RENC_MQTT_PASSWORD=x"),
    said(0o640, "#RENC_MPD=mpd://x@h"),
    said(0o600, "RENC_MQTT_PASSWORD=x"),
    said(0o644, "#RENC_MQTT_PASSWORD=\nRENC_STEP=2"),
  ];
  assert.deepEqual(await Promise.all(results), [true, true, false, false]);
});

it(
  "it tries a broker with its login, publishes nothing, and offers another answer",
  needsBroker,
  async () => {
    const [open, locked, file] = [freeTcpPort(), freeTcpPort(), tempFile()];
    await using _ = await startBrokerWithLogin(open, locked, "right");
    await using heard = await subscribe(open);
    await using setup = start(["setup", "--config", file, ...FAST]);
    await setup.write(
      ["mqtt", `127.0.0.1:${locked}`, "pi", "wrong", "n", "", "", "", "right", "n", "y", ""].join(
        "\n",
      ),
    );
    assert.equal(await setup.ended(), 0, setup.stderr);
    assert.match(
      setup.stdout,
      /Problem: .*check the user name and the password[^]*Tested: .*login/,
    );
    const doctor = await knob([
      "doctor",
      "--config",
      file,
      "--libgpiod",
      tempFile(),
      "--mqtt-password",
      "wrong",
    ]);
    assert.match(doctor.stdout, /FAILED mqtt: .*check the user name/);
    assert.equal(heard.stdout.trim().split("\n").length, 1);
  },
);

it(
  "it tries a card and moves nothing, and --yes adds no step and no ceiling",
  needsCard,
  async () => {
    const [card, file] = [makeCard([{ name: "PCM", value: 90 }]), tempFile()];
    const { stdout } = await knob(
      ["setup", "--yes", "--config", file, ...FAST, "--volume", "alsa"],
      card.env,
    );
    assert.match(stdout, /Tested: alsa:default:PCM is at 90%/);
    assert.doesNotMatch(Deno.readTextFileSync(file), /STEP|MAX/);

    await using setup = start([
      "setup",
      "--config",
      tempFile(),
      ...FAST,
      "--volume",
      "alsa:default:Nope",
    ], card.env);
    await answer(setup, [[/per detent, in percent \[2\]/, ""], [/\[80\]/, ""], [
      /no playback control named Nope[^]*Go on/,
      "y",
    ], [/VOLUME_MAX=80[^]*Go ahead/, "y"]]);
    assert.equal(await setup.ended(), 0);
    await card.shows("PCM", 90);
  },
);

it("a pin's place on the header is shown, and a DigiAMP+ has its mute on GPIO 22", () => {
  assert.match(placeOnHeader(27), /is pin 13 /);
  assert.match(placeOnHeader(29), /not on a Pi's header\. Pin 29 there is GPIO 5/);
  assert.deepEqual([["Headphones"], ["DigiAMP"]].map((cards) => pinWarnings({}, cards).length), [
    0,
    1,
  ]);
});

it("the trial shows each line's edges as they come", () => {
  const survey = new Survey();
  survey.add({ edges: sketch("aAaA s"), now: 1e9 });
  assert.match(progressOf(survey, 1e9, {}), /^Edges: CLK 4, DT 0, SW 1 +Detents: 0/);
});
