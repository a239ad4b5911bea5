// What the volume needs from an ALSA control or from MPD. The rules are in model.ts.
import type { Level, Write } from "./model.ts";

export interface Mixer extends Disposable {
  /** Other programs change the volume too, so it is read before every change. */
  read(): Promise<Volume>;
  /** The same reading, for `status`. It may be called while a change is in progress. */
  inspect(): Promise<Volume>;
  /** Starts or stops watching for other programs' changes. Stopping resets `wasTouched`. */
  watch?(isOn: boolean): Promise<void>;
}

export interface Volume extends Level, AsyncDisposable {
  /** Which control or server this is. It never contains a password. */
  readonly name: string;
  write(write: Write): Promise<void>;
  advice(): Promise<Advice>;
}

export interface Advice {
  /** What the user should know, such as a guess that was made. */
  readonly notes: string[];
  /** Present if `values` is empty: why there is no volume, and whether playing may bring one. */
  readonly noVolume?: { readonly cause: string; readonly isTemporary: boolean };
  /** Another output that would probably work better. */
  readonly better?: string;
}
