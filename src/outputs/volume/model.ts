// The rules of a volume, for a sound card and for MPD alike. Nothing here reads or writes.
//
// A control has steps of its own, and others change it too. So the model remembers the percent that
// the hand meant, which may lie between two steps, and goes on from there for as long as the control
// reads as it was left. Otherwise it goes on from what was read. Each write is read back, and that
// reading is the next `step`'s, which tells rounding from a race with another client.
//
//   | It is | A turn up                    | A turn down              | A press                 |
//   | ----- | ---------------------------- | ------------------------ | ----------------------- |
//   | heard | raises it, up to the ceiling | lowers it, to the floor  | → muted                 |
//   | muted | → heard, and raises it       | lowers the kept level    | → heard                 |
//
// What becomes heard is no louder than the ceiling. A control with a switch holds the kept level
// itself. One without is turned to its lowest, and the level is only in the memory. Where a press
// pauses, as on MPD, the volume is never muted.
import { type Aged, MOST_AGE_MS } from "../moves.ts";
import { percentAt, type Scale, valueAt } from "./scale.ts";

/** A control that ends further than this from what was written was changed by someone else. */
const MOST_ROUNDING = 15;

export interface Level {
  readonly scale: Scale;
  /** The control's own value, for each channel. */
  readonly values: readonly number[];
  /** `undefined` if it has no mute switch. */
  readonly isOn?: boolean;
  readonly canPause?: boolean;
  /** Someone else has changed it since it was last read, though maybe back again. */
  readonly wasTouched?: boolean;
}

/** A turn by so many percent, or a press if that is 0. */
export interface Move {
  readonly turn: number;
}

export interface Limits {
  readonly volumeFloor: number;
  readonly volumeMax: number;
}

export interface Write {
  readonly values?: readonly number[];
  readonly isOn?: boolean;
  readonly togglesPause?: boolean;
}

interface Meaning {
  /** Each channel's percent. A quieter channel keeps its distance, and so can be below 0. */
  readonly meant: readonly number[];
  /** It is muted with no switch, so `meant` is the kept level. */
  readonly isKept: boolean;
  /** How much further down it went than it was told to. Further turns down use this up first. */
  readonly overshoot: number;
}

export interface Memory extends Meaning {
  /** The values as they were left. */
  readonly values: readonly number[];
  /** The values before the last write, until that has been read back. */
  readonly before?: readonly number[];
  /** That write was to undo a rise above the ceiling. */
  readonly isTakingBack: boolean;
}

/** What to write for these moves, if anything. After a write, read again and call this again. */
export function step(
  memory: Memory | undefined,
  level: Level,
  moves: readonly Aged<Move>[],
  limits: Limits,
): [Memory, Write | undefined] {
  const recent = moves.filter(({ ageMs }) => ageMs <= MOST_AGE_MS).map(({ turn }) => turn);
  const turns = level.canPause ? recent.filter(Boolean) : recent;
  const togglesPause = (recent.length - turns.length) % 2 === 1;

  const back = takenBack(memory, level, limits.volumeMax);
  const from = back ? asRead({ ...level, values: back }) : recall(memory, level);
  const wasMuted = level.isOn === false || from.isKept;
  const to = turns.reduce((now, turn) => after(now, turn, limits), { ...from, isMuted: wasMuted });
  const isKept = to.isMuted && level.isOn === undefined;
  const way = Math.sign(loudest(to.meant) - loudest(from.meant));
  const values = isKept
    ? level.values.map(() => level.scale.min)
    : wasMuted && !to.isMuted
    ? valuesFor(to.meant, level, limits)
    : onlyOneWay(valuesFor(to.meant, level, limits), back ?? level.values, way);

  const isNew = `${values}` !== `${level.values}`;
  const isOn = level.isOn === to.isMuted ? !to.isMuted : undefined;
  return [
    {
      // A ceiling that the control cannot reach stays meant, so that no turn tries for it again.
      meant: back && way === 0 && loudestOf(level, values) < limits.volumeMax
        ? memory!.meant
        : to.meant,
      isKept,
      overshoot: to.overshoot,
      values,
      before: isNew ? level.values : undefined,
      isTakingBack: back !== undefined,
    },
    isNew || isOn !== undefined || togglesPause
      ? { values: isNew ? values : undefined, isOn, togglesPause }
      : undefined,
  ];
}

