// Rightly wired synthetic knobs from both models, and what each command finds in a waveform.
import { turnShaft } from "../../models/shaft.ts";
import { seeded } from "../../models/synthetic.ts";
import { synthesize } from "../../models/timing.ts";
import { diagnose, linesToPaste } from "../../src/doctor/diagnosis.ts";
import { Survey } from "../../src/doctor/survey.ts";
import { biasOf } from "../../src/gpio/wiring.ts";
import { withFindings } from "../../src/status/findings.ts";
import { Monitor } from "../../src/status/monitor.ts";
import { settingsOf } from "../support.ts";

export const inOrder = (edges) => edges.toSorted((a, b) => a.time - b.time);

/** The edges as they would be under `--bias pull-down`, where a closed contact reads high. */
export const pulledDown = (edges) =>
  edges.map((edge) => edge.line === 2 ? edge : { ...edge, level: 1 - edge.level });

/** A detent of a knob whose CLK drops out twice, but never across an edge of DT. */
export const SCRATCHY = "400b 9a 5A 1a 5B 5A 1a 5A ";

/** Slow detents, ten by default, on contacts that both drop out often and for long. */
export function denselyWorn(seed, turns = Array(10).fill(1)) {
  const moves = turns.flatMap((turn) => [{ turn, rate: 3 }, { rest: 500 }]);
  const scratches = { lines: [0, 1], every: 35, lasts: 9 };
  return synthesize(moves, { seed, bounce: 1, jitter: 0.2, scratches }).edges;
}

/** What the pins show if the common pin is at 3.3 V and the button closes to ground. */
export function commonPinHigh(edges, wiring) {
  const works = (line) => biasOf(line, wiring) === (line === 2 ? "pull-up" : "pull-down");
  return pulledDown(edges).flatMap((edge) =>
    works(edge.line) ? edge : edge.time === 0 ? { ...edge, level: edge.line === 2 ? 0 : 1 } : []
  );
}

export function surveyOf(edges, wiring = {}) {
  const survey = new Survey(wiring);
  survey.add({ edges, now: edges.at(-1).time });
  survey.end(edges.at(-1).time + 3e8);
  return survey;
}

/** What `doctor` finds. `present` has the settings that the knob has now. */
export function diagnosed(edges, { swActiveHigh, bias, present, ...trial } = {}) {
  const found = diagnose(surveyOf(edges, { swActiveHigh, bias, ...present }), {
    pins: [17, 27, 22],
    ...trial,
  });
  return { ...found, settings: linesToPaste(found.settings) };
}

const DEFAULTS = settingsOf({ statusSocket: "x" });

/** What `status` shows `after` seconds after the last edge, and the `warnings` in the log. */
export function watched(edges, { after = 0, ...settings } = {}) {
  const warnings = [];
  const monitor = new Monitor({ ...DEFAULTS, ...settings }, (message) => warnings.push(message));
  for (const edge of edges) monitor.add([edge]);
  const report = withFindings(monitor.report(edges.at(-1).time + after * 1e9));
  return { ...report, warnings, told: report.problems.join("\n") };
}

/** A knob of a random kind and condition that is turned by `detents`, with some nudges between. */
export function soundKnob(seed, detents = 10) {
  const random = seeded(seed);
  const pick = (...choices) => choices[Math.floor(random(0, choices.length))];
  const [edgesPerDetent, way, nudging] = [pick(4, 4, 2, 2, 1), pick(1, -1), pick(0, 0, 0.3)];
  const eachDetent = (click, nudge) =>
    Array.from({ length: detents }).flatMap(() =>
      edgesPerDetent > 1 && random(0, 1) < nudging ? [nudge(), click()].flat() : click()
    );
  if (seed % 2) {
    const knob = {
      seed,
      edgesPerDetent,
      restsLow: pick(false, false, true),
      bounce: pick(0, 1, 2, 5),
      jitter: pick(0, 0.3, 0.6),
      spikes: pick(0, 0, 10),
      dropOut: pick(0, 0, 0, 3, 8, 20),
      both: pick(0, 0.3),
    };
    const [rate, rest] = [pick(2, 5, 10, 20, 50), pick(0, 150, 300, 600)];
    const moves = eachDetent(
      () => [{ turn: way, rate }, { rest }],
      () => [{ rock: pick(1, -1) * edgesPerDetent / 2, rate: 5 }, { rest: 200 }],
    );
    return { ...synthesize(moves, knob), knob: { ...knob, rate, rest }, isWorn: knob.dropOut > 0 };
  }
  const knob = {
    seed,
    edgesPerDetent,
    detentAt: edgesPerDetent === 1 ? 0 : pick(0, 0, 0, 2, 1, 0.5, 1.5),
    chatter: pick(0, 0.05, 0.1, 0.2),
    skew: pick(0, 0.1, 0.2),
    overshoot: pick(0, 0.2),
    dirt: pick(undefined, undefined, { spots: 10, width: 0.3 }),
  };
  const kinds = pick(["click"], ["measured click"], ["hesitant click"], ["click", "flick"]);
  const hand = eachDetent(
    () => ({ kind: pick(...kinds), detents: way }),
    () => ({ kind: "rock", detents: pick(1, -1) }),
  );
  return { ...turnShaft(hand, knob), knob: { ...knob, kinds }, isWorn: knob.dirt !== undefined };
}
