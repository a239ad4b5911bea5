// A seeded model of a user who turns an encoder, and of what bad contacts do to the signal. The
// truth comes from the motion alone, so it is independent of any decoder.
import { CLK, DT, type Edge, type Level, MS, opposite, SW, US } from "../src/core/edge.ts";
import { type Random, seeded, type Synthetic, type Truth } from "./synthetic.ts";

/** One thing that the user does. Times are in ms. */
export type Move =
  /** `turn` detents, negative for counter-clockwise, at `rate` detents a second. */
  | { turn: number; rate: number }
  /** `rock` edges toward the next detent, and back. */
  | { rock: number; rate: number }
  | { press: number }
  | { rest: number };

export interface Flaws {
  /** The longest bounce in ms. It ends before the next edge of a fast turn. */
  bounce?: number;
  /** Spikes a second on each line, of up to 60 µs. */
  spikes?: number;
  /** The longest drop-out in ms. A closed contact drops out only while the knob turns. */
  dropOut?: number;
  /** The share of drop-outs that open both contacts at once. */
  both?: number;
  scratches?: Scratches;
  /** How unevenly the edges are spaced, from 0 to 1. */
  jitter?: number;
}

/** Each of these lines opens at random while the knob turns. Both times are means, in ms. */
export interface Scratches {
  lines: number[];
  every: number;
  lasts: number;
}

export interface Knob extends Flaws {
  seed?: number;
  edgesPerDetent?: 1 | 2 | 4;
  restsLow?: boolean;
}

type Span = [from: number, to: number];

const SLIDES_ON = 20 * MS;

export function synthesize(moves: Move[], knob: Knob = {}): Synthetic {
  const random = seeded(knob.seed ?? 1);
  const { edges, truth, turning } = move(moves, knob, random);
  let flawed = edges;
  if (knob.bounce) flawed = addBounce(flawed, knob.bounce * MS, random);
  if (knob.dropOut) flawed = addDropOuts(flawed, turning, knob, random);
  if (knob.scratches) flawed = addScratches(flawed, turning, knob.scratches, random);
  if (knob.spikes) flawed = addSpikes(flawed, knob.spikes, random);
  return { edges: flawed, truth };
}

function move(moves: Move[], knob: Knob, random: Random): Synthetic & { turning: Span[] } {
  const { edgesPerDetent = 4, jitter = 0 } = knob;
  const rest = knob.restsLow ? 0 : 1;
  const levels: Level[] = [rest, rest, 1];
  const edges = levels.map((level, line): Edge => ({ time: 0, line, level }));
  const truth: Truth[] = [];
  const turning: Span[] = [];
  let time = 50 * MS;

  function flip(line: number): void {
    edges.push({ time, line, level: levels[line] = opposite(levels[line]!) });
  }
  function slide(count: number, rate: number): void {
    for (let i = 0; i < Math.abs(count); i++) {
      time += Math.round(1000 * MS / rate / edgesPerDetent * random(1 - jitter, 1 + jitter));
      // Clockwise, DT leaves the level that both lines share and CLK follows it.
      flip((levels[CLK] === levels[DT]) === (count > 0) ? DT : CLK);
    }
  }

  for (const next of moves) {
    const from = time;
    if ("turn" in next) {
      for (let i = 0; i < Math.abs(next.turn); i++) {
        slide(Math.sign(next.turn) * edgesPerDetent, next.rate);
        truth.push({ event: next.turn > 0 ? "R" : "L", time });
      }
      turning.push([from, time]);
    } else if ("rock" in next) {
      slide(next.rock, next.rate);
      slide(-next.rock, next.rate);
    } else if ("press" in next) {
      flip(SW);
      truth.push({ event: "C", time });
      time += next.press * MS;
      flip(SW);
    } else time += next.rest * MS;
  }
  return { edges, truth, turning };
}

/** After each edge, the line flips back and forth up to four times. */
export function addBounce(edges: Edge[], longest: number, random: Random): Edge[] {
  return edges.flatMap((edge, i) => {
    if (edge.time === 0) return [edge];
    const room = 0.9 * ((edges[i + 1]?.time ?? Infinity) - edge.time);
    const length = random(0, Math.min(longest, room));
    const times = Array.from({ length: 2 * Math.floor(random(0, 5)) }, () => random(0, length));
    const flips = times.sort((a, b) => a - b).map((after, n): Edge => ({
      time: edge.time + Math.round(after),
      line: edge.line,
      level: n % 2 ? edge.level : opposite(edge.level!),
    }));
    return [edge, ...flips];
  });
}

/** As on a worn track, most drop-outs are short. They fill about a fifth of the turning time. */
function addDropOuts(edges: Edge[], turning: Span[], flaws: Flaws, random: Random): Edge[] {
  const longest = flaws.dropOut! * MS;
  const spans: Span[][] = [[], [], []];
  for (const [from, to] of turning) {
    for (let time = from + random(0, longest); time + longest < to;) {
      const length = 100 * US * (longest / (100 * US)) ** random(0, 1);
      const isBoth = random(0, 1) < (flaws.both ?? 0);
      for (const line of isBoth ? [CLK, DT] : [random(0, 1) < 0.5 ? CLK : DT]) {
        const skew = () => isBoth ? random(0, 50 * US) : 0;
        spans[line]!.push([time + skew(), time + length + skew()]);
      }
      time += length + random(0.2 * MS, 1.5 * longest);
    }
  }
  return overlay(edges, spans, () => 1);
}

/** The shaft slides on into its detent after the last edge, so the scratches go on for a moment. */
function addScratches(edges: Edge[], turning: Span[], kind: Scratches, random: Random): Edge[] {
  const about = (ms: number) => 100 * US - ms * MS * Math.log(1 - random(0, 1));
  const spans: Span[][] = [[], [], []];
  for (const line of kind.lines) {
    let time = 0;
    for (const [from, to] of turning) {
      time = Math.max(time, from);
      while ((time += about(kind.every)) < to + SLIDES_ON) {
        spans[line]!.push([time, time += about(kind.lasts)]);
      }
    }
  }
  return overlay(edges, spans, () => 1);
}

function addSpikes(edges: Edge[], perSecond: number, random: Random): Edge[] {
  const gap = () => random(MS, 2000 * MS / perSecond);
  const spans = [CLK, DT, SW].map(() => {
    const spikes: Span[] = [];
    for (let time = gap(); time < edges.at(-1)!.time; time += gap()) {
      spikes.push([time, time + random(US, 60 * US)]);
    }
    return spikes;
  });
  return overlay(edges, spans, opposite);
}

/** During its spans, each line shows `disturb` of its true level. */
function overlay(edges: Edge[], spans: Span[][], disturb: (level: Level) => Level): Edge[] {
  const marks = spans.flatMap((list, line) =>
    list.flat().map((time) => ({ time: Math.round(time), line, level: null }))
  );
  const lines = spans.map(() => ({ real: 1 as Level, disturbed: false, shown: -1 }));
  return [...edges, ...marks].sort((a, b) => a.time - b.time).flatMap((edge) => {
    const line = lines[edge.line]!;
    if (edge.level === null) line.disturbed = !line.disturbed;
    else line.real = edge.level;
    const level = line.disturbed ? disturb(line.real) : line.real;
    if (level === line.shown) return [];
    line.shown = level;
    return [{ ...edge, level }];
  });
}
