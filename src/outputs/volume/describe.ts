// The volume in words, for the log and for `status`.
import { currentTarget, type Level, type Limits, loudestOf, type Memory } from "./model.ts";

/** For example "80%, the ceiling" or "30%, muted". */
export function describeLevel(level: Level, memory: Memory | undefined, limits: Limits): string {
  const { percents, isMuted } = currentTarget(memory, level);
  const wanted = Math.max(...percents);
  // During a soft mute the control is at its minimum, so show the level that unmuting returns to.
  const isSoftMuted = isMuted && level.isOn === undefined;
  const words = [`${Math.round(isSoftMuted ? wanted : loudestOf(level, level.values))}%`];
  if (isMuted) words.push("muted");
  if (wanted > limits.volumeMax + 0.5) words.push("above the ceiling");
  else if (wanted >= limits.volumeMax) words.push("the ceiling");
  if (limits.volumeFloor > 0 && wanted === limits.volumeFloor) words.push("the floor");
  return words.join(", ");
}
