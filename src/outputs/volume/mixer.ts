// What has a volume that the knob can move: a control of ALSA, or MPD. It only reads and writes.
import type { Level, Write } from "./model.ts";

export interface Mixer extends Disposable {
  /** Others change the volume too, so it is read anew for each change. */
  read(): Promise<Volume>;
  /** What its owner should be told once. Call it after a `read` that worked. */
  advice(): Promise<string[]>;
  /** Starts or stops looking out for `wasTouched`. */
  watch?(isOn: boolean): Promise<void>;
}

export interface Volume extends Level, AsyncDisposable {
  /** Which control this is, with no secret. */
  readonly name: string;
  write(write: Write): Promise<void>;
}
