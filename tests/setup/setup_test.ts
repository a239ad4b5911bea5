// The questions of `setup` with a scripted person, and its changes to files. The board has the rest.
import assert from "node:assert/strict";
import { it } from "node:test";
import { loginOf } from "../../src/outputs/mqtt/broker.ts";
import { Survey } from "../../src/doctor/survey.ts";
import { askAboutKnob } from "../../src/setup/ask_knob.ts";
import { askAboutLines } from "../../src/setup/ask_lines.ts";
import { askAboutOutputs } from "../../src/setup/ask_outputs.ts";
import { Draft } from "../../src/setup/draft.ts";
import { changeFiles, changeSettings } from "../../src/setup/files.ts";
import { Interview } from "../../src/setup/interview.ts";
import { accessFiles } from "../../src/setup/service.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { Process } from "../../tools/process.ts";
import { KNOB, knob, settingsOf, tempFile, without } from "../support.ts";

const PRESS = "400s 80S";
const REVERSED = "400ab 400AB ".repeat(5) + PRESS;
const PLAIN = "400baBA ".repeat(10) + PRESS;

/** `answers` has a bar between each two, and `trials` are what the user does at each try. */
async function interviewed(text, answers, trials, name) {
  const left = answers.split("|");
  let screen = "";
  const person = {
    say: (line) => screen += `${line}\n`,
    ask(question) {
      screen += `${question}\n`;
      return Promise.resolve(left.shift() ?? assert.fail(screen));
    },
  };
  person.warn = person.say;
  const draft = new Draft("file", text, name);
  const interview = new Interview(draft, person, new Map());
  await askAboutLines(interview);
  await askAboutKnob(interview, (wiring) => {
    const [survey, edges] = [new Survey(wiring), sketch(trials.shift())];
    survey.add({ edges, now: edges.at(-1).time });
    survey.end(edges.at(-1).time + 3e9);
    return Promise.resolve(survey);
  });
  await askAboutOutputs(interview, () => Promise.resolve([]));
  assert.deepEqual([left, trials], [[], []], screen);
  return Object.assign(draft, { screen });
}

it("it takes the geometry and the direction from the trial", async () => {
  assert.equal(
    (await interviewed("# mine\n", "|||volume|alsa:Two:Line Out||", [REVERSED])).text,
    "# mine\nRENC_CLK_GPIO_PIN=17\nRENC_DT_GPIO_PIN=27\nRENC_SW_GPIO_PIN=22\n" +
      "RENC_EDGES_PER_DETENT=2\nRENC_INVERT=1\nRENC_LISTENER_ADDRESS=none\n" +
      "RENC_VOLUME='alsa:Two:Line Out'\nRENC_STEP=2\nRENC_VOLUME_MAX=80\n",
  );
});

it("a second run offers the present values, and keeping them changes nothing", async () => {
  const first = await interviewed("", "5|6|13|2,mqtt|mpd|music|s3cret|||mqtt://b|me|p'a\"ss|y", [
    REVERSED,
  ]);
  const second = await interviewed(first.text, "|".repeat(13), []);
  assert.deepEqual([second.text, second.changes], [first.text, []]);
  assert.deepEqual([second.knob.mqttPassword, second.knob.volume.password], ["p'a\"ss", "s3cret"]);
  assert.doesNotMatch(first.changes + second.screen, /s3cret|a"ss|a\\"ss/);
});

it("a fault in the wiring or a miscount is named, and another try is offered", async () => {
  const trials = ["400a 400A ".repeat(9) + PRESS, "400baBA ".repeat(7) + PRESS, PLAIN];
  const { screen, knob } = await interviewed("", "|||y||6||||||1|app:9", trials);
  assert.match(
    screen,
    /Problem: DT stayed high.*DT is dead[^]*Problem: That was not 10 detents[^]*Counted 10/,
  );
  assert.deepEqual([knob.dtGpioPin, knob.edgesPerDetent, knob.invert], [6, 4, false]);
  await assert.rejects(interviewed("", "|||n", [PRESS]), /did not pass its test/);
});

it("a bad answer is asked again, and a sound card's pin gets a warning", async () => {
  const answers = "529|27|||18|||lights|keys|R=VOLUMUP|keys|R=VOLUMEUP";
  const { screen, knob } = await interviewed("", answers, [PLAIN]);
  assert.match(screen, /17 was probably[^]*both 27[^]*GPIO 18.*I2S[^]*"lights"[^]*mean VOLUMEUP/);
  assert.deepEqual(knob.keys, ["R=VOLUMEUP"]);
});

