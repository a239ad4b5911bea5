// Finds the lines and variables that are probably not read as the user meant.
//
// A line is damaged if it is not NAME=value, if its name is a near miss of one of ours, if it
// leaves a quote open, or if it runs on into another setting. A damaged line that mentions
// VOLUME_MAX still limits the volume. No message repeats a line's text, because any line may hold a
// password.
import { type Assignment, parseSettings, type Statement } from "./file.ts";
import {
  type Known,
  meantText,
  type SettingsFile,
  suggest,
  unquoted,
  variableOf,
  type Variables,
} from "./options.ts";
import { nearMissOf, spellsVolumeMax } from "./spelling.ts";
import { COMMAND, type Kind, PERCENT } from "./values.ts";

export interface Doubt {
  readonly message: string;
  /** The line, if all of it is ignored. */
  readonly ignored?: Statement;
  /** The maximum volumes that a damaged line was probably meant to set. */
  readonly ceilings: readonly Ceiling[];
}

/** `knob` is "" if the maximum is for all knobs. */
export type Ceiling = { readonly knob: string; readonly percent: number };

const DAMAGE = {
  "open quote": "has a quote that is not closed; add one at the end of the value",
  "cut short": "has a stray backslash or quote, so only this line was read",
  "second setting": "has a second setting in its value; put each setting on its own line",
  "swallowed ceiling": "runs on into a line that is a setting; look for a stray quote or backslash",
};
/** A name or a number is looked for within this many characters, so that a huge line is quick. */
const REACH = 99;
/** Each word, with the word after it. */
const WORD_PAIRS = /([a-z]+)(?=[\W_]*([a-z]*))/gi;

