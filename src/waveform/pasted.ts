// Undoes what copying and pasting does to a log.
//
// - Marks are added around each line: `> (0.130,1,0)` was printed as `0.130,1,0`.
// - The selection starts or ends in the middle of a line, so the first or last line is cut. A cut
//   line is recognised by comparing its shape (see `shapeOf`) with that of the line next to it.
import { cellsOf, delimiterOf, isLevel } from "./csv/cells.ts";
import { type Lines, linesOf } from "./text.ts";

/**
 * The whole indent (spaces, tabs and the `>` of a quoted mail), if the rest of the line has no tab.
 */
const INDENT_WITH_TABS = /^[ \t>]+(?![ \t>])(?=[^\t]*$)/;
/** In a row that tabs separate, a leading tab is an empty first cell, and must stay. */
const INDENT_WITHOUT_TABS = /^[ >]+/;
const INDENT = new RegExp(`${INDENT_WITH_TABS.source}|${INDENT_WITHOUT_TABS.source}`);

/** A time before the opening bracket: `[6.01] ` or `14:02:10.112 -> `. */
const TIME_BEFORE = /(\[?[\d.:]+\]?) (?:-> )?/;
/** What may follow the bracket that closes a whole row: a second bracket, a comma, and spaces. */
const ROW_END = /[)\]}]?,? *$/;
/** Text whose bracket closes before the row ends, as `s)` does in `(s),(V),(V)`. */
const CLOSES_EARLY = new RegExp(String.raw`[^([{]*[)\]}](?!${ROW_END.source})`);
/** One or two opening brackets that go round the whole row. */
const OPENING = new RegExp(`[([{<]{1,2}(?!${CLOSES_EARLY.source})`);
/** One or two closing brackets at the end. An item of a list also has a comma: `[1, 0],`. */
const CLOSING = /[)\]}>]{1,2},? *$/;
const BRACKETED_ROW = new RegExp(
  `^(?:${TIME_BEFORE.source})?${OPENING.source}(.*?)${CLOSING.source}`,
);
/** A quick test, so that most lines skip the slower patterns above. */
const MAY_HAVE_MARKS = /^[\s>]|[)\]}>],? *$/;

function withoutMarks(line: string): string {
  if (!MAY_HAVE_MARKS.test(line)) return line;
  return line.replace(INDENT, "")
    .replace(BRACKETED_ROW, (_, time, row) => time ? `${time} -> ${row}` : row);
}

/** Gives the lines without the added marks. The line with the number `cutLine` is left empty. */
export async function* cleanLines(
  chunks: AsyncIterable<Uint8Array>,
  cutLine = 0,
): AsyncGenerator<Lines> {
  for await (const block of linesOf(chunks)) {
    const lines = block.lines.map((line, i) =>
      block.first + i === cutLine ? "" : withoutMarks(line)
    );
    yield { ...block, lines };
  }
}

const WORD = /[a-z_]\w*/gi;
/** `-0.5` or `.5`. Words are replaced first, so `1.5e-3` has become `1.5w-3` by then. */
const NUMBER = /-?\.?\d[\d.]*(w[-+]\d+)?/g;
/** A leading `[`, and every space that follows another space. */
const PADDING = /^\[|(?<=\s)\s+/g;

/**
 * The shape of `t=0.13 CLK=HIGH` is `w=0 w=0`: each number or level becomes `0`, and each other
 * word becomes `w`. All complete rows of a file have the same shape.
 */
function shapeOf(line: string): string {
  const withoutWords = line.replace(WORD, (word) => isLevel(word) ? "0" : "w");
  return withoutWords.replace(NUMBER, "0").replace(PADDING, "").trim();
}

const countValues = (line: string): number => shapeOf(line).split("0").length - 1;

/** The start of True, False or HIGH at the end of a line. */
const CUT_LEVEL = /\b(tru?|fals?|hig?)$/i;

/** Whether `line` is only the start of a row like `previous`, as `0.14,1` is after `0.13,1,0`. */
export function isStartOf(line: string, previous: string): boolean {
  const shapeUpToLastDigit = shapeOf(line.match(/^.*\d/)?.[0] ?? "");
  // A row that ends in `Fals` is cut, although it is as long as a row that ends in `True`.
  const isShort = line.length < previous.length || CUT_LEVEL.test(line);
  return isShort && shapeUpToLastDigit !== "" && shapeOf(previous).startsWith(shapeUpToLastDigit);
}

/** Whether `line` could be the end of a row like `next`, as `1,0` could before `0.14,1,1`. */
export function isEndOf(line: string, next: string): boolean {
  return countValues(line) > 0 && shapeOf(next).endsWith(shapeOf(line));
}

/**
 * Whether `line` is the end of a row like `next`, and something is clearly missing: either a whole
 * value, or the first digits of the time. `isEndOf` alone is also true for a complete row.
 */
export function hasLostItsStart(line: string, next: string): boolean {
  const normalised = (text: string) =>
    cellsOf(text, delimiterOf(next)).join(";").replaceAll(",", ".");
  const [row, nextRow] = [normalised(line), normalised(next)];
  const hasLostValue = countValues(row) < countValues(nextRow);

  // If only `130` is left of the time `0.130`, the row seems to be later than the next row.
  const startsWithBareDigits = /^\.?\d+[; ]/.test(row);
  const nextStartsWithFraction = /^-?\d+\./.test(nextRow);
  const hasLostDigits = startsWithBareDigits && nextStartsWithFraction &&
    parseFloat(row) > parseFloat(nextRow);

  const firstWord = line.match(/^[a-z]\w*\W?/i)?.[0];
  const startsLikeNext = firstWord !== undefined && next.startsWith(firstWord);
  return isEndOf(line, next) && !startsLikeNext && (hasLostValue || hasLostDigits);
}

export const noteOfCut = (line: number): string => `ignored line ${line}, which is cut short`;
