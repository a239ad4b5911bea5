// The settings file as `setup` would leave it. Nothing here touches the disk.
import { InputError, withoutCredentials } from "../errors.ts";
import { type Doubt, doubtsIn } from "../settings/doubts.ts";
import { type Entry, lineOf, withSettings } from "../settings/file.ts";
import {
  chooseKnob,
  knobNames,
  type KnobSettings,
  knownVariables,
  readKnobs,
  withoutPositionLimits,
} from "../settings/knobs.ts";
import { fileAt } from "../settings/load.ts";
import {
  type Flags,
  meantText,
  type Option,
  type SettingsFile,
  unquoted,
  variableIn,
  variableOf,
  type Variables,
} from "../settings/options.ts";
import { type Key, OF_THE_DAEMON, SETTINGS } from "../settings/table.ts";
import { type Kind, PASSWORD } from "../settings/values.ts";

/** The name that a knob gets if it has none when a second one is set up. */
const FIRST_KNOB = "main";
/** A new knob cannot share these with another. */
const NOT_SHARED: Key[] = ["stateFile", "controlPort", "mqttTopic"];
const KEYS = Object.keys(SETTINGS) as Key[];
const NO_FLAGS: Flags = new Map();

export class Draft {
  text: string;
  readonly #before: SettingsFile;
  #name = "";

  /** `name` chooses a knob of the file, or adds one. The file may have faults, to be mended later. */
  constructor(path: string, text: string, name?: string) {
    this.text = text;
    this.#before = fileAt(path, text);
    const names = this.#names;
    if (name === undefined || names.some((one) => one.toLowerCase() === name.toLowerCase())) {
      this.#name =
        chooseKnob((names.length > 0 ? names : [""]).map((name) => ({ name })), name).name;
    } else this.#add(name);
  }

  /** Throws an `InputError` if the daemon would refuse the file. */
  get knobs(): KnobSettings[] {
    return readKnobs(NO_FLAGS, {}, this.file);
  }

  /** The knob that is being set up. */
  get knob(): KnobSettings {
    return chooseKnob(this.knobs, this.#name);
  }

  get doubts(): Doubt[] {
    return doubtsIn(this.file, {}, knownVariables(this.#names));
  }

  /** A line has the number that it has on the disk, and none if it is not there yet. */
  get file(): SettingsFile {
    const { path, values, lines, assignments, strays } = this.#before;
    const now = fileAt(path, this.text);
    const kept = Object.entries(lines).filter(([name]) => now.values[name] === values[name]);
    const asBefore = <T extends Entry>(entry: T): T => ({
      ...entry,
      line: [...assignments, ...strays].find(({ text }) => text === entry.text)?.line ?? entry.line,
    });
    return {
      ...now,
      lines: Object.fromEntries(kept),
      assignments: now.assignments.map(asBefore),
      strays: now.strays.map(asBefore),
    };
  }

  /** What the file says of this setting for the knob, if anything. */
  given(key: Key): string | undefined {
    const text = this.#textOf(key, this.#name);
    return text && meantText(text, SETTINGS[key].kind);
  }

  /** The same, or else the default. */
  present(key: Key): string | undefined {
    return this.given(key) ?? (SETTINGS[key] as Option).default;
  }

  had(key: Key): boolean {
    return variableIn(this.#before.values, key, this.#name) !== undefined;
  }

  /** `undefined` turns a setting off for this knob, and leaves it for the others. */
  set(key: Key, text: string | undefined): void {
    if (text === this.given(key)) return;
    const name = OF_THE_DAEMON.includes(key) ? "" : this.#name;
    const isShared = name && variableIn(this.#values, key, "");
    this.put(variableOf(key, name), text ? guarded(text) : isShared ? "none" : undefined);
  }

  /** Gives one variable its value, or comments it out. Throws if that would change another. */
  put(variable: string, value: string | undefined): void {
    const text = withSettings(this.text, new Map([[variable, value]]));
    const expected: Record<string, string | undefined> = { ...this.#values, [variable]: value };
    const { path, values } = fileAt(this.#before.path, text);
    if (Object.keys({ ...expected, ...values }).some((name) => values[name] !== expected[name])) {
      throw new InputError(
        `a quote or a backslash in ${path} would run on into ${variable}; mend that line first`,
      );
    }
    this.text = text;
  }

  /** The lines that go and come, with no password in them. */
  get changes(): string[] {
    const [before, after] = [this.#before.values, this.#values];
    const known = knownVariables(this.#names);
    const line = (sign: string, name: string, value?: string) =>
      value === undefined
        ? []
        : `${sign} ${
          known.has(name)
            ? lineOf(name, shown(value, known.get(name)!))
            : `line ${this.#before.lines[name]}`
        }`;
    return Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name])
      .flatMap((name) => [line("-", name, before[name]), line("+", name, after[name])].flat());
  }

  get #values(): Variables {
    return fileAt("", this.text).values;
  }

  get #names(): string[] {
    return knobNames(NO_FLAGS, {}, this.file);
  }

  #textOf(key: Key, name: string): string | undefined {
    const values = key === "volumeMax"
      ? withoutPositionLimits(this.#values, this.#names)
      : this.#values;
    const variable = variableIn(values, key, name);
    return variable && values[variable];
  }

  /** A new name can change what a variable means. Each knob then gets its old value as its own. */
  #add(name: string): void {
    const named = this.#names;
    const isInUse = KEYS.some((key) => this.given(key) !== undefined) &&
      name.toLowerCase() !== FIRST_KNOB;
    const others = named.length === 0 && isInUse ? [FIRST_KNOB] : named;
    const names = [...others, name];
    knownVariables(names);
    const keys = KEYS.filter((key) => !OF_THE_DAEMON.includes(key));
    const before = others.flatMap((knob) =>
      keys.map((key) => ({ knob, key, text: this.#textOf(key, named.length > 0 ? knob : "") }))
    );
    const ceiling = this.#textOf("volumeMax", "");

    this.put(variableOf("knobs"), names.join());
    if (ceiling !== this.#textOf("volumeMax", "")) {
      this.put(variableOf("volumeMax"), undefined);
      this.put(variableOf("volumeMax", name), ceiling);
    }
    for (const { knob, key, text } of before) {
      if (this.#textOf(key, knob) !== text) this.put(variableOf(key, knob), text);
    }
    this.#name = name;
    if (others.length > 0) { for (const key of NOT_SHARED) this.set(key, undefined); }
  }
}

/** A value that cannot be read may have a password anywhere in it, so none of it is shown. */
export function shown(value: string, kind: Kind<unknown>): string {
  const text = meantText(value, kind);
  const isReadable = (kind.read(text) !== undefined || text === "none") &&
    !/RENC_\w+\s*=/.test(text);
  return kind === PASSWORD || !isReadable ? "..." : withoutCredentials(text);
}

/** Reading takes one pair of quotes off a value, so a value that has those needs another pair. */
function guarded(text: string): string {
  const safe = [text, `"${text}"`, `'${text}'`].find((one) => one.trim() && unquoted(one) === text);
  if (safe) return safe;
  throw new InputError("a value cannot have both kinds of quote and be in quotes itself");
}
