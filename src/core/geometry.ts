// Where a knob's detents are. An angle is a number of steps clockwise from the levels 11.
import type { DecoderOptions } from "./options.ts";
import { STATES } from "./phase.ts";

export interface Geometry {
  readonly edgesPerDetent: 1 | 2 | 4;
  /** The angle at which a detent begins, and its width: 1 step, or 2 if it lies on an edge. */
  readonly first: number;
  readonly width: number;
}

export function geometryOf({ edgesPerDetent = 4, detentAt = ["11"] }: DecoderOptions): Geometry {
  const angles = detentAt.map((state) => STATES.indexOf(state));
  const first = angles.find((angle) => !angles.includes((angle + 3) % 4))!;
  return { edgesPerDetent, first, width: Math.min(angles.length, edgesPerDetent) };
}

/** How many steps `angle` is clockwise of the start of the last detent. */
export function stepsPastDetent({ first, edgesPerDetent }: Geometry, angle: number): number {
  return (angle - first) & (edgesPerDetent - 1);
}

export function isDetent(geometry: Geometry, angle: number): boolean {
  return stepsPastDetent(geometry, angle) < geometry.width;
}

export function detentsTouch({ width, edgesPerDetent }: Geometry): boolean {
  return width === edgesPerDetent;
}
