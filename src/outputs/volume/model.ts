// The rules of the volume, for a sound card and for MPD alike. Nothing here reads or writes.
//
// Example: a card has steps at 0%, 14% and 29%, and a detent is 2%. From 14%, one detent changes
// nothing on the card. The model remembers a target of 16%, so the fourth detent (22%) reaches the
// next step. If another program has changed the card meanwhile, the target is reset to the card's
// level.
//
// The caller reads the control again after every write, and passes that reading to the next `step`.
// This is how the model learns that the control rounded the value, or that another client changed
// the volume at the same moment.
//
//   | State   | A turn up                    | A turn down                  | A press |
//   | ------- | ---------------------------- | ---------------------------- | ------- |
//   | audible | raises it, up to the ceiling | lowers it, down to the floor | mutes   |
//   | muted   | unmutes, and raises it       | lowers it, and stays muted   | unmutes |
//
// Unmuting never goes above the ceiling. A control with no mute switch gets a "soft mute": it is
// set to its minimum, and only the memory has the level to return to.
import { percentAt, type Scale, valueAt } from "./scale.ts";

/** If a control ends up more than this many percent from what was written, someone else set it. */
const MAX_ROUNDING = 15;

/** One reading of a control. */
export interface Level {
  readonly scale: Scale;
  /** Each channel's raw value, in the control's own units. */
  readonly values: readonly number[];
  /** False if muted, and `undefined` if the control has no switch. */
  readonly isOn?: boolean;
  /** Another program changed the control during a soft mute, even if it changed it back. */
  readonly wasTouched?: boolean;
}

/** The floor and the ceiling, in percent. */
export interface Limits {
  readonly volumeFloor: number;
  readonly volumeMax: number;
}

/** What to change. A field is `undefined` if it stays as it is. */
export interface Write {
  readonly values?: readonly number[];
  readonly isOn?: boolean;
}

/** The volume that the user has asked for. It can lie between two steps of the control. */
export interface Target {
  /** One for each channel. A quieter channel keeps its distance, so it can be below 0. */
  readonly percents: readonly number[];
  readonly isMuted: boolean;
  /**
   * How many percent the control ended up below the value written. The next downward turns are
   * taken from this, before they lower the volume.
   */
  readonly overshoot: number;
}

export interface Memory {
  readonly target: Target;
  readonly isSoftMuted: boolean;
  /** The raw values that the control should have now. */
  readonly values: readonly number[];
  /** The raw values before the last write. Present only until that write has been read back. */
  readonly valuesBefore?: readonly number[];
  /** The last write was meant to bring the volume back under the ceiling. */
  readonly wasCorrection: boolean;
}

/**
 * The new memory, and what to write, if anything. After a write, read and call this again. `turns`
 * are in percent, and 0 stands for a press.
 */
export function step(
  memory: Memory | undefined,
  level: Level,
  turns: readonly number[],
  limits: Limits,
): [Memory, Write | undefined] {
  // 1. Where do we start? If the last write ended above the ceiling, first correct that.
  const correction = correctionFor(memory, level, limits.volumeMax);
  const startLevel = { ...level, values: correction ?? level.values };
  const start = correction ? targetAt(startLevel) : currentTarget(memory, level);

  // 2. Where do the turns and presses lead?
  const target = turns.reduce((sofar, turn) => afterMove(sofar, turn, limits), start);
  const direction = Math.sign(loudest(target.percents) - loudest(start.percents));

  // 3. Which raw values come closest to that?
  const isSoftMuted = target.isMuted && level.isOn === undefined;
  const unmutes = start.isMuted && !target.isMuted;
  let values = nearestValues(target.percents, level, limits);
  if (isSoftMuted) values = level.values.map(() => level.scale.min);
  else if (!unmutes) values = onlyInDirection(direction, startLevel.values, values);

  // 4. What must we remember? Say that the ceiling is 80%, and the control rounded 80 up to 83, so
  // we corrected it to 76. Keep 80 as the target. Another turn up then changes nothing, where a
  // target of 76 would lead to 83 again.
  const endsBelowCeiling = loudestOf(level, values) < limits.volumeMax;
  const keepsTarget = correction && direction === 0 && endsBelowCeiling;
  const write = writeFor(level, values, target.isMuted);
  const next = {
    target: keepsTarget ? { ...target, percents: memory!.target.percents } : target,
    isSoftMuted,
    values,
    valuesBefore: write?.values && level.values,
    wasCorrection: correction !== undefined,
  };
  return [next, write];
}

/**
 * The memory after a read or a write has failed. A failed write may or may not have happened, so it
 * is not checked later. A soft mute is forgotten, because other programs are no longer watched: one
 * could set the volume to 0, and the next detent would then jump to the old level.
 */
export function afterFailure(memory: Memory | undefined): Memory | undefined {
  if (!memory || memory.isSoftMuted) return undefined;
  return { ...memory, valuesBefore: undefined };
}

