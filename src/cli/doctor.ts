import type { Batch } from "../core/edge.ts";
import { type Check, checkLines, checkOutput } from "../doctor/checks.ts";
import { diagnose, type Diagnosis, linesToPaste } from "../doctor/diagnosis.ts";
import { pinWarnings } from "../doctor/pins.ts";
import { Survey } from "../doctor/survey.ts";
import { DETENTS_TO_ASK_FOR, watchTrial } from "../doctor/trial.ts";
import { pinsOf } from "../gpio/wiring.ts";
import { outputsOf } from "../outputs/table.ts";
import { chooseKnob } from "../settings/knobs.ts";
import type { Settings } from "../settings/table.ts";
import { integer } from "../settings/values.ts";
import { cardNames } from "../system/asound.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { untilStopped } from "./signals.ts";
import { plain, print, tell, warn } from "./terminal.ts";
import { openWaveform, WAVEFORM_FLAGS } from "./waveform_flags.ts";

export const doctor = command({
  operand: "[FILE]",
  help: "check the knob, live or from a file, and print the settings that it needs",
  about:
    "Checks the GPIO library, the pins and each output, and then asks you to turn and press the " +
    "knob. It reports any wiring fault, and prints the settings to paste. It reads the pins itself, " +
    "so stop the service first. With FILE, it examines that recording instead. " +
    "The exit code is 1 if the library, a pin or an output cannot be used. Faults that are found by turning the knob do not change it.",
  examples: [
    ["sudo rotary-knob doctor", "Test the knob that is connected."],
    ["rotary-knob doctor knob.vcd --detents 10", "Examine a recording of ten detents."],
  ],
  flags: {
    detents: {
      kind: integer(1, 100_000),
      help:
        `how many detents FILE has, or with no FILE how many to ask for (default ${DETENTS_TO_ASK_FOR})`,
    },
    ...KNOB_FLAG,
    ...JSON_FLAG,
    ...WAVEFORM_FLAGS,
  },
  needsPackageFile: () => true,
  async run(knobs, flags, path) {
    const settings = chooseKnob(knobs, flags.knob);
    pinWarnings(settings, cardNames()).forEach(warn);
    const live = path === "";
    const lineChecks = live ? checkLines(settings) : [];
    const outputChecks = (live ? outputsOf(settings) : []).map((row) => checkOutput(row, settings));
    const checks = [...lineChecks, ...(await Promise.all(outputChecks)).flat()];
    if (!flags.json) await print(checks.map(checkLine).join(""));

    let diagnosis: Diagnosis | undefined;
    if (lineChecks.every(({ ok }) => ok)) {
      const detents = flags.detents ?? (live ? DETENTS_TO_ASK_FOR : undefined);
      const survey = live
        ? await watchTrial(settings, detents!, { tell, warn, signal: untilStopped() })
        : await surveyOf(openWaveform(path, settings, flags), settings);
      diagnosis = diagnose(survey, { pins: pinsOf(settings), asked: live, detents });
    }

    const lines = diagnosis && linesToPaste(diagnosis.settings, settings.name);
    if (flags.json) {
      const found = { edgesPerDetent: null, ...diagnosis, toTry: undefined, settings: lines };
      await print(`${JSON.stringify({ ...found, checks })}\n`);
    } else if (diagnosis) await print(report(diagnosis, lines!));
    return checks.every(({ ok }) => ok) ? 0 : 1;
  },
});

async function surveyOf(batches: AsyncIterable<Batch>, settings: Settings): Promise<Survey> {
  const survey = new Survey(settings);
  let end = 0;
  for await (const batch of batches) {
    survey.add(batch);
    end = batch.now;
  }
  survey.end(end);
  return survey;
}

function checkLine({ ok, name, detail, advice = [] }: Check): string {
  return `${ok ? "ok    " : "FAILED"} ${name}: ${plain([detail, ...advice].join(". "))}\n`;
}

function report(found: Diagnosis, settings: string[]): string {
  const { turns, direction, dropOutMs } = found;
  const bounces = [
    found.bounceMs && `up to ${found.bounceMs} ms`,
    found.buttonBounceMs && `up to ${found.buttonBounceMs} ms on the button`,
  ];
  return [
    `Edges per detent  ${found.edgesPerDetent ?? "unknown"}`,
    `Rests at          ${found.restStates.join(", ") || "unknown"} (CLK, DT)`,
    `Direction         ${turns.R} R and ${turns.L} L${direction ? `, mostly ${direction}` : ""}`,
    `Presses           ${found.presses}`,
    `Bounce            ${bounces.filter(Boolean).join(", and ") || "none"}`,
    `Drop-outs         ${dropOutMs ? `up to ${dropOutMs} ms` : "none"}`,
    ...found.problems.map((problem) => `Problem: ${problem}`),
    ...found.notes.map((note) => `Note: ${note}`),
    ...settings.length > 0 ? ["", "Settings to paste:", ...settings] : [],
    "",
  ].join("\n");
}
