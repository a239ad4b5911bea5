// Turns bytes into lines of text, whatever the file's encoding and line endings.
import { brokenAt, MAX_LINE_LENGTH } from "./limits.ts";

export interface Lines {
  /** The line number of the first line, counted from 1. */
  readonly first: number;
  readonly lines: string[];
  /** True for a last line that has no line break, and so may be cut. */
  readonly isLast?: boolean;
}

/** Recognises UTF-16 by its byte-order mark, or by the zero byte beside each ASCII letter. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

async function* decoded(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let head = new Uint8Array();
  for await (let chunk of chunks) {
    if (!decoder) {
      chunk = head = new Uint8Array([...head, ...chunk]);
      if (head.length < 2) continue;
      decoder = new TextDecoder(encodingOf(head));
    }
    yield decoder.decode(chunk, { stream: true });
  }
  yield decoder ? decoder.decode() : new TextDecoder().decode(head);
}

export async function* linesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Lines> {
  let first = 1;
  let rest = "";
  let afterReturn = false;
  for await (let text of decoded(chunks)) {
    if (text === "") continue;
    // The two characters of a CRLF can arrive in different chunks.
    const splitBreak: boolean = afterReturn && text[0] === "\n";
    afterReturn = text.endsWith("\r");
    if (splitBreak) text = text.slice(1);
    // Text from a web page or a terminal can have no-break spaces, typeset dashes and colours.
    // deno-lint-ignore no-control-regex
    text = (rest + text).replace(/[\u00a0\u202f]/g, " ").replace(/\x1b\[[\d;]*m/g, "")
      .replace(/[\u2010-\u2014\u2212]/g, "-");
    const lines = text.split(text.includes("\r") ? /\r\n?|\n/ : "\n");
    if (lines[0]!.length > MAX_LINE_LENGTH) {
      throw brokenAt(first, `longer than the limit of ${MAX_LINE_LENGTH} characters`);
    }
    rest = lines.pop()!;
    if (lines.length > 0) yield { first, lines };
    first += lines.length;
  }
  // DOS tools end a file with Ctrl-Z.
  if (rest !== "" && rest !== "\x1a") yield { first, lines: [rest], isLast: true };
}
