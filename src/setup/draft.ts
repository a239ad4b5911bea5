// The text of the settings file as `setup` will write it. Nothing here touches the disk.
//
// A draft is for one knob or button. If that has a name, a change goes into its own variable
// (RENC_BASS_STEP), so that the others keep what the shared one (RENC_STEP) gives them.
import { ifValid, InputError } from "../errors.ts";
import { type Doubt, doubtsIn } from "../settings/doubts.ts";
import { edited, lineOf, type Statement, withSetting } from "../settings/file.ts";
import {
  chooseKnob,
  type KnobSettings,
  knownVariables,
  namesIn,
  readKnobs,
} from "../settings/knobs.ts";
import { fileAt } from "../settings/load.ts";
import {
  type Flags,
  type Known,
  meantText,
  type Option,
  type SettingsFile,
  unquoted,
  variableIn,
  variableOf,
} from "../settings/options.ts";
import { type Key, OF_THE_DAEMON, SETTINGS } from "../settings/table.ts";
import { commentOf, holdsPassword, loginKeysOf, shown } from "./logins.ts";

/** The name that an unnamed knob gets when a second knob is added. */
const FIRST_KNOB = "main";
/** Two knobs must differ in these, so a new knob does not inherit them. */
const NOT_SHARED: Key[] = ["stateFile", "controlPort", "mqttTopic"];
const KNOB_KEYS = (Object.keys(SETTINGS) as Key[]).filter((key) => !OF_THE_DAEMON.includes(key));
const NO_FLAGS: Flags = new Map();

/** The text of a settings file, with the knobs and buttons that it names. */
class Version {
  /** It has the line numbers that the user sees on the disk. A new line has 0. */
  file!: SettingsFile;
  names!: string[];
  buttons!: string[];
  known!: Known;
  #text!: string;
  readonly #first: SettingsFile;

  constructor(path: string, text: string) {
    this.#first = fileAt(path, text);
    this.text = text;
  }

  get text(): string {
    return this.#text;
  }

