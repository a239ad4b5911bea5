// The last edges of a running knob, for `record --recent`.
import type { Batch, Edge } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { SETTING_GROUPS } from "../settings/table.ts";

export const RECENT_REQUEST = "recent\n";
/** The daemon keeps this many edges of each knob. At 13 bytes an edge, that is 416 KB. */
export const MAX_KEPT = 32_768;
/**
 * Once the ring has wrapped, a recording still has at least this many edges. It starts at the
 * longest pause among the older ones.
 */
export const MIN_GIVEN = 20_000;
/**
 * An edge's line and level are packed into one byte, as `4 * line + level`. LOST stands for a
 * `null` level, where edges were lost.
 */
const LOST = 2;

/**
 * What the daemon sends. The arrays are in base64, because JSON would hold up the knob too long.
 */
export interface RecentReport {
  /** How many edges the knob has had. The arrays are rings, whose newest edge is `count - 1`. */
  readonly count: number;
  readonly times: string;
  readonly codes: string;
  readonly positions: string;
  /** For each line, the code of its newest edge that has left the ring. */
  readonly forgotten: readonly (number | null)[];
  readonly now: number;
  /** The knob's settings that decide its events. */
  readonly decoder: DecoderOptions;
}

/** These share a group with `step`, but decide no event. */
const NOT_FOR_DECODING = ["stateFile", "controlPort", "controlAddress"];
/** `bias`, and the groups for turns, the button and the position, with any row that they gain. */
const DECODER_SETTINGS = Object.values(SETTING_GROUPS)
  .filter((group) => "edgesPerDetent" in group || "buttonEvents" in group || "step" in group)
  .flatMap((group) => Object.keys(group).filter((key) => !group[key]!.isSecret))
  .filter((key) => !NOT_FOR_DECODING.includes(key))
  .concat("bias") as (keyof DecoderOptions)[];

/**
 * The daemon's side. `add` runs at each edge, so it only writes into arrays of a fixed size.
 * Keeping the edges as objects would make the garbage collector pause the knob.
 */
export class RecentEdges {
  readonly #times = new Float64Array(MAX_KEPT);
  readonly #codes = new Uint8Array(MAX_KEPT);
  readonly #positions = new Int32Array(MAX_KEPT);
  readonly #forgotten: (number | null)[] = [null, null, null];
  #count = 0;

  /** `position` is the knob's position before these edges. */
  add(edges: readonly Edge[], position: number): void {
    for (let i = 0; i < edges.length; i++) {
      const { time, line, level } = edges[i]!;
      const slot = this.#count % MAX_KEPT;
      if (this.#count++ >= MAX_KEPT) this.#forgotten[this.#codes[slot]! >> 2] = this.#codes[slot]!;
      this.#times[slot] = time;
      this.#codes[slot] = 4 * line + (level ?? LOST);
      this.#positions[slot] = position;
    }
  }

  /** The newest `count` edges, or all if there are fewer. */
  last(count: number): Edge[] {
    const length = Math.min(count, this.#count, MAX_KEPT);
    return Array.from({ length }, (_, i) => {
      const slot = (this.#count - length + i) % MAX_KEPT;
      return edgeOf(this.#codes[slot]!, this.#times[slot]!);
    });
  }

  report(now: number, settings: DecoderOptions): RecentReport {
    const base64 = ({ buffer }: ArrayBufferView) => new Uint8Array(buffer).toBase64();
    return {
      count: this.#count,
      times: base64(this.#times),
      codes: base64(this.#codes),
      positions: base64(this.#positions),
      forgotten: this.#forgotten,
      now,
      // The other settings can hold passwords.
      decoder: Object.fromEntries(DECODER_SETTINGS.map((key) => [key, settings[key]])),
    };
  }
}

export interface Recording extends Batch {
  /** For each edge, the knob's position before the batch in which that edge came. */
  readonly positions: readonly number[];
}

/** The client's side: the edges in order, starting with each line's level at time 0. */
export function recordingOf(report: RecentReport): Recording {
  const bytes = (base64: string) => Uint8Array.fromBase64(base64).buffer;
  const times = new Float64Array(bytes(report.times));
  const codes = new Uint8Array(bytes(report.codes));
  const ring = new Int32Array(bytes(report.positions));
  const length = Math.min(report.count, times.length);
  const slotOf = (i: number) => (report.count - length + i) % times.length;
  const edges = Array.from({ length }, (_, i) => edgeOf(codes[slotOf(i)]!, times[slotOf(i)]!));
  const positions = edges.map((_, i) => ring[slotOf(i)]!);
  if (report.count === length) return { edges, now: report.now, positions };

  // The oldest edge may be in the middle of a turn, so the recording starts in a pause.
  const first = afterLongestPause(edges.slice(0, length - MIN_GIVEN + 1));
  const start = edges[first - 1]!.time;
  const before = [
    ...report.forgotten.flatMap((code) => code === null ? [] : edgeOf(code, 0)),
    ...edges.slice(0, first),
  ];
  const levels = new Map(before.map(({ line, level }) => [line, level]));
  return {
    edges: [
      ...[...levels].map(([line, level]) => ({ time: 0, line, level })),
      ...edges.slice(first).map((edge) => ({ ...edge, time: edge.time - start })),
    ],
    now: report.now - start,
    positions: [...Array(levels.size).fill(positions[first]), ...positions.slice(first)],
  };
}

function edgeOf(code: number, time: number): Edge {
  const level = code % 4;
  return { time, line: code >> 2, level: level === LOST ? null : level as 0 | 1 };
}

/** The index of the edge that ends the longest pause. */
function afterLongestPause(edges: readonly Edge[]): number {
  const pauseBefore = (i: number) => edges[i]!.time - edges[i - 1]!.time;
  let longest = 1;
  for (let i = 2; i < edges.length; i++) if (pauseBefore(i) > pauseBefore(longest)) longest = i;
  return longest;
}