/** The remembered target if the reading still agrees with it, or else the level that was read. */
export function currentTarget(memory: Memory | undefined, level: Level): Target {
  const asRead = targetAt(level);
  if (!memory || level.wasTouched || memory.values.length !== level.values.length) return asRead;
  const remembered = { ...memory.target, isMuted: asRead.isMuted || memory.isSoftMuted };
  if (areEqual(memory.values, level.values)) return remembered;
  if (!memory.valuesBefore || memory.isSoftMuted) return asRead;

  // We have just written, and the control did not end up exactly there.
  const { before, written, now } = lastWrite(memory, level);
  if (Math.abs(now - written) > MAX_ROUNDING) return asRead;
  if (now >= Math.min(before, written)) return remembered;
  // The control is lower than expected. Count from its real level, so that a turn up does not jump.
  // If we were lowering it, the next turns down use up the extra fall first.
  return { ...asRead, overshoot: written < before ? written - now : 0 };
}

/** The volume that these raw values give, which is the percent of the loudest channel. */
export function loudestOf({ scale }: Level, values: readonly number[]): number {
  return loudest(values.map((value) => percentAt(scale, value)));
}

/** Applies one cell of the table at the top of this file. */
function afterMove(target: Target, turn: number, limits: Limits): Target {
  const percent = loudest(target.percents);
  if (turn < 0) {
    const alreadyFallen = Math.min(target.overshoot, -turn);
    // A volume that is below the floor already stays where it is.
    const lowest = Math.min(percent, limits.volumeFloor);
    const percents = withLoudestAt(Math.max(percent + turn + alreadyFallen, lowest), target);
    return { ...target, percents, overshoot: target.overshoot - alreadyFallen };
  }
  if (turn === 0 && !target.isMuted) return { ...target, isMuted: true };
  // A volume that another program put above the ceiling may stay there, unless it was muted.
  const highest = target.isMuted ? limits.volumeMax : Math.max(percent, limits.volumeMax);
  const percents = withLoudestAt(Math.min(percent + turn, highest), target);
  return { percents, isMuted: false, overshoot: 0 };
}

/**
 * The raw values to write if our last write took the volume above the ceiling. That happens when a
 * player rounds up, or when another client raises the volume at the same moment.
 */
function correctionFor(
  memory: Memory | undefined,
  level: Level,
  ceiling: number,
): number[] | undefined {
  if (!memory?.valuesBefore) return undefined;
  const { before, written, now } = lastWrite(memory, level);
  if (now <= ceiling) return undefined;
  const valuesAtOrBelow = (percent: number) =>
    withLoudestAt(percent, targetAt(level)).map((one) => valueAt(level.scale, one, percent));

  // Undo only our own part of the rise. The other client is allowed to go above the ceiling.
  const raisedBy = written - before;
  if (raisedBy > 0) return valuesAtOrBelow(Math.max(ceiling, now - raisedBy));

  // A coarse player can round a small correction back up. Then try one that is twice as large.
  const loweredBy = before - written;
  const wasRoundedAway = memory.wasCorrection && now === before && loweredBy <= MAX_ROUNDING;
  return wasRoundedAway ? valuesAtOrBelow(now - 2 * loweredBy) : undefined;
}

/**
 * The volume before the last write, the volume that was written, and the volume now, in percent.
 */
function lastWrite(memory: Memory, level: Level): Record<"before" | "written" | "now", number> {
  return {
    before: loudestOf(level, memory.valuesBefore!),
    written: loudestOf(level, memory.values),
    now: loudestOf(level, level.values),
  };
}

/** A target that is exactly where the control is. */
function targetAt({ scale, values, isOn }: Level): Target {
  const percents = values.map((value) => percentAt(scale, value));
  return { percents, isMuted: isOn === false, overshoot: 0 };
}

/** Moves all channels by the same amount, which keeps the balance. */
function withLoudestAt(percent: number, { percents }: Target): number[] {
  return percents.map((channel) => percent - (loudest(percents) - channel));
}

/** Rounds each channel to a step of the control, but never across the ceiling or the floor. */
function nearestValues(percents: readonly number[], level: Level, limits: Limits): number[] {
  const [wanted, now] = [loudest(percents), loudestOf(level, level.values)];
  // If another program has put the volume above the ceiling, never round up past its present level.
  const highest = wanted > limits.volumeMax ? now : limits.volumeMax;
  const lowest = Math.min(limits.volumeFloor, now);
  // The floor applies only to the loudest channel.
  return percents.map((one) => valueAt(level.scale, one, highest, one === wanted ? lowest : 0));
}

/** Whatever the rounding, a turn down raises no channel, and a turn up lowers none. */
function onlyInDirection(direction: number, from: readonly number[], to: number[]): number[] {
  return from.map((value, i) => Math.sign(to[i]! - value) === direction ? to[i]! : value);
}

/** Only what differs from the reading, or `undefined` if nothing does. */
function writeFor(
  level: Level,
  values: readonly number[],
  isMuted: boolean,
): Write | undefined {
  const valuesChange = !areEqual(values, level.values);
  const switchChanges = level.isOn !== undefined && level.isOn !== !isMuted;
  if (!valuesChange && !switchChanges) return undefined;
  return {
    values: valuesChange ? values : undefined,
    isOn: switchChanges ? !isMuted : undefined,
  };
}

function loudest(percents: readonly number[]): number {
  return Math.max(0, ...percents);
}

function areEqual(some: readonly number[], others: readonly number[]): boolean {
  return some.join() === others.join();
}