it("a bad line is commented out, with a warning", async () => {
  const { screen, text } = await interviewed("RENC_STEP=x\n", "||||", [PLAIN]);
  assert.match(screen, /RENC_STEP in file, line 1, must be .*comment that line out/);
  assert.match(text, /^#RENC_STEP=x\n/);
});

it("a second knob leaves the first as it was", async () => {
  const first = await interviewed("RENC_STATE_FILE=f\n", "|||volume|||", [REVERSED]);
  const { knobs, screen } = await interviewed(first.text, "17|5|6|13|command|x", [PLAIN], "tuning");
  assert.match(screen, /the knob main already has GPIO 17/);
  assert.deepEqual(knobs[0], { ...first.knob, name: "main", knobs: ["main", "tuning"] });
  const { edgesPerDetent, invert, volume, exec, stateFile } = knobs[1];
  assert.deepEqual([edgesPerDetent, invert, volume, exec, stateFile], [
    4,
    false,
    undefined,
    "x",
    undefined,
  ]);
});

it("the live count follows the detents, whatever their edges", () => {
  const counts = (detents) => {
    const [survey, edges] = [new Survey(), sketch(detents.map((one) => `600${one}`).join(""))];
    survey.add({ edges: edges.splice(0, 3), now: 0 });
    return detents.map(({ length }) => {
      const batch = edges.splice(0, length);
      survey.add({ edges: batch, now: batch.at(-1).time + 5e8 });
      return survey.detentsAt(batch.at(-1).time + 5e8);
    }).join("");
  };
  for (const detents of ["baBA baBA baBA baBA", "ab AB ab AB", "b a B A"]) {
    assert.equal(counts(detents.split(" ")), "1234", detents);
  }
});

it("the service gets only the access that its knobs need", () => {
  const granted = (...knobs) =>
    [...accessFiles(knobs.map(settingsOf)).values()].join().match(/(?<=Allow=)\S+|KERNEL/g);
  assert.equal(granted({ volume: "mpd" }, { exec: "x" }), null);
  assert.deepEqual(granted({ volume: "alsa" }), ["char-alsa"]);
  assert.deepEqual(granted({}, { keys: "R=A" }), ["/dev/uinput", "KERNEL"]);
});

it("changes to files keep modes and links, and are undone after a failure", async () => {
  const [kept, link, removed, folder] = [tempFile("old"), tempFile(), tempFile("gone"), tempFile()];
  Deno.chmodSync(kept, 0o640);
  Deno.symlinkSync(kept, link);
  const files = [[link, "new"], [removed, undefined], [`${folder}/added`, "x"], [
    `${kept}/no`,
    "x",
  ]];
  const undo = new AsyncDisposableStack();
  await assert.rejects(changeFiles(new Map(files), 0o600, undo), /cannot write .*\/no: Not a dir/);
  const state = (path) =>
    `${Deno.readTextFileSync(path)} ${(Deno.statSync(path).mode & 0o777).toString(8)}`;
  assert.deepEqual([state(kept), state(`${folder}/added`)], ["new 640", "x 600"]);
  await undo.disposeAsync();
  assert.deepEqual([state(kept), Deno.readTextFileSync(removed)], ["old 640", "gone"]);
  assert.throws(() => Deno.statSync(folder));
});

it("flags answer every question, and with --config only that file is written", async () => {
  const file = tempFile("# mine\nRENC_KEYS=R=A\n");
  const flags = [
    "setup",
    "--config",
    file,
    "--yes",
    "--dt-gpio-pin",
    "6",
    "--volume",
    "mpd://127.0.0.1:9",
  ];
  const failed = await knob([...flags, "--chip", "/no/such/chip"]);
  assert.deepEqual([failed.status, Deno.readTextFileSync(file)], [1, "# mine\nRENC_KEYS=R=A\n"]);
  const { status, stdout } = await knob([...flags, "--edges-per-detent", "2"]);
  assert.equal(status, 0);
  assert.match(stdout, /- RENC_KEYS=R=A\n.*\+ RENC_DT_GPIO_PIN=6/s);
  assert.match(Deno.readTextFileSync(file), /^# mine\n#RENC_KEYS=R=A\n.*RENC_VOLUME=mpd:\S+\n/s);
});

it(
  "at a terminal a password is not shown, and Ctrl-C writes nothing",
  { skip: without("script") },
  async () => {
    for (const [last, status] of [["\x03", 1], ["\r", 0]]) {
      const file = tempFile();
      const pins = "--clk-gpio-pin 5 --dt-gpio-pin 6 --sw-gpio-pin none --edges-per-detent 4";
      const command = `exec ${
        KNOB.map((word) => `'${word}'`).join(" ")
      } setup --config ${file} ${pins}`;
      await using terminal = new Process(["script", "-qefc", command, "/dev/null"]);
      const dialogue = [
        [/several/, "4\r"],
        [/The broker/, "127.0.0.1:9\r"],
        [/user name/, "me\r"],
        [/not shown/, "huntex\x7fr2\r"],
        [/Announce/, "y\r"],
        [/ECONNREFUSED[^]*Go on/, "y\r"],
        [/Go ahead/, last],
      ];
      for (const [question, keys] of dialogue) {
        await terminal.printed(question);
        await terminal.write(keys);
      }
      assert.equal(await terminal.ended(), status);
      assert.match(terminal.stdout, /: me\r\n[^]*: y\r\n/);
      assert.doesNotMatch(terminal.stdout, /hunte/);
      if (status === 1) assert.throws(() => Deno.statSync(file));
      else assert.match(Deno.readTextFileSync(file), /RENC_MQTT_PASSWORD=hunter2\n/);
    }
  },
);

it("a new settings file is for its owner alone", async () => {
  const file = tempFile();
  await knob(["setup", "--config", file, "--yes", "--edges-per-detent", "4"]);
  assert.equal(Deno.statSync(file).mode & 0o777, 0o600);
});

it("a new password turns an old password file off", async () => {
  const text = `RENC_MQTT_USERNAME=me\nRENC_MQTT_PASSWORD_FILE=${tempFile("old")}\n`;
  const { knob } = await interviewed(text, "|||mqtt|mqtt://127.0.0.1:9||new|", [PLAIN]);
  assert.equal((await loginOf(knob)).password, "new");
});

it("undoing restores the settings file, unless someone has edited it since", async () => {
  for (const [edit, expected] of [[undefined, "old"], ["someone's edit", "someone's edit"]]) {
    const [file, undo] = [tempFile("old"), new AsyncDisposableStack()];
    await changeSettings(file, "old", "new", undo);
    assert.equal(Deno.readTextFileSync(file), "new");
    if (edit) Deno.writeTextFileSync(file, edit);
    await undo.disposeAsync();
    assert.equal(Deno.readTextFileSync(file), expected);
  }
});
