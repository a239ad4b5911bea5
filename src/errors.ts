// The two kinds of expected error. Each is one line with cause and remedy. Any other error is a bug.

/** A bad setting or file. */
export class InputError extends Error {
  override name = "InputError";
}

/** A failure of the GPIO device, its library or a socket. */
export class DeviceError extends Error {
  override name = "DeviceError";
}

/** The result, or `undefined` if the input was bad. */
export function ifValid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Reports a problem that does not stop the program. */
export type Warn = (message: string) => void;

/** The cause of a system error, without the call and the arguments that Deno adds. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return message.replace(/ \(os error \d+\).*/s, "");
}

/** Where a login starts: after the `://` of a URL, or at a word such as `me:secret`. */
const LOGIN_START = /(?<=:\/\/)|(?<!\S)(?=[^\s/]*:(?!\/\/))/;

/** The text without the user name and password of a URL, and without what follows `PASSWORD`. */
export function withoutCredentials(text: string): string {
  const end = text.lastIndexOf("@");
  const start = end < 0 ? -1 : text.slice(0, end).search(LOGIN_START);
  const withoutLogin = start < 0 ? text : `${text.slice(0, start)}...${text.slice(end)}`;
  return withoutLogin.replace(/(?<=PASSWORD)\W.*/s, "...");
}

/** A piece of the user's input, short enough for a message, and without a URL's password. */
export function quote(given: string): string {
  const text = withoutCredentials(given);
  return `"${text.length > 60 ? `${text.slice(0, 60)}...` : text}"`;
}

/** The pairs of letters in each known word. A file with many bad lines needs them many times. */
const PAIRS = new Map<string, Set<string>>();

function pairsOf(text: string): Set<string> {
  const stem = text.toLowerCase().replace(/^(renc_|-+)/, "");
  return new Set([...stem].map((_, i) => stem.slice(i, i + 2)));
}

/** The known word that is most like `given`. `likeness` is the share of letter pairs in common. */
export function nearest(given: string, known: string[]): { word: string; likeness: number } {
  const givenPairs = [...pairsOf(given)];
  return known.map((word) => {
    const pairs = PAIRS.get(word) ?? PAIRS.set(word, pairsOf(word)).get(word)!;
    const common = givenPairs.filter((pair) => pairs.has(pair)).length;
    return { word, likeness: common / (givenPairs.length + pairs.size - common) };
  }).reduce((best, other) => other.likeness > best.likeness ? other : best);
}

/** As in "a, b or c". */
export function listed(words: readonly string[]): string {
  return [words.slice(0, -1).join(", "), words.at(-1)].filter(Boolean).join(" or ");
}

export function agoOf(seconds: number): string {
  const [count, unit] = seconds < 120
    ? [seconds, "s"]
    : seconds < 7200
    ? [seconds / 60, "min"]
    : [seconds / 3600, "h"];
  return `${Math.floor(count)} ${unit} ago`;
}

/** Puts the knob's name before a message, if the knob has a name. */
export function labelled({ name }: { name: string }, text: string): string {
  return name ? `${name}: ${text}` : text;
}
