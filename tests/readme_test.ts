// The README's session, and the screen of `status`, against what the program prints with a real MPD.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Survey } from "../src/doctor/survey.ts";
import { DETENTS_TO_ASK_FOR, instructionFor } from "../src/doctor/trial.ts";
import { askAboutKnob } from "../src/setup/ask_knob.ts";
import { askAboutOutputs } from "../src/setup/ask_outputs.ts";
import { Draft } from "../src/setup/draft.ts";
import { Interview } from "../src/setup/interview.ts";
import { progressOf } from "../src/setup/session.ts";
import { sketch } from "../src/waveform/sketch.ts";
import { freeTcpPort } from "./outputs/broker.ts";
import { needsMpd, PASSWORD, startMpd } from "./outputs/mpd.ts";
import { eventually, knob, liveKnob, ROOT, tempFile } from "./support.ts";

/** The lines under a command, with MPD at `port`. */
function screenUnder(command, port) {
  const text =
    Deno.readTextFileSync(`${ROOT}README.md`).split(`$ sudo rotary-knob ${command}\n`)[1];
  return text.split("\n```")[0].replaceAll("localhost:6600", `localhost:${port}`).split("\n");
}

it("each line of its session is one of setup's, in that order", needsMpd, async () => {
  const port = await freeTcpPort();
  await using _ = await startMpd(port, 40);
  const shown = screenUnder("setup", port).filter((line) => line !== "...");
  const printed = [];
  const say = (text) => printed.push(...text.split("\n"));
  function ask(question) {
    assert.ok(printed.length < 200, printed.join("\n"));
    // What is offered here depends on this machine's sound cards.
    if (question.startsWith("Which volume")) return "mpd";
    const typed = shown.find((line) => line.startsWith(question))?.slice(question.length).trim();
    say(`${question} ${typed ?? ""}`.trim());
    return /password/.test(question)
      ? PASSWORD
      : /host/.test(question)
      ? `localhost:${port}`
      : typed ?? "";
  }
  const interview = new Interview(new Draft("file", ""), { say, ask, warn: say }, new Map());
  await askAboutKnob(interview, (wiring) => {
    const [survey, edges] = [new Survey(wiring), sketch(`${"400abAB ".repeat(10)} 400s 80S`)];
    const now = edges.at(-1).time + 3e9;
    survey.add({ edges, now });
    say(`${instructionFor(wiring, DETENTS_TO_ASK_FOR)}\n${progressOf(survey, now, wiring).trim()}`);
    survey.end(now);
    return survey;
  });
  await askAboutOutputs(interview);
  assert.deepEqual(printed.filter((line) => shown.includes(line)), shown, printed.join("\n"));
});

const STATUS = `Knob       CLK 17, DT 27, SW 22 on /dev/gpiochip0 (pinctrl-bcm2711) with
           libgpiod 2.2.1
CLK        GPIO 17  high     32 edges
DT         GPIO 27  high      8 edges
SW         GPIO 22  high      0 edges
Does       Turn: the volume. Press: play or pause.
Position   8
Events     R2 R4 R6 R8 (1 s ago)
Wear       unknown while there is a problem
volume     ok: Sends to MPD at localhost:6600, at 80%, the ceiling.
Problem    DT stayed high while CLK moved. Possible causes, likeliest first: DT
           is dead, because its wire is loose or on another pin, so check both;
           or its contact is broken; or the knob was only rocked, and never
           turned.
`;

it("status shows a knob whose DT has come loose", needsMpd, async () => {
  const [port, socket] = [await freeTcpPort(), tempFile()];
  await using mpd = await startMpd(port, 74);
  await using daemon = await liveKnob([
    ...["--status-socket", socket, "--listener-address", "none", "--step", "2"],
    ...["--volume", `mpd://${PASSWORD}@localhost:${port}`, "--volume-max", "80"],
  ]);
  const status = async () => (await knob(["status", "--status-socket", socket])).stdout;
  await eventually(async () => await status() !== "", true);
  await daemon.play("50baBA ".repeat(4));
  await mpd.shows(/volume: 80%/);
  await daemon.play("20a 20A ".repeat(12));
  await eventually(async () => /CLK.* 32 edges/.test(await status()), true);
  const stdout = await status();
  // Here the edges come from a pipe, and not from a chip.
  const alike = (text) =>
    text.replace(/^Knob .*(\n .*)*|\(\d+ s ago\)/gm, "").replace(/\s+/g, " ").trim();
  assert.equal(alike(stdout), alike(STATUS.replace("6600", port)), stdout);
});
