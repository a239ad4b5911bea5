// A daemon's report on one knob. It sends a list of these as JSON, and closes the connection.
import type { Edge, Level } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import type { Wear } from "../core/wear.ts";
import type { Wiring } from "../gpio/wiring.ts";
import type { OutputReport } from "../outputs/open.ts";

/** A contact that chatters can make over a hundred edges in one detent. */
export const TRACE_EDGES = 1024;

type ByLine<T> = Readonly<Record<"clk" | "dt" | "sw", T>>;

export interface Report {
  /** "" for a knob with no name. */
  readonly name: string;
  /** True for one of RENC_BUTTONS. */
  readonly isButton?: boolean;
  /** Where its edges or packets come from, in words. */
  readonly source: string;
  /** Here and below, `null` means that the knob lacks the line, or that the value is not known yet. */
  readonly pins: ByLine<number | null>;
  readonly levels: ByLine<Level | null>;
  readonly edges: ByLine<number>;
  readonly position: number | null;
  /** Which event does what, in words. A daemon of an older release does not send it. */
  readonly routes?: string;
  /** Only here for the programs that read it. A daemon that is stuck does not answer at all. */
  readonly isStuck?: false;
  readonly contacts: Wear["condition"] | null;
  /** The newest is last. */
  readonly events: readonly { event: string; value: number; secondsAgo: number }[];
  readonly outputs: Readonly<Record<string, OutputReport>>;
  readonly problems: readonly string[];
  /** Findings that a sound knob could also cause. They do not change the exit code of `status`. */
  readonly notes: readonly string[];
  /** The last edges, for `withFindings` and `--watch`. Their times are negative, and 0 is now. */
  readonly trace?: { readonly edges: readonly Edge[]; readonly wiring: Wiring & DecoderOptions };
}

export function isWell({ problems, outputs }: Report): boolean {
  return problems.length === 0 && Object.values(outputs).every(({ ok }) => ok);
}
