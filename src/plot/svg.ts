// Draws a capture as SVG. Each signal has its own lane, and all lanes share one time axis.
import { LINE_NAMES, SECOND } from "../core/edge.ts";
import type { Capture } from "./capture.ts";
import type { Point } from "./trace.ts";

const WIDTH = 1200, LEFT = 110, RIGHT = WIDTH - 30, TOP = 44, GAP = 14;
const GREY = "#767676", INK = "#222222";
const COLOURS: Record<string, string> = { R: "#0072b2", L: "#d55e00" };
const BUTTON_COLOUR = "#009e73";

export function drawSvg(capture: Capture, title: string): string {
  const { from } = capture;
  // The axis runs 1% past the end, so that the last event does not touch the edge of the picture.
  const end = Math.min(capture.to, from + Math.max(capture.end - from, 1000) * 1.01);
  const x = (time: number) => round(LEFT + (RIGHT - LEFT) * (time - from) / (end - from));
  const parts: string[] = [];
  let top = TOP;

  function lane(label: string, height: number, colour: string, path: string): void {
    parts.push(text(8, top + height / 2 + 4, label, "start", colour));
    parts.push(`<path d="${path}" fill="none" stroke="${colour}" stroke-width="1.2"/>`);
    top += height + GAP;
  }
  function steps(points: Point[], height: number, low: number, high: number): string {
    const y = (value: number) => round(top + height * (high - value) / (high - low || 1));
    const moves = points.map(([time, value], i) =>
      i ? `H${x(time)}V${y(value)}` : `M${x(time)} ${y(value)}`
    );
    return `${moves.join("")}H${RIGHT}`;
  }

  for (const [kind, colour] of [["raw", GREY], ["cleaned", INK]] as const) {
    capture[kind].forEach((trace, line) => {
      const points = trace.points(end);
      if (points.length) lane(`${LINE_NAMES[line]} ${kind}`, 24, colour, steps(points, 24, 0, 1));
    });
  }
  for (const letter of "RLrlCHUKD") {
    const marks = capture.events.get(letter);
    if (!marks && !COLOURS[letter]) continue;
    const ticks = new Set(marks?.times.points(end).map(([time]) => `M${x(time)} ${top}v16`));
    const label = `${letter} events: ${marks?.count ?? 0}`;
    lane(label, 16, COLOURS[letter] ?? BUTTON_COLOUR, [...ticks].join(""));
  }
  const positions = capture.position.points(end);
  const values = positions.map(([, value]) => value);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  parts.push(text(LEFT - 6, top + 4, `${high}`, "end"));
  if (low < high) parts.push(text(LEFT - 6, top + 124, `${low}`, "end"));
  lane("position", 120, INK, steps(positions, 120, low, high));

  const axis = ticksOf(from / SECOND, end / SECOND).flatMap((seconds) => [
    `<path d="M${x(seconds * SECOND)} ${TOP - 8}V${top}" stroke="#e2e2e2"/>`,
    text(x(seconds * SECOND), top + 16, `${seconds} s`, "middle"),
  ]);
  const size = `width="${WIDTH}" height="${top + 28}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${WIDTH} ${top + 28}" ` +
    'font-family="sans-serif" font-size="12">',
    `<rect ${size} fill="white"/>`,
    text(8, 20, title, "start"),
    ...axis,
    ...parts,
    "</svg>\n",
  ].join("\n");
}

/** About ten round numbers from `from` to `to`, for the labels of the time axis. */
function ticksOf(from: number, to: number): number[] {
  const power = 10 ** Math.floor(Math.log10((to - from) / 10));
  const step = power * ([1, 2, 5].find((factor) => (to - from) / (factor * power) <= 12) ?? 10);
  const first = Math.ceil(from / step - 1e-9);
  return Array.from({ length: 13 }, (_, i) => Number(((first + i) * step).toPrecision(12)))
    .filter((tick) => tick <= to);
}

function text(x: number, y: number, content: string, anchor: string, colour = INK): string {
  const escaped = content.replace(/\p{C}/gu, "?").replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${escaped}</text>`;
}

function round(pixels: number): number {
  return Math.round(pixels * 10) / 10;
}
