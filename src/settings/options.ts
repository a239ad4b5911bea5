// Reads a table of options from flags, variables and a settings file, and says which of them wins.
import { InputError, nearest, quote } from "../errors.ts";
import { A_SETTING, type Assignment, type Statement } from "./file.ts";
import { COMMAND, type Kind } from "./values.ts";

export interface Option {
  readonly kind: Kind<unknown>;
  readonly default?: string;
  readonly help: string;
  /** The value can hold a password. No message shows it, and a command does not inherit it. */
  readonly isSecret?: boolean;
  /**
   * The setting says where something is, so a button inherits it. Any other setting says what a
   * knob does, and reaches a button only through the button's own variable.
   */
  readonly isPlace?: boolean;
}

export type Table = Readonly<Record<string, Option>>;

export type Values<T extends Table> = {
  readonly [Key in keyof T]: T[Key] extends { default: string }
    ? NonNullable<ReturnType<T[Key]["kind"]["read"]>>
    : ReturnType<T[Key]["kind"]["read"]>;
};

/** The text of each flag, as in `--min`. A switch alone is "1". */
export type Flags = ReadonlyMap<string, string | undefined>;

export type Variables = Readonly<Record<string, string>>;

/** What each variable sets. `knob` is "" for a variable that all knobs share. */
export type Known = ReadonlyMap<string, Option & { readonly key: string; readonly knob: string }>;

export interface SettingsFile {
  readonly path: string;
  readonly values: Variables;
  readonly assignments: readonly Assignment[];
  readonly strays: readonly Statement[];
}

export const NO_FILE: SettingsFile = { path: "", values: {}, assignments: [], strays: [] };

/** A variable in the settings file has a value that is not allowed. */
export class BadLine extends InputError {
  readonly variable: string;

  constructor(variable: string, message: string) {
    super(message);
    this.variable = variable;
  }
}