/**
 * What is left of the memory from before a read or a write that failed. Nobody knows whether that
 * write was done, nor what others did meanwhile.
 */
export function afterFailure(memory: Memory | undefined): Memory | undefined {
  return memory && !memory.isKept ? { ...memory, before: undefined } : undefined;
}

/** The percent of the loudest channel, which is the volume. */
export function loudestOf({ scale }: Level, values: readonly number[]): number {
  return loudest(values.map((value) => percentAt(scale, value)));
}

/** One row of the table above. */
function after(now: Meaning & { isMuted: boolean }, turn: number, limits: Limits): typeof now {
  const { volumeFloor: floor, volumeMax: ceiling } = limits;
  const percent = loudest(now.meant);
  const at = (to: number) => now.meant.map((channel) => to - (percent - channel));
  if (turn < 0) {
    const used = Math.min(now.overshoot, -turn);
    const lowered = Math.max(percent + turn + used, Math.min(percent, floor));
    return { ...now, meant: at(lowered), overshoot: now.overshoot - used };
  }
  if (turn === 0 && !now.isMuted) return { ...now, isMuted: true };
  // A volume that someone else has put above the ceiling may stay there while it is heard.
  const most = now.isMuted ? ceiling : Math.max(percent, ceiling);
  return { ...now, meant: at(Math.min(percent + turn, most)), isMuted: false, overshoot: 0 };
}

/** What still holds of the memory, now that the control reads like this. */
function recall(memory: Memory | undefined, level: Level): Meaning {
  if (!memory || level.wasTouched || memory.values.length !== level.values.length) {
    return asRead(level);
  }
  if (`${memory.values}` === `${level.values}`) return memory;
  if (!memory.before || memory.isKept) return asRead(level);
  const [was, wrote, now] = percentsAround(memory, level);
  if (Math.abs(now - wrote) > MOST_ROUNDING) return asRead(level);
  if (now >= Math.min(was, wrote)) return memory;
  // It may be rounding or another client. Either way, no turn up may leap over the difference.
  return { ...asRead(level), overshoot: wrote < was ? wrote - now : 0 };
}

/** The values that undo the last write, if that took it above the ceiling. */
function takenBack(
  memory: Memory | undefined,
  level: Level,
  ceiling: number,
): readonly number[] | undefined {
  if (!memory?.before) return undefined;
  const [was, wrote, now] = percentsAround(memory, level);
  if (now <= ceiling) return undefined;
  const didRise = wrote > was && now > was;
  // A coarse control can round a small step down back to where it was. The next is twice as large.
  const isStuck = memory.isTakingBack && now === was && was - wrote <= MOST_ROUNDING;
  if (!didRise && !isStuck) return undefined;
  const percent = didRise ? Math.max(ceiling, now - (wrote - was)) : now - 2 * (was - wrote);
  return asRead(level).meant.map((channel) =>
    valueAt(level.scale, percent - (now - channel), percent)
  );
}

function percentsAround(
  { before, values }: Memory,
  level: Level,
): [was: number, wrote: number, now: number] {
  return [loudestOf(level, before!), loudestOf(level, values), loudestOf(level, level.values)];
}

function asRead({ scale, values }: Level): Meaning {
  return { meant: values.map((value) => percentAt(scale, value)), isKept: false, overshoot: 0 };
}

/** The nearest steps of the control that cross neither the ceiling nor the floor. */
function valuesFor(meant: readonly number[], level: Level, limits: Limits): number[] {
  const [percent, now] = [loudest(meant), loudestOf(level, level.values)];
  const most = percent > limits.volumeMax ? now : limits.volumeMax;
  const least = Math.min(limits.volumeFloor, now);
  return meant.map((channel) =>
    valueAt(level.scale, channel, most, channel === percent ? least : 0)
  );
}

/** Whatever the rounding, a turn down raises no channel, and a turn up lowers none. */
function onlyOneWay(wanted: number[], values: readonly number[], way: number): number[] {
  return values.map((value, i) => (wanted[i]! - value) * way > 0 ? wanted[i]! : value);
}

function loudest(percents: readonly number[]): number {
  return Math.max(0, ...percents);
}
