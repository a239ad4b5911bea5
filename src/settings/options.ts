// Reads a table of options from flags, variables and a settings file, and says which of them wins.
import { InputError, nearest, quote } from "../errors.ts";
import type { Assignment, Entry } from "./file.ts";
import type { Kind } from "./values.ts";

export interface Option {
  readonly kind: Kind<unknown>;
  readonly default?: string;
  readonly help: string;
  /** The settings that would win over a login in this text. `setup` turns them off. */
  readonly beatenBy?: (text: string) => string[];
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

export interface SettingsFile {
  readonly path: string;
  readonly values: Variables;
  /** The number of each variable's line. */
  readonly lines: Readonly<Record<string, number>>;
  readonly assignments: readonly Assignment[];
  readonly strays: readonly Entry[];
}

export const NO_FILE: SettingsFile = {
  path: "",
  values: {},
  lines: {},
  assignments: [],
  strays: [],
};

/** A variable in the settings file has a value that is not allowed. */
export class BadLine extends InputError {
  readonly variable: string;

  constructor(variable: string, message: string) {
    super(message);
    this.variable = variable;
  }
}

/** A variable's name, with its place if it is in the file. */
export function placed(variable: string, { path, lines }: SettingsFile): string {
  return lines[variable] ? `${variable} in ${path}, line ${lines[variable]},` : variable;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** The variable of an option: the shared one, or the one of the knob with this name. */
export function variableOf(key: string, knob = ""): string {
  const name = key.replace(/[A-Z]/g, "_$&").toUpperCase();
  if (knob) return `RENC_${knob.replaceAll("-", "_").toUpperCase()}_${name}`;
  return key === "logEnabled" ? name : `RENC_${name}`;
}

export function readValue<T>(name: string, text: string | undefined, kind: Kind<T>): T {
  if (text === undefined) throw new InputError(`${name} needs a value: ${kind.placeholder}`);
  const value = kind.read(text);
  if (value !== undefined) return value;
  const hint = kind.hint?.(text);
  if (kind.isSecret || /[\r\n]/.test(text)) throw new InputError(`${name} must be ${kind.allowed}`);
  throw new InputError(
    `${name} is ${quote(text)}, but must be ${kind.allowed}${hint ? `; ${hint}` : ""}`,
  );
}

/**
 * The flag wins, then a variable, the file, and the default. Among the variables, and within the
 * file, the knob's own wins over the shared one. Empty is unset.
 */
export function readTable<T extends Table>(
  table: T,
  flags: Flags,
  env: Variables = {},
  knob = "",
  file = NO_FILE,
): Values<T> {
  function valueOf(key: string, option: Option): unknown {
    // A service has no flags, and starts sooner if their names are not worked out.
    const flag = flags.size > 0 && flagOf(key);
    if (flag && flags.has(flag)) return readOption(flag, flags.get(flag), option, false);
    for (const values of [env, file.values]) {
      const variable = variableIn(values, key, knob);
      if (!variable) continue;
      // As in the original block, exactly 1 is on. Any other value is off, and is no error.
      if (variable === "LOG_ENABLED") return values[variable] === "1";
      const name = values === env ? variable : placed(variable, file);
      try {
        const text = meantText(
          values === env ? values[variable]!.trim() : values[variable]!,
          option.kind,
        );
        if (holdsSetting(text, option.kind)) {
          throw new InputError(
            `${name} has a second setting in its value; give each a line of its own`,
          );
        }
        return readOption(name, text, option, variable !== variableOf(key));
      } catch (error) {
        throw values === env ? error : new BadLine(variable, (error as Error).message);
      }
    }
    return key === "logEnabled" ? false : defaultOf(option);
  }
  const entries = Object.entries(table).map(([key, option]) => [key, valueOf(key, option)]);
  return Object.fromEntries(entries);
}

/** The variable that sets an option for this knob, if any does. */
export function variableIn(values: Variables, key: string, knob: string): string | undefined {
  const names = knob ? [variableOf(key, knob), variableOf(key)] : [variableOf(key)];
  return names.find((name) => name in values && unquoted(values[name]!.trim()));
}

/**
 * In a knob's own variable, `none` undoes any shared setting. Elsewhere it turns off a setting that
 * is off by default, unless it is a possible value there, as for a password or a file's name.
 */
function readOption(
  name: string,
  text: string | undefined,
  option: Option,
  isOwn: boolean,
): unknown {
  const { kind } = option;
  if (text?.toLowerCase() === "none" && !kind.hasNone) {
    const isOff = option.default === undefined && kind.read(text) === undefined;
    if (isOwn || isOff) return defaultOf(option);
  }
  return readValue(name, text, kind);
}

function defaultOf({ kind, default: text }: Option): unknown {
  return text === undefined ? undefined : kind.read(text);
}

/** Docker passes an env file on as it is, with the quotes that a shell would have taken off. */
export function unquoted(text: string): string {
  const [, double, single] = text.trim().match(/^(?:"([^"]*)"|'([^']*)')$/) ?? [];
  return double ?? single ?? text;
}

/**
 * A variable's text, without the spaces or the comment that keep it from being read. Text that can
 * be read as it stands stays so, because it may be meant.
 */
export function meantText(given: string, kind: Kind<unknown>): string {
  const text = unquoted(given);
  // With an @ after it, a # is a part of a URL's password.
  const uncommented = unquoted(text.replace(/#[^@]*$/, "")).trim();
  return [text, text.trim(), uncommented].find((one) =>
    kind.read(one) !== undefined || /^none$/i.test(one)
  ) ?? text;
}

const SECOND_SETTING =
  /RENC_\w+\s*=|PASSWORD\s*[=:]|RENC_MQTT_PASSWORD[^./]|(?<!^mpd|^mqtts?):\/\/.*@/i;

/** Such a value comes of two lines that were joined. Messages would show it, password and all. */
function holdsSetting(text: string, kind: Kind<unknown>): boolean {
  return (kind.secondSetting ?? SECOND_SETTING).test(text);
}

/** The variables, without the byte-order mark or `export` that an env file can leave in a name. */
export function tidyNames(env: Record<string, string>): Record<string, string> {
  const tidy = Object.entries(env).map((
    [name, value],
  ) => [name.trim().replace(/^export\s+/, ""), value]);
  return { ...Object.fromEntries(tidy), ...env };
}

export function suggest(given: string, known: string[]): string {
  const { word, likeness } = nearest(given, known);
  return likeness >= 0.3 ? `did you mean ${word}? ` : "";
}