/** A variable's name for a message, with its file and line if it has one. */
export function placed(variable: string, { path, assignments }: SettingsFile): string {
  const line = assignments.findLast(({ name }) => name === variable)?.line;
  return line ? `${variable} in ${path}, line ${line},` : variable;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** For the key `step`, this is RENC_STEP, or RENC_BASS_STEP for the knob named bass. */
export function variableOf(key: string, knob = ""): string {
  const name = key.replace(/[A-Z]/g, "_$&").toUpperCase();
  if (knob) return `RENC_${knob.replaceAll("-", "_").toUpperCase()}_${name}`;
  return key === "logEnabled" ? name : `RENC_${name}`;
}

/** Throws if `text` is not allowed. The error repeats the text unless `isHidden`. */
export function readValue<T>(
  name: string,
  text: string | undefined,
  kind: Kind<T>,
  isHidden = false,
): T {
  if (text === undefined) throw new InputError(`${name} needs a value: ${kind.placeholder}`);
  const value = kind.read(text);
  if (value !== undefined) return value;
  const subject = isHidden ? name : `${name} is ${quote(text)}, but`;
  const hint = kind.hint?.(text);
  throw new InputError(`${subject} must be ${kind.allowed}${hint ? `; ${hint}` : ""}`);
}

/** A flag wins over a variable, a variable over the file, and the file over the default. */
export function readTable<T extends Table>(
  table: T,
  flags: Flags,
  env: Variables = {},
  knob = "",
  file = NO_FILE,
  known?: Known,
): Values<T> {
  function valueOf(key: string, option: Option): unknown {
    // A service has no flags, and starts sooner if their names are not worked out.
    const flag = flags.size > 0 && flagOf(key);
    if (flag && flags.has(flag)) {
      const text = flags.get(flag);
      if (meansDefault(text, option, false)) return defaultOf(option);
      return readValue(flag, text, option.kind, option.isSecret);
    }
    // A variable that only repeats its line counts as that line. So a shared one cannot override a
    // knob's own line, and messages give the line's number.
    const inEnv = variableIn(env, key, knob, known);
    const values = inEnv && env[inEnv] !== file.values[inEnv] ? env : file.values;
    const variable = variableIn(values, key, knob, known);
    if (!variable) return key === "logEnabled" ? false : defaultOf(option);
    // As in the original Node container, only 1 is on. Any other value is off, with no error.
    if (variable === "LOG_ENABLED") return values[variable] === "1";
    const isOwn = variable !== variableOf(key);
    if (values === env) return readVariable(variable, env[variable]!.trim(), option, isOwn);
    try {
      return readVariable(placed(variable, file), values[variable]!, option, isOwn);
    } catch (error) {
      throw new BadLine(variable, (error as Error).message);
    }
  }
  const entries = Object.entries(table).map(([key, option]) => [key, valueOf(key, option)]);
  return Object.fromEntries(entries);
}

/** The knob's own variable for `key` if that is set, or else the shared one. Empty means unset. */
export function variableIn(
  values: Variables,
  key: string,
  knob: string,
  known?: Known,
): string | undefined {
  return [variableOf(key, knob), variableOf(key)].find((name) =>
    name in values && unquoted(values[name]!.trim()) && (!known || known.get(name)?.key === key)
  );
}

function readVariable(name: string, given: string, option: Option, isOwn: boolean): unknown {
  const text = meantText(given, option.kind);
  // Later messages may show this value, and the second setting could be a password.
  if (A_SETTING.test(text) && !option.isSecret && option.kind !== COMMAND) {
    throw new InputError(`${name} must be ${option.kind.allowed}, with no second setting after it`);
  }
  if (meansDefault(text, option, isOwn)) return defaultOf(option);
  return readValue(name, text, option.kind, true);
}

/**
 * In a knob's own variable, `none` restores the default. In a flag or a shared variable, it unsets
 * a setting that has no default, unless "none" is a valid password or file name for that setting.
 */
function meansDefault(text: string | undefined, option: Option, isOwn: boolean): boolean {
  if (text?.toLowerCase() !== "none" || option.kind.hasNone) return false;
  return isOwn || (option.default === undefined && option.kind.read(text) === undefined);
}

function defaultOf({ kind, default: text }: Option): unknown {
  return text === undefined ? undefined : kind.read(text);
}

/** Removes one pair of quotes. Docker keeps them in the values of an env file. */
export function unquoted(text: string): string {
  const [, double, single] = text.trim().match(/^(?:"([^"]*)"|'([^']*)')$/) ?? [];
  return double ?? single ?? text;
}

/** Drops spaces and a comment, as in `5 # clk`, but only if the text is not valid with them. */
export function meantText(given: string, kind: Kind<unknown>): string {
  const text = unquoted(given);
  const uncommented = unquoted(text.slice(0, text.length - commentIn(text, kind).length)).trim();
  const isValid = (one: string) => kind.read(one) !== undefined || /^none$/i.test(one);
  return [text, text.trim(), uncommented].find(isValid) ?? text;
}

/** The end of `text` that may be a comment, with the spaces before it. */
export function commentIn(text: string, { isUrl }: Kind<unknown>): string {
  // A URL's password can have a #. It stands before the @, or in mid-word if the @ was forgotten.
  const rest = isUrl ? text.slice(text.lastIndexOf("@") + 1) : text;
  const at = rest.search(isUrl && text.includes("://") ? /\s#/ : /#/);
  return at < 0 ? "" : rest.slice(rest.slice(0, at).trimEnd().length);
}

/** The variables, without the byte-order mark or `export` that an env file can leave in a name. */
export function tidyNames(env: Record<string, string>): Record<string, string> {
  const tidied = (name: string) => name.trim().replace(/^export\s+/, "");
  const entries = Object.entries(env).map(([name, value]) => [tidied(name), value]);
  return { ...Object.fromEntries(entries), ...env };
}

export function suggest(given: string, known: string[]): string {
  const { word, likeness } = nearest(given, known);
  return likeness >= 0.3 ? `did you mean ${word}? ` : "";
}
