// A seeded model of an encoder's shaft. The user sets the angle, and the levels follow from where
// the contacts and the dirt are. The model shares no assumption about timing with the decoder.
//
// Angles are in quarters of a cycle: 0 is the middle of 11, 1 of 10, 2 of 00 and 3 of 01.
import { CLK, DT, type Edge, type Level, MS, US } from "../src/core/edge.ts";
import { type Random, seeded, type Synthetic } from "./synthetic.ts";

export interface Shaft {
  readonly seed: number;
  readonly edgesPerDetent: 1 | 2 | 4;
  /** The angle of a detent: 0 by default. At 0.5 it lies on an edge of DT. */
  readonly detentAt?: number;
  /** How far each of the four edges may be from its place, which makes the quarters unequal. */
  readonly skew?: number;
  /** A contact chatters while the moving shaft is this near to its edge. */
  readonly chatter?: number;
  /** How far the shaft may swing past a detent. */
  readonly overshoot?: number;
  /** Spots on one revolution that open a contact, and the width of the widest. */
  readonly dirt?: { readonly spots: number; readonly width: number };
}

/** One thing that the user does. `detents` is negative for counter-clockwise. */
export interface Stroke {
  /** A measured click has the timing of a recorded KY-040. The others are made up. */
  readonly kind: "click" | "measured click" | "hesitant click" | "flick" | "rock";
  readonly detents: number;
}

/** The shaft moves to the angle `to` in `ms`. `ease` gives the share of the way at each moment. */
interface Leg {
  readonly to: number;
  readonly ms: number;
  readonly ease: (share: number) => number;
}

const DETENTS_A_REVOLUTION = 20;
const SAMPLE = 100 * US;

const even = (share: number) => share;
const speedingUp = (share: number) => share ** 2;
const slowingDown = (share: number) => 1 - (1 - share) ** 2;
const smooth = (share: number) => (1 - Math.cos(Math.PI * share)) / 2;

/** `count` strokes of these kinds, in random order and both ways. */
export function strokes(count: number, kinds: readonly Stroke["kind"][], seed: number): Stroke[] {
  const random = seeded(seed);
  return Array.from({ length: count }, () => {
    const kind = kinds[Math.floor(random(0, kinds.length))]!;
    const size = kind === "flick" ? Math.floor(random(2, 16)) : 1;
    return { kind, detents: random(0, 1) < 0.5 ? size : -size };
  });
}

/** The waveform of these strokes, with a rest after each. `starts` has the time of each stroke. */
export function turnShaft(hand: readonly Stroke[], shaft: Shaft): Synthetic & { starts: number[] } {
  const random = seeded(shaft.seed);
  const levelAt = contactsOf(shaft, random);
  let detent = shaft.detentAt ?? 0;
  let angle = detent;
  let time = 0;
  const levels = [CLK, DT].map((line) => levelAt(line, angle, time));
  const edges = [...levels, 1 as Level].map((level, line): Edge => ({ time, line, level }));
  const truth: Synthetic["truth"] = [];
  const starts: number[] = [];

  for (const stroke of hand) {
    starts.push(time += Math.round(random(150, 600)) * MS);
    for (const { to, ms, ease } of legsOf(stroke, detent, shaft, random)) {
      const from = angle;
      const samples = Math.ceil(ms * MS / SAMPLE);
      for (let sample = 1; sample <= samples; sample++, time += SAMPLE) {
        angle = from + (to - from) * ease(sample / samples);
        for (const line of [CLK, DT]) {
          const level = levelAt(line, angle, time);
          if (level !== levels[line]) edges.push({ time, line, level: levels[line] = level });
        }
      }
    }
    if (stroke.kind === "rock") continue;
    detent += stroke.detents * shaft.edgesPerDetent;
    truth.push(...Array(Math.abs(stroke.detents)).fill({ event: stroke.detents > 0 ? "R" : "L" }));
  }
  return { edges, truth, starts };
}

function legsOf({ kind, detents }: Stroke, from: number, shaft: Shaft, random: Random): Leg[] {
  const way = detents * shaft.edgesPerDetent;
  const at = (share: number) => from + share * way;
  const past = Math.sign(way) * random(0, shaft.overshoot ?? 0);
  const settle = [
    { to: at(1) + past, ms: random(2, 6), ease: slowingDown },
    { to: at(1) - past / 4, ms: random(4, 12), ease: smooth },
    // A detent has some play, so one that lies on an edge can show either level.
    { to: at(1) + random(-0.1, 0.1), ms: random(4, 12), ease: smooth },
  ];
  if (kind === "flick") {
    return [{ to: at(1), ms: Math.abs(detents) * random(6, 50), ease: smooth }, ...settle];
  }
  if (kind === "measured click") {
    // The user pushes through the first quarter in 7 to 740 ms, with a median of 29. The spring
    // snaps through the second in about 1.6 times the last, which takes 1.5 to 6.5 ms.
    const push = 29 * (random(0, 1) < 0.5 ? 7 / 29 : 740 / 29) ** (random(0, 1) ** 2);
    const snap = random(1.5, 6.5);
    const quarters = [random(5, 20), push, 1.6 * snap, snap];
    return [...quarters.map((ms, i) => ({ to: at((2 * i + 1) / 8), ms, ease: even })), ...settle];
  }
  const crest = at(random(0.35, 0.55));
  const push = { to: crest, ms: random(20, 200), ease: smooth };
  const linger = { to: crest + random(-0.1, 0.1), ms: random(50, 400), ease: smooth };
  if (kind === "rock") return [push, linger, { to: from, ms: random(5, 80), ease: smooth }];
  const snap = { to: at(1), ms: random(3, 15), ease: speedingUp };
  return kind === "click" ? [push, snap, ...settle] : [push, linger, snap, ...settle];
}

/** Returns a function that gives a line's level at an angle and a time. */
function contactsOf(
  { skew = 0, chatter = 0, dirt, edgesPerDetent }: Shaft,
  random: Random,
): (line: number, angle: number, time: number) => Level {
  const revolution = DETENTS_A_REVOLUTION * edgesPerDetent;
  const contacts = [1.5, 0.5].map((closesAt) => ({
    closes: closesAt + random(-skew, skew),
    opens: closesAt + 2 + random(-skew, skew),
    noise: { level: 1 as Level, until: 0 },
    spots: Array.from({ length: (dirt?.spots ?? 0) / 2 }, () => (
      { at: random(0, revolution), width: random(0.1, 1) * dirt!.width }
    )),
  }));
  return (line, angle, time) => {
    const { closes, opens, noise, spots } = contacts[line]!;
    if (spots.some(({ at, width }) => beyond(at, angle, revolution) < width)) return 1;
    const isNear = (edge: number) => beyond(edge - chatter, angle, 4) < 2 * chatter;
    if (!isNear(closes) && !isNear(opens)) return beyond(closes, angle, 4) < opens - closes ? 0 : 1;
    if (time >= noise.until) {
      noise.level = random(0, 1) < 0.5 ? 0 : 1;
      noise.until = time + 50 * US * 100 ** random(0, 1);
    }
    return noise.level;
  };
}

/** How far `angle` is past `mark`, on a circle of this length. */
function beyond(mark: number, angle: number, circle: number): number {
  return ((angle - mark) % circle + circle) % circle;
}
