// Parses and edits the text of a settings file. Its lines are NAME=value, quoted as in systemd's
// EnvironmentFile, except that a stray quote or backslash cannot swallow the settings below it.

/** A line that is neither empty nor a comment. A quote or a backslash can make it several lines. */
export interface Statement {
  readonly line: number;
  readonly text: string;
  /** Where `text` starts in the file. */
  readonly from: number;
}

export interface Assignment extends Statement {
  readonly name: string;
  readonly value: string;
  readonly damage?: "open quote" | "cut short" | "second setting";
  /** Whether the value starts with a quote, and the part of it that is outside all quotes. */
  readonly isQuoted: boolean;
  readonly unquotedPart: string;
}

/**
 * A comment, or `NAME=` with an optional `export`, or any other line. A byte-order mark counts as
 * white space, so it never starts a statement.
 */
const STATEMENT_START = /(?<comment>[#;].*)|(?:export[ \t]+)?(?<name>[A-Za-z_]\w*)[ \t]*=|\S.*/g;
/**
 * `'text'` or `"text"`. Between double quotes, a backslash escapes the next character. The group
 * `closed` is the closing quote, and is empty if the file ends first.
 */
const QUOTED_PART = /[ \t]*(?:'(?<single>[^']*)|"(?<double>(?:\\.?|[^"\\])*))(?<closed>['"]?)/ys;
/** The rest of the line, and of the next line too after a backslash. */
const UNQUOTED_PART = /(?:\\.|[^\\\r\n])*/ys;
/** The start of one of our settings, such as `RENC_STEP=`. */
export const A_SETTING = /RENC_\w{1,99}[ \t]*=/;
/** A last line that holds only one of our settings, with a value of one word and perhaps a comment. */
const ENDS_IN_SETTING = /[\r\n]\s*(export\s+)?RENC_\w+[ \t]*=[ \t]*(\S+([ \t]+#.*)?)?$/;
/**
 * An open quote makes the parser scan ahead and come back. To keep a huge bad file quick, every
 * value is limited to one line after this many damaged values.
 */
const MAX_REREADS = 20;

/** `strays` are the statements that are not NAME=value. */
export function parseSettings(text: string): { assignments: Assignment[]; strays: Statement[] } {
  const assignments: Assignment[] = [];
  const strays: Statement[] = [];
  const start = new RegExp(STATEMENT_START);
  let [line, previous, rereads] = [1, 0, 0];
  for (let found; (found = start.exec(text));) {
    const { index: from, groups: { comment, name } = {} } = found;
    line += text.slice(previous, from).split(/\r\n?|\n/).length - 1;
    previous = from;
    if (name) {
      const rest = text.slice(start.lastIndex);
      const { length, ...value } = valueIn(rest, name.endsWith("EXEC"), rereads < MAX_REREADS);
      if (value.damage) rereads++;
      start.lastIndex += length;
      assignments.push({ ...value, name, line, from, text: text.slice(from, start.lastIndex) });
    } else if (!comment) strays.push({ line, from, text: found[0] });
  }
  return { assignments, strays };
}

type Value = Omit<Assignment, keyof Statement | "name"> & { readonly length: number };

/** Reads the value at the start of `text`. A damaged value of several lines is cut to its first. */
function valueIn(text: string, isCommand: boolean, maySpanLines: boolean): Value {
  const firstLine = text.match(/^[^\r\n]*/)![0];
  const whole = valueAsInSystemd(maySpanLines ? text : firstLine);
  const laterLines = text.slice(firstLine.length, whole.length);
  // `RENC_X=1 program` is fine in a command. But if its last continued line is only `RENC_X=1`,
  // then a stray backslash has swallowed a setting.
  const swallowsSetting = isCommand && !whole.damage
    ? ENDS_IN_SETTING.test(whole.unquotedPart.trimEnd())
    : A_SETTING.test(laterLines);
  if (swallowsSetting || (whole.damage && !isCommand)) {
    // Double a backslash at the end of the line, so that it stays in the value.
    const { length: _, ...cut } = valueAsInSystemd(firstLine.replace(/\\$/, "\\\\"));
    return { ...cut, length: firstLine.length, damage: whole.damage ?? "cut short" };
  }
  // Look for a second setting in the first line. In a command, look only after its closing quote.
  const outsideCommand = !isCommand ? firstLine : whole.isQuoted ? whole.unquotedPart : "";
  const hasSecondSetting = A_SETTING.test(outsideCommand.split(/\s#/)[0]!);
  return hasSecondSetting ? { ...whole, damage: "second setting" } : whole;
}

/** A value is any number of quoted parts, and then an unquoted part. */
function valueAsInSystemd(text: string): Value {
  let [value, at, isOpen] = ["", 0, false];
  for (let part; (QUOTED_PART.lastIndex = at, part = QUOTED_PART.exec(text));) {
    const { single, double, closed } = part.groups!;
    value += single ?? double!.replace(/\\(?:\n|(["\\`$]))/g, "$1");
    at = QUOTED_PART.lastIndex;
    // If a quote spans lines and more text follows its end, we probably hit another setting's
    // opening quote. Treat our quote as unclosed.
    const endsInMidLine = /[\r\n]/.test(part[0]) && !mayFollowQuote(text.slice(at), closed!);
    isOpen ||= !closed || endsInMidLine;
  }
  UNQUOTED_PART.lastIndex = at;
  const unquotedPart = UNQUOTED_PART.exec(text)![0];
  // Drop leading blanks, join continued lines, and turn `\x` into `x`.
  value += unquotedPart.replace(/^[ \t]+|\\(?:[\r\n]|(.))/gs, "$1").trimEnd();
  const shape = { length: UNQUOTED_PART.lastIndex, isQuoted: at > 0, unquotedPart };
  return isOpen ? { ...shape, value: value.trimEnd(), damage: "open quote" } : { ...shape, value };
}

/** Only the line's end may follow, or a comment, or the other kind of quote as in `'it'"'"'s'`. */
function mayFollowQuote(rest: string, quote: string): boolean {
  return /^([ \t]*([\r\n]|$)|[ \t]+#|['"])/.test(rest) && rest[0] !== quote;
}

/** The text with each of these statements, which are in the file's order, replaced by its edit. */
export function edited<T extends Statement>(
  text: string,
  statements: readonly T[],
  edit: (statement: T) => string,
): string {
  let [result, at] = ["", 0];
  for (const statement of statements) {
    result += text.slice(at, statement.from) + edit(statement);
    at = statement.from + statement.text.length;
  }
  return result + text.slice(at);
}

export function commentedOut(text: string, ...statements: Statement[]): string {
  return edited(text, statements, ({ text }) => text.replace(/^(?=.)/gm, "#"));
}

/** The line that gives `name` this value, with quotes if it needs them. */
export function lineOf(name: string, value: string): string {
  if (/^[\w.,:/@+=-]*$/.test(value)) return `${name}=${value}`;
  if (!value.includes("'")) return `${name}='${value}'`;
  return `${name}="${value.replace(/["\\`$]/g, "\\$&")}"`;
}

/**
 * The text with one variable changed, or commented out if `value` is `undefined`. A new variable
 * goes below a commented example such as `#RENC_STEP=1`, or else at the end. `withComment` adds the
 * old line's comment to the new line.
 */
export function withSetting(
  text: string,
  name: string,
  value: string | undefined,
  withComment = (line: string, _old: Assignment) => line,
): string {
  const present = parseSettings(text).assignments.filter((one) => one.name === name);
  if (value === undefined) return commentedOut(text, ...present);
  const line = lineOf(name, value);
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  if (present.length > 0) {
    return edited(text, present.slice(-1), (old) => withComment(line, old));
  }
  const example = new RegExp(`^# ?${name}=.*`, "m");
  if (example.test(text)) return text.replace(example, (comment) => comment + newline + line);
  const ended = /[^\n]$/.test(text) ? text + newline : text;
  // An empty line keeps a backslash at the end of the file from joining the new line to the last.
  return ended + (ended.endsWith("\\\n") ? newline : "") + line + newline;
}
