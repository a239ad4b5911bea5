// The settings file: lines of NAME=value, quoted as in systemd's EnvironmentFile. Unlike there, a
// slip on one line cannot swallow the settings after it.

/** A part of the file that is no comment. */
export interface Entry {
  /** The number of its first line, and where it lies in the text, without the line's end. */
  readonly line: number;
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

export interface Assignment extends Entry {
  readonly name: string;
  readonly value: string;
  /** The value as it was typed. */
  readonly typed: string;
  /** Its quote is never closed; it would have run on into a setting; or it does, as a command may. */
  readonly slip?: "open quote" | "cut" | "runs on";
}

const QUOTED = /[ \t]*(?:'(?<single>[^']*)(?<end>'?)|"(?<double>(?:\\.|[^"\\])*\\?)(?<stop>"?))/ys;
const BARE = /[ \t]*((?:\\.|[^\\\r\n])*)/ys;
const SETTING_LINE =
  /^[\s#;-]*(export\s+|Environment=)?(RENC[\W_]|LOG_ENABLED|[\w-]*(VOLUME.MAX|PASSWORD|MQTT_URL))/im;
/** No value may swallow these: the ceiling would be lost, or a password would be shown. */
const VITAL = /VOLUME.MAX|MQTT_(PASSWORD|URL)|RENC_\w*(VOLUME|MPD)/i;

/** `strays` are the lines that are neither an assignment, a comment nor empty. */
export function parseSettings(text: string): { assignments: Assignment[]; strays: Entry[] } {
  const assignments: Assignment[] = [];
  const strays: Entry[] = [];
  // A byte-order mark counts as white space here.
  const start = /([#;].*)|(?:export[ \t]+)?([^\s=]{1,200})[ \t]*=|\S.*/g;
  let [line, counted] = [1, 0];
  for (let found; (found = start.exec(text));) {
    const [, comment, name] = found;
    const [from, at] = [found.index, start.lastIndex];
    line += text.slice(counted, from).split(/\r\n?|\n/).length - 1;
    counted = from;
    if (name) {
      const { value, to, slip } = meantValueAt(text, at, name.endsWith("EXEC"));
      assignments.push({
        name,
        value,
        slip,
        line,
        from,
        to,
        text: text.slice(from, to),
        typed: text.slice(at, to),
      });
      start.lastIndex = to;
    } else if (!comment) strays.push({ line, from, to: at, text: found[0] });
  }
  return { assignments, strays };
}

type Value = Pick<Assignment, "value" | "to" | "slip">;

/** A value that runs on into other lines by mistake ends with its own. */
function meantValueAt(text: string, at: number, isCommand: boolean): Value {
  const whole = valueAt(text, at);
  const typed = text.slice(at, whole.to);
  const own = typed.match(/^[^\r\n]*/)![0];
  const later = typed.slice(own.length);
  const takesSetting = SETTING_LINE.test(later);
  if (!takesSetting && (!whole.slip || isCommand)) return whole;
  if (isCommand && !whole.slip && !VITAL.test(later)) return { ...whole, slip: "runs on" };
  // Doubled, a backslash at the line's end stands for itself.
  const { value } = valueAt(own.replace(/(?<!\\)(\\\\)*\\$/, "$&\\"), 0);
  return { value, to: at + own.length, slip: whole.slip ?? "cut" };
}

/** Any number of quoted pieces, and then the rest of the line. */
function valueAt(text: string, at: number): Value {
  let [value, isOpen, hasLines] = ["", false, false];
  for (let piece; (QUOTED.lastIndex = at, piece = QUOTED.exec(text)); at = QUOTED.lastIndex) {
    const { single, double, end, stop } = piece.groups!;
    value += single ?? double!.replace(/\\(?:\n|(["\\`$]))/g, "$1");
    // If a quote of several lines ends in mid-line, that end was meant to begin another.
    isOpen ||= !(end || stop) || hasLines;
    hasLines = /[\r\n]/.test(piece[0]);
  }
  BARE.lastIndex = at;
  const bare = BARE.exec(text)![1]!;
  value += bare.replace(/\\(?:[\r\n]|(.))/gs, "$1").trimEnd();
  isOpen ||= hasLines && bare.trim() !== "";
  return {
    value: isOpen ? value.trimEnd() : value,
    to: BARE.lastIndex,
    slip: isOpen ? "open quote" : undefined,
  };
}

/** The text with this part of it turned into a comment. */
export function commentedOut(text: string, { from, to }: Entry): string {
  return text.slice(0, from) + text.slice(from, to).replace(/^(?=.)/gm, "#") + text.slice(to);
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
      text = present.reduce(commentedOut, text);
    } else if (present[0]) splice(present[0].from, present[0].to, lineOf(name, value));
    else if (example) {
      const end = example.index! + example[0].length;
      splice(end, end, newline + lineOf(name, value));
    } else {
      if (/[^\n]$/.test(text)) text += newline;
      // After a backslash, the next line would be a part of the last.
      text += (/\\\n$/.test(text) ? newline : "") + lineOf(name, value) + newline;
    }
  }
  return text;
}