  set text(text: string) {
    const [old, now] = [this.#first, fileAt(this.#first.path, text)];
    // Lines can have the same text, so each text has a stack of lines, with the first on top.
    const oldLines = Map.groupBy([...old.assignments, ...old.strays].reverse(), ({ text }) => text);
    const renumbered = <T extends Statement>(all: readonly T[]) =>
      all.map((one) => ({ ...one, line: oldLines.get(one.text)?.pop()?.line ?? 0 }));
    const file = {
      ...now,
      assignments: renumbered(now.assignments),
      strays: renumbered(now.strays),
    };
    ({ knobs: this.names, buttons: this.buttons } = namesIn(NO_FLAGS, {}, file));
    [this.#text, this.file, this.known] = [text, file, knownVariables(this.names, this.buttons)];
  }

  /** Throws an `InputError` if the daemon would refuse the file. */
  get knobs(): KnobSettings[] {
    return readKnobs(NO_FLAGS, {}, this.file);
  }

  /** The value of the knob's own variable, or else of the shared one, as it stands in the file. */
  valueOf(key: Key, knob: string): string | undefined {
    const variable = variableIn(this.file.values, key, knob, this.known);
    if (variable === variableOf(key) && !this.inherits(key, knob)) return undefined;
    return variable && this.file.values[variable];
  }

  /** The same without a comment. It is `undefined` if the knob's own `none` restores the default. */
  given(key: Key, knob: string): string | undefined {
    const { kind }: Option = SETTINGS[key];
    const value = this.valueOf(key, knob);
    const text = value && meantText(value, kind);
    const isOwn = variableIn(this.file.values, key, knob, this.known) !== variableOf(key);
    return isOwn && !kind.hasNone && text?.toLowerCase() === "none" ? undefined : text;
  }

  inherits(key: Key, knob: string): boolean {
    return !this.buttons.includes(knob) || "isPlace" in SETTINGS[key];
  }

  /** The variables that the logins come from. A button may find MPD in the shared volume. */
  get loginVariables(): string[] {
    return (ifValid(() => this.knobs) ?? []).flatMap((knob) =>
      loginKeysOf(knob).flatMap((key) =>
        variableIn(this.file.values, key, knob.name, this.known) ??
          (knob.isButton && key === "mpd" && knob.mpd ? variableOf("volume") : [])
      )
    );
  }
}

export class Draft extends Version {
  /** The knob that is being set up, or "" if the file has one unnamed knob. */
  readonly name: string;
  /** True if it is added beside other knobs. A new button always is. */
  readonly isNewKnob: boolean = false;
  readonly isButton: boolean;
  readonly #onDisk: Version;

  /** `name` chooses a knob or button of the file, or adds one. The file may still have bad lines. */
  constructor(path: string, text: string, name?: string, isButton = false) {
    super(path, text);
    [this.#onDisk, this.isButton] = [new Version(path, text), isButton];
    const { names, buttons } = this;
    const isNamed = (one: string) => one.toLowerCase() === name?.toLowerCase();
    if ((isButton ? names : buttons).some(isNamed)) {
      const kind = isButton ? "knob" : "button";
      throw new InputError(`${name} is a ${kind}; use --${kind} ${name}, or another name`);
    }
    const known = (isButton ? buttons : names).find(isNamed);
    const knobs = (names.length > 0 ? names : [""]).map((name) => ({ name }));
    this.name = known ?? name ?? chooseKnob(knobs, undefined).name;
    if (known || name === undefined) return;
    if (isButton) this.#addTo("buttons", buttons);
    else this.#addKnob();
    this.isNewKnob = isButton || this.names.length > 1;
  }

  get knob(): KnobSettings {
    const knob = this.knobs.find(({ name }) => name === this.name);
    if (knob) return knob;
    throw new InputError("the knob's three pins are none; to set up a button, use --button NAME");
  }

  /** The knobs and buttons on the disk, or those of the draft if the file needed mending. */
  get knobsBefore(): KnobSettings[] {
    return ifValid(() => this.#onDisk.knobs) ?? this.knobs;
  }

  get wasBlank(): boolean {
    return !Object.keys(this.#onDisk.file.values).some((name) => name.startsWith("RENC_"));
  }

  get doubts(): Doubt[] {
    return doubtsIn(this.file, {}, this.known);
  }

  /** What the draft says about this setting of the knob, if anything. */
  override given(key: Key, knob = this.name): string | undefined {
    return super.given(key, knob);
  }

  /** The same, or else the default. */
  present(key: Key): string | undefined {
    const hasNoPin = this.isButton && key.endsWith("GpioPin");
    return this.given(key) ?? (hasNoPin ? "none" : (SETTINGS[key] as Option).default);
  }

  /** What `present` was before any change. For a new knob, that is what it inherits. */
  original(key: Key): string | undefined {
    return this.#onDisk.given(key, this.name) ?? (SETTINGS[key] as Option).default;
  }

  /** Whether the knob existed and had this setting before `setup` began. */
  had(key: Key): boolean {
    const text = this.#onDisk.given(key, this.name);
    return !this.isNewKnob && text !== undefined && text !== "none";
  }

  /** Changes a setting of this knob alone. `undefined` restores the default. */
  set(key: Key, text: string | undefined): void {
    if (text === this.given(key)) return;
    const knob = OF_THE_DAEMON.includes(key) ? "" : this.name;
    const wouldInherit = knob && this.inherits(key, knob) && this.valueOf(key, "");
    if (text) return this.setFor(knob, key, quotedIfNeeded(text));
    if (!wouldInherit) return this.setFor(knob, key, undefined);
    // `none` restores the default, unless it has a meaning of its own, as in RENC_MUTE_ON=none.
    if (!(SETTINGS[key] as Option).kind.hasNone) return this.setFor(knob, key, "none");
    // Here `none` cannot restore the default. Give every other knob its own copy of the value, and
    // remove both the shared variable and this knob's.
    const others = this.names.filter((name) => name !== knob);
    for (const other of others) this.setFor(other, key, this.valueOf(key, other));
    for (const name of ["", knob]) this.put(variableOf(key, name), undefined);
  }

  /** Writes a setting for one knob, or for all knobs that lack their own if `knob` is "". */
  setFor(knob: string, key: Key, value: string | undefined): void {
    const variable = variableOf(key, knob);
    const owner = this.known.get(variable)!;
    if (owner.key === key) return this.put(variable, value);
    // The variable means something else, as RENC_VOLUME_MAX does if a knob is named volume.
    if (knob) {
      throw new InputError(`${variable} belongs to the knob ${owner.knob}; rename that knob`);
    }
    const names = [...this.names, ...this.buttons].filter((name) => this.inherits(key, name));
    for (const name of names) this.setFor(name, key, this.valueOf(key, name) ?? value);
  }

  /** Turns off the logins that were in use, and that no knob uses any more. */
  dropUnusedLogins(): void {
    const inUse = this.loginVariables;
    for (const variable of this.#onDisk.loginVariables) {
      const option = this.known.get(variable)!;
      const value = this.file.values[variable];
      // An address with no password in it is no login.
      const isLogin = value && (!option.kind.isUrl || holdsPassword(value, option));
      const mayChange = !this.isButton || option.knob === this.name;
      if (isLogin && mayChange && !inUse.includes(variable)) this.put(variable, undefined);
    }
  }

  /** Gives one variable its value, or comments it out. Throws if that would change another. */
  put(variable: string, value: string | undefined): void {
    const option = this.known.get(variable);
    const text = option
      ? rewritten(this, variable, value, option)
      : withSetting(this.text, variable, value);
    const file = fileAt(this.file.path, text);
    const { values } = this.file;
    // The new value may be followed by the old line's comment.
    const isRight = (name: string) =>
      name === variable && value !== undefined
        ? file.values[name]?.startsWith(value)
        : file.values[name] === (name === variable ? undefined : values[name]);
    if (![variable, ...Object.keys({ ...values, ...file.values })].every(isRight)) {
      throw new InputError(
        `a stray quote or backslash in ${file.path} would swallow ${variable}; fix that first`,
      );
    }
    this.text = text;
  }

  /** The lines that are removed (-) and added (+), with no password in them. */
  get changes(): string[] {
    const [old, now] = [this.#onDisk.file, this.file];
    const describe = (name: string, value: string) => {
      const option = this.known.get(name);
      if (option) return lineOf(name, shown(value, option));
      return `line ${old.assignments.findLast((one) => one.name === name)!.line}`;
    };
    return Object.keys({ ...old.values, ...now.values }).flatMap((name) => {
      const [before, after] = [old.values[name], now.values[name]];
      if (before === after) return [];
      const removed = before === undefined ? [] : [`- ${describe(name, before)}`];
      return after === undefined ? removed : [...removed, `+ ${describe(name, after)}`];
    });
  }

  /** Adds the knob to RENC_KNOBS, in such a way that every other knob keeps its settings. */
  #addKnob(): void {
    const old = this.#onDisk;
    const hasUnnamedKnob = old.names.length === 0 && this.name.toLowerCase() !== FIRST_KNOB &&
      (old.buttons.length > 0 || KNOB_KEYS.some((key) => old.valueOf(key, "")));
    const others = hasUnnamedKnob ? [FIRST_KNOB] : old.names;
    this.#addTo("knobs", others);
    // The unnamed knob is now called main, so a stray RENC_MAIN_STEP=5 would start to apply.
    // Overwrite or remove such lines. A stray maximum volume stays: it counted as a damaged line,
    // so it was already limiting the volume.
    for (const key of hasUnnamedKnob ? KNOB_KEYS.filter((key) => key !== "volumeMax") : []) {
      const value = old.valueOf(key, "");
      if (this.valueOf(key, FIRST_KNOB) !== value) this.setFor(FIRST_KNOB, key, value);
    }
    for (const key of others.length > 0 ? NOT_SHARED : []) this.set(key, undefined);
  }

  #addTo(list: "knobs" | "buttons", others: string[]): void {
    this.put(variableOf(list), [...others, this.name].join());
    // With a new knob named volume, RENC_VOLUME_MAX=80 would become that knob's highest position.
    for (const [variable, { key, knob }] of this.#onDisk.known) {
      const value = this.#onDisk.file.values[variable];
      if (!value || this.known.get(variable)!.key === key) continue;
      this.put(variable, undefined);
      this.setFor(knob, key as Key, value);
    }
  }
}

/** As `withSetting`, but the line's comment stays, and an old password does not. */
function rewritten(
  { text, file }: Version,
  variable: string,
  value: string | undefined,
  option: Option,
): string {
  // A line with a bad value is kept whole, so that the user can mend it.
  const logins = file.assignments.filter(({ name, value }) =>
    name === variable && option.isSecret && holdsPassword(value, option) &&
    option.kind.read(meantText(value, option.kind)) !== undefined
  );
  const emptied = edited(text, logins, (old) => `${variable}=${commentOf(old, option)}`);
  return withSetting(emptied, variable, value, (line, old) => {
    const comment = commentOf(old, option);
    // If the comment would be read as part of the new value, it goes on the line above.
    const joined = fileAt("", line + comment).values[variable]!;
    if (!comment || meantText(joined, option.kind) === value) return line + comment;
    return comment.trim() + (text.includes("\r\n") ? "\r\n" : "\n") + line;
  });
}

/**
 * Reading strips one pair of quotes. So add a pair if the value is itself in quotes, or is only
 * spaces.
 */
function quotedIfNeeded(text: string): string {
  const safe = [text, `"${text}"`, `'${text}'`].find((one) => one.trim() && unquoted(one) === text);
  if (safe) return safe;
  throw new InputError("a value cannot have both kinds of quote and be in quotes itself");
}
