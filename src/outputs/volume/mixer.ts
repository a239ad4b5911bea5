// What has a volume that the knob can move: a control of ALSA, or MPD.

/** Reads the volume as it is now. Others change it too, so this is done anew for each change. */
export type Mixer = () => Promise<Volume>;

export interface Volume extends AsyncDisposable {
  /** Moves it by so many percent, but does not raise it above `max`. */
  move(turn: number, max: number): Promise<void>;
  /** Mutes or pauses, or undoes that. */
  toggle(max: number): Promise<void>;
}

/** A volume that someone else has put above `max` is not raised, and comes down only by the turn. */
export function percentAfter(percent: number, turn: number, max: number): number {
  return Math.max(0, Math.min(percent + turn, Math.max(percent, max)));
}