export function doubtsIn(file: SettingsFile, env: Variables, known: Known): Doubt[] {
  const variables = [...known.keys()];
  const commands = file.assignments.filter(({ name }) => known.get(name)?.kind === COMMAND);
  const usedByCommands = new Set(commands.flatMap(({ value }) => value.match(/(?<=\$\{?)\w+/g)));

  function ignoredLine(where: string, problem: string, text: string, ignored?: Statement): Doubt {
    // The name starts at "RENC" in `Environment=RENC_STEP=2`, or else at the start of the line.
    const name = text.slice(0, REACH).replace(/^.*?(?=RENC)/i, "").split(/[=:]/)[0]!;
    const ceilings = ceilingsIn(text, known);
    // RENC_VOL_MAX looks most like RENC_MAX, but that advice would lose the maximum volume.
    const ceilingMeant = ceilings[0] && variableOf("volumeMax", ceilings[0].knob);
    const meant = nearMissOf(name, variables) ?? ceilingMeant;
    // For RENC_JAZZ_PLAYER, suggesting RENC_PLAYER would change every knob.
    const [, prefix = "", rest] = name.match(/^(RENC_[^_]+_)(.*)/) ?? [];
    const isUnlisted = known.has(`RENC_${rest}`) &&
      !variables.some((one) => one.startsWith(prefix));
    const hint = isUnlisted && !meant
      ? "if it is for a knob or button, add that name to RENC_KNOBS or RENC_BUTTONS; "
      : suggest(meant ?? name.replace(/VOLUME_MIN/i, "VOLUME_FLOOR"), variables);
    const message = `${where} ${problem} and is ignored; ${hint}see --help`;
    return { message, ignored, ceilings };
  }

  function doubtAbout(statement: Statement | Assignment): Doubt | undefined {
    const where = `${file.path}, line ${statement.line},`;
    if (!("name" in statement) || statement.name === "Environment") {
      return ignoredLine(where, "is not NAME=value", statement.text, statement);
    }
    const { name, text, damage } = statement;
    const kind = known.get(name)?.kind;
    const isMisspelt = !kind &&
      (/^RENC_/i.test(name) || (!usedByCommands.has(name) && nearMissOf(name, variables)));
    if (isMisspelt) return ignoredLine(where, "is not a setting", text, statement);
    const ceilings = ceilingsIn(damage ? text : swallowedCeilings(text), known);
    const fault = damage ?? (ceilings.length > 0 && "swallowed ceiling");
    const problem = fault ? DAMAGE[fault] : kind && surpriseIn(statement, kind);
    if (!problem) return undefined;
    const message = `${kind ? `${name} in ` : ""}${where} ${problem}`;
    return { message, ceilings };
  }

  const statements = [...file.assignments, ...file.strays].sort((a, b) => a.line - b.line);
  const doubts = statements.flatMap((statement) => doubtAbout(statement) ?? []);
  for (const [name, value] of Object.entries(env)) {
    if (value === file.values[name]) continue;
    if (name === "LOG_ENABLED" && value !== "1" && unquoted(value).trim() === "1") {
      const message = "LOG_ENABLED must be exactly 1, with no quotes or spaces, so the log is off";
      doubts.push({ message, ceilings: [] });
    } else if (/^RENC_/i.test(name) && !known.has(name.trim())) {
      // If a line of Docker's env file lacks its "=", the name can have a password in it.
      const where = /^([A-Z\d_]+|[a-z\d_]+)$/.test(name) ? name : "a RENC_ variable";
      doubts.push(ignoredLine(where, "is not a setting", `${name}=${value}`));
    }
  }
  return doubts;
}

/** Says why a valid value may differ from what the user expects, as in `secret # broker`. */
function surpriseIn(assignment: Assignment, kind: Kind<unknown>): string | undefined {
  const { name, value, isQuoted, unquotedPart } = assignment;
  if (name === "LOG_ENABLED" && !/^(1|0|false|no|off|)$/i.test(value)) {
    return "leaves the log off; did you mean LOG_ENABLED=1?";
  }
  if (kind.read(unquoted(value)) === undefined) return undefined;
  const remedy = "put the whole value in single quotes";
  if (/\s#/.test(unquotedPart)) {
    return `has a # as part of its value; move the comment to its own line, or ${remedy}`;
  }
  if (isQuoted && /^\s+\S/.test(unquotedPart)) {
    return `has text after its closing quote, and the space before that text is dropped; ${remedy}`;
  }
  // A backslash before an ordinary character, as in `pa\ss`, was probably not meant as an escape.
  if (/\\[^\s\\"'`$#]/.test(unquotedPart)) return `loses a backslash; ${remedy}`;
  if (kind !== COMMAND && /["'”’“]$/.test(unquotedPart.trimEnd())) {
    return `has a quote as part of its value; if that is intended, ${remedy}`;
  }
}

/**
 * The later lines of a value that would set a maximum volume if they stood alone. A stray quote can
 * pair up with one far below it, and the result looks like a valid command of several lines.
 */
function swallowedCeilings(text: string): string {
  const { assignments, strays } = parseSettings(text.replace(/.*/, ""));
  // A line such as `fi` shows that the lines above it are really a script. After an open quote it
  // shows nothing, because it may belong to that value.
  const hasOpenQuote = assignments.some(({ damage }) => damage === "open quote");
  const scriptEnd = hasOpenQuote ? 0 : strays.at(-1)?.line ?? 0;
  return assignments.filter(({ name, value, line }) =>
    line > scriptEnd && /^RENC_\w*VOLUME_MAX$/.test(name) &&
    PERCENT.read(meantText(value, PERCENT)) !== undefined
  ).map(({ text }) => text).join("\n");
}

/**
 * For each mention of VOLUME_MAX in a damaged line, the next number is the maximum. If there is no
 * number up to 100, the maximum is 0.
 */
function ceilingsIn(text: string, known: Known): Ceiling[] {
  const mentions = [...text.matchAll(WORD_PAIRS)].filter(([, a, b]) => spellsVolumeMax(a!, b!));
  return mentions.map(({ index }) => {
    const number = Number(text.slice(index, index + REACH).match(/\d+/)?.[0]);
    // In RENC_BASS_VOLUME_MAXX, the text before the mention names the knob.
    const prefix = text.slice(Math.max(0, index - REACH), index).match(/\w*$/)![0].toUpperCase();
    const meant = known.get(`${prefix}VOLUME_MAX`);
    return {
      knob: meant?.key === "volumeMax" ? meant.knob : "",
      percent: number <= 100 ? number : 0,
    };
  });
}
