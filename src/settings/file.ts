// The settings file: lines of NAME=value, with the quoting of systemd's EnvironmentFile. The unit
// gives the same file to systemd, so both must make the same of each line.

export interface Assignment {
  readonly name: string;
  readonly value: string;
  /** The number of its first line, and where it lies in the text, without the line's end. */
  readonly line: number;
  readonly from: number;
  readonly to: number;
}

const QUOTED = /[ \t]*(?:'(?<single>[^']*)'?|"(?<double>(?:\\.|[^"\\])*)"?)/ys;
const BARE = /[ \t]*((?:\\.|[^\\\r\n])*)/ys;

/** `strays` are the numbers of the lines that are neither an assignment, a comment nor empty. */
export function parseSettings(text: string): { assignments: Assignment[]; strays: number[] } {
  const assignments: Assignment[] = [];
  const strays: number[] = [];
  // A byte-order mark counts as white space here.
  const start = /([#;].*)|(?:export[ \t]+)?([^\s=]+)[ \t]*=|\S.*/g;
  let [line, counted] = [1, 0];
  for (let found; (found = start.exec(text));) {
    const [, comment, name] = found;
    line += text.slice(counted, found.index).split(/\r\n?|\n/).length - 1;
    counted = found.index;
    if (name) {
      const [value, to] = valueAt(text, start.lastIndex);
      assignments.push({ name, value, line, from: found.index, to });
      start.lastIndex = to;
    } else if (!comment) strays.push(line);
  }
  return { assignments, strays };
}

/** Any number of quoted pieces, and then the rest of the line. Gives the value and its end. */
function valueAt(text: string, at: number): [string, number] {
  let value = "";
  for (let piece; (QUOTED.lastIndex = at, piece = QUOTED.exec(text)); at = QUOTED.lastIndex) {
    const { single, double } = piece.groups!;
    value += single ?? double!.replace(/\\(?:\n|(["\\`$]))/g, "$1");
  }
  BARE.lastIndex = at;
  value += BARE.exec(text)![1]!.replace(/\\(?:[\r\n]|(.))/gs, "$1").trimEnd();
  return [value, BARE.lastIndex];
}

/** The line that gives `name` this value. */
export function lineOf(name: string, value: string): string {
  if (/^[\w.,:/@+=-]*$/.test(value)) return `${name}=${value}`;
  return value.includes("'")
    ? `${name}="${value.replace(/["\\`$]/g, "\\$&")}"`
    : `${name}='${value}'`;
}

/**
 * The text with these values. A variable whose value is `undefined` is commented out. A new one goes
 * below the comment that shows it, or else at the end. All other text stays as it is.
 */
export function withSettings(text: string, changes: Map<string, string | undefined>): string {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const splice = (from: number, to: number, put: string) =>
    text = text.slice(0, from) + put + text.slice(to);
  for (const [name, value] of changes) {
    const present = parseSettings(text).assignments.filter((one) => one.name === name).reverse();
    const example = text.match(new RegExp(`^# ?${name}=.*`, "m"));
    if (value === undefined) {
      for (const { from, to } of present) {
        splice(from, to, text.slice(from, to).replace(/^(?=.)/gm, "#"));
      }
    } else if (present[0]) splice(present[0].from, present[0].to, lineOf(name, value));
    else if (example) {
      const end = example.index! + example[0].length;
      splice(end, end, newline + lineOf(name, value));
    } else text += (/[^\n]$/.test(text) ? newline : "") + lineOf(name, value) + newline;
  }
  return text;
}
