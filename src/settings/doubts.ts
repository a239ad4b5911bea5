// The lines and variables that may not be read as they were meant. No message has a value in it,
// because a password can be on any line that is damaged.
import { nearest, withoutCredentials } from "../errors.ts";
import type { Assignment, Entry } from "./file.ts";
import { type SettingsFile, unquoted, variableOf, type Variables } from "./options.ts";
import { settingAtStartOf, settingLike } from "./spelling.ts";
import { COMMAND, type Kind } from "./values.ts";

export interface Doubt {
  readonly message: string;
  /** The line, if all of it is ignored. */
  readonly ignored?: Entry;
  /** It was probably meant to set this ceiling. `percent` is the least that it can have meant. */
  readonly ceiling?: { readonly variable: string; readonly percent: number };
}

/** Each variable that means something, with its kind. */
export type Known = ReadonlyMap<string, Kind<unknown>>;

const CEILING = /VOL[A-Z]*[\W_]*(MAX|LIMIT|CEIL)|MAX[A-Z]*[\W_]*VOL/i;
const SLIPS = {
  "open quote": "has a quote that is not closed; add one at the end of the value",
  cut:
    "ends with its line, though its backslash or quote takes in a line that looks like a setting",
  "runs on": "takes in a line that looks like a setting; look for a backslash or a quote too many",
};

export function doubtsIn(file: SettingsFile, env: Variables, known: Known): Doubt[] {
  const names = [...known.keys()];
  const command = file.assignments.filter(({ name }) => name.endsWith("EXEC")).map(({ value }) =>
    value
  ).join(" ");
  const usedByCommand = new Set(command.match(/(?<=\$\{?)\w+/g));

  function ignored(subject: string, text: string, meant?: string, entry?: Entry): Doubt {
    // By its letters alone, MIN would pass for MAX.
    const variable = /VOL\w*MIN/i.test(text) ? variableOf("volumeFloor") : meant;
    const ceiling = ceilingIn(text, variable);
    const spelling = ceiling?.variable ?? variable;
    const hint = spelling
      ? `did you mean ${spelling}${entry && !("name" in entry) ? "=VALUE" : ""}? `
      : "";
    return { message: `${subject} and is ignored; ${hint}see --help`, ignored: entry, ceiling };
  }

  function ofLine(entry: Entry | Assignment): Doubt | undefined {
    const where = `${file.path}, line ${entry.line},`;
    if (!("name" in entry) || !/^[a-z_]\w*$/i.test(entry.name) || entry.name === "Environment") {
      const stray = { line: entry.line, from: entry.from, to: entry.to, text: entry.text };
      return ignored(
        `${where} is not NAME=value`,
        entry.text,
        settingAtStartOf(entry.text, names),
        stray,
      );
    }
    const { name, text, typed, slip } = entry;
    const kind = known.get(name);
    const isOurs = /^RENC/i.test(name);
    // Any other name may be a part of a password.
    const subject = kind || (/^RENC_[A-Z_]+$/.test(name) && !/PASS/.test(name))
      ? `${name} in ${where}`
      : where;
    if (!kind && (isOurs || !usedByCommand.has(name))) {
      const meant = settingLike(name, names) ?? (isOurs ? nearestOf(name, names) : undefined);
      if (isOurs || meant || CEILING.test(name)) {
        return ignored(`${subject} is not a setting`, text, meant, entry);
      }
    }
    const uncommented = typed.replace(/#.*/g, "");
    const [takenCeiling] = uncommented.match(/(?<![${]\w*)\w*VOLUME_MAX.*/i) ?? [];
    const ceiling = takenCeiling === undefined ? undefined : ceilingIn(takenCeiling);
    const takesSetting = ceiling || (kind !== COMMAND && /RENC_\w+\s*=/.test(uncommented));
    const fault = (slip && SLIPS[slip]) ||
      (takesSetting && "takes in what looks like another setting") ||
      (kind && faultInValue(entry, kind));
    return fault ? { message: `${subject} ${fault}`, ceiling } : undefined;
  }

  const lines = [...file.assignments, ...file.strays].sort((a, b) => a.line - b.line);
  const variables = Object.keys(env).filter((name) =>
    /^RENC_/i.test(name) && !known.has(name.trim())
  );
  const log = env.LOG_ENABLED ?? "";
  return [
    ...lines.flatMap((entry) => ofLine(entry) ?? []),
    ...variables.map((name) => {
      const meant = settingLike(name, names) ?? nearestOf(name, names);
      return ignored(`${withoutCredentials(name)} is not a setting`, `${name}=${env[name]}`, meant);
    }),
    ...log !== "1" && unquoted(log).trim() === "1"
      ? [{ message: "LOG_ENABLED must be exactly 1, with no quotes or spaces, so the log is off" }]
      : [],
  ];
}

/** What is odd in a value that is taken as it stands. */
function faultInValue({ name, value, typed }: Assignment, kind: Kind<unknown>): string | undefined {
  if (name === "LOG_ENABLED") {
    return /^(1|0|false|no|off|)$/i.test(value)
      ? undefined
      : "leaves the log off; did you mean LOG_ENABLED=1?";
  }
  if (kind.read(unquoted(value)) === undefined) return undefined;
  const [, quoted, bare = ""] = typed.match(/^\s*('[^']*'|"(?:\\.|[^"\\])*")?(.*)/s)!;
  const remedy = "put the whole value in single quotes";
  if (/\s#/.test(bare)) {
    return `has a # and what follows as a part of its value; move a comment to a line of its own, or ${remedy}`;
  }
  if (quoted && /^\s+\S/.test(bare)) return `loses its quotes and the space after them; ${remedy}`;
  if (/\\[^\s\\"'`$#]/.test(bare)) return `loses a backslash; ${remedy}`;
  if (!quoted && kind !== COMMAND && /^\s*[“‘„].*[”’“]\s*$|^[^"']*["']\s*$/.test(bare)) {
    return `has a quote as a part of its value; if that is meant, ${remedy}`;
  }
}

/** `meant` is the setting that the line's name is like. */
function ceilingIn(text: string, meant?: string): Doubt["ceiling"] {
  const uncommented = text.replace(/#.*/s, "");
  const name = uncommented.split("=", uncommented.startsWith("Environment") ? 2 : 1).join();
  const isNamed = meant?.endsWith("VOLUME_MAX");
  if (!isNamed && !CEILING.test(name)) return undefined;
  const numbers = uncommented.slice(uncommented.indexOf("=") + 1).match(/\d+/g)?.map(Number) ?? [];
  const least = Math.min(...numbers.slice(0, 99));
  return {
    variable: isNamed ? meant! : variableOf("volumeMax"),
    percent: least <= 100 ? least : 0,
  };
}

/** A looser guess, for a name that has our prefix. It is too loose to make a line a ceiling. */
function nearestOf(name: string, known: string[]): string | undefined {
  const { word, likeness } = nearest(name, known.filter((one) => !one.endsWith("VOLUME_MAX")));
  return likeness >= 0.3 ? word : undefined;
}
