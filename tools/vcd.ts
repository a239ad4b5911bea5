import { CLK, DT, type Edge, SW } from "../src/core/edge.ts";
import { VcdWriter } from "../src/waveform/vcd_writer.ts";

/** A whole VCD file, as `record` would have written it. */
export function toVcd(edges: readonly Edge[], comment: string): string {
  const writer = new VcdWriter([CLK, DT, SW]);
  return writer.header(comment) + writer.edges(edges);
}
