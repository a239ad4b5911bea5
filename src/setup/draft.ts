// The settings file as `setup` would leave it. Nothing here touches the disk.
import { InputError, type Warn, withoutCredentials } from "../errors.ts";
import { lineOf, withSettings } from "../settings/file.ts";
import { chooseKnob, type KnobSettings, readKnobs } from "../settings/knobs.ts";
import { fileAt } from "../settings/load.ts";
import {
  BadLine,
  type Option,
  type SettingsFile,
  unquoted,
  variableIn,
  variableOf,
} from "../settings/options.ts";
import { type Key, SETTINGS } from "../settings/table.ts";

/** The name that a knob gets if it has none when a second one is set up. */
const FIRST_KNOB = "main";
/** A new knob cannot share these with another. */
const NOT_SHARED: Key[] = ["stateFile", "controlPort", "mqttTopic"];

export class Draft {
  text: string;
  readonly #before: SettingsFile;
  #name = "";

  /** `name` chooses a knob of the file, or adds one. A line with a bad value is commented out. */
  constructor(path: string, text: string, name: string | undefined, warn: Warn) {
    this.text = text;
    this.#before = fileAt(path, warn, text);
    const knobs = this.#knobsWithoutBadLines(warn);
    readKnobs(new Map(), {}, this.#file, warn);
    const names = knobs.map((knob) => knob.name).filter(Boolean);
    if (name === undefined || names.some((one) => one.toLowerCase() === name.toLowerCase())) {
      this.#name = chooseKnob(knobs, name).name;
      return;
    }
    const isInUse = Object.keys(SETTINGS).some((key) => this.given(key as Key) !== undefined);
    if (names.length === 0 && isInUse && name.toLowerCase() !== FIRST_KNOB) names.push(FIRST_KNOB);
    this.set("knobs", [...names, name].join());
    this.#name = name;
    if (names.length > 0) { for (const key of NOT_SHARED) this.set(key, undefined); }
  }

  /** Throws an `InputError` if the daemon would refuse the file. */
  get knobs(): KnobSettings[] {
    return readKnobs(new Map(), {}, this.#file);
  }

  /** The knob that is being set up. */
  get knob(): KnobSettings {
    return chooseKnob(this.knobs, this.#name);
  }

  /** What the file says of this setting for the knob, if anything. */
  given(key: Key): string | undefined {
    const { values } = this.#file;
    const variable = variableIn(values, key, this.#name);
    return variable && unquoted(values[variable]!);
  }

  /** The same, or else the default. */
  present(key: Key): string | undefined {
    return this.given(key) ?? (SETTINGS[key] as Option).default;
  }

  /** `undefined` turns a setting off for this knob, and leaves it for the others. */
  set(key: Key, text: string | undefined): void {
    if (text === this.given(key)) return;
    const isShared = this.#name && variableIn(this.#file.values, key, "");
    this.#put(variableOf(key, this.#name), text ? guarded(text) : isShared ? "none" : undefined);
  }

  /** The lines that go and come, with no password in them. */
  get changes(): string[] {
    const [before, after] = [this.#before.values, this.#file.values];
    return Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name])
      .flatMap((name) =>
        ([["-", before[name]], ["+", after[name]]] as const).flatMap(([sign, value]) =>
          value === undefined ? [] : `${sign} ${lineOf(name, withoutPassword(name, value))}`
        )
      );
  }

  /** Only a line that is as it was has a number, because the others are not yet in the file. */
  get #file(): SettingsFile {
    const { path, values, lines } = this.#before;
    const now = fileAt(path, () => {}, this.text).values;
    const kept = Object.entries(lines).filter(([name]) => now[name] === values[name]);
    return { path, values: now, lines: Object.fromEntries(kept) };
  }

  #put(variable: string, value: string | undefined): void {
    this.text = withSettings(this.text, new Map([[variable, value]]));
  }

  #knobsWithoutBadLines(warn: Warn): KnobSettings[] {
    try {
      return this.knobs;
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      warn(`${error.message}; setup will comment that line out`);
      this.#put(error.variable, undefined);
      return this.#knobsWithoutBadLines(warn);
    }
  }
}

export function withoutPassword(name: string, value: string): string {
  return /password$/i.test(name) ? "..." : withoutCredentials(value);
}

/** Reading takes spaces and one pair of quotes off a value, so a value that has those needs a pair. */
function guarded(text: string): string {
  const safe = [text, `"${text}"`, `'${text}'`].find((one) => unquoted(one) === text);
  if (safe) return safe;
  throw new InputError("a value cannot have both kinds of quote and a space at its start or end");
}
