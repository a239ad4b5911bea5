// Splits one line of a log into its values and their names. For example,
//
//     0.112 DT state: LOW, CLK state: HIGH 42
//
// has the leading value `0.112`, the named values `dt state` and `clk state`, and the stray `42`.
import { TIME_OF_DAY } from "../time.ts";
import { LEVEL } from "./cells.ts";

/** `GPIO 17`, `pin 2` or `channel 0`. The number is part of the name, and is not a value. */
const NUMBERED_PIN = /(?:gpio|pin|channel) \d+\b/;
/** `CLK` or `time_µs`. */
const PLAIN_WORD = /[a-z_µμ][\wµμ]{0,40}/;
/** The ` (us)` of `Time (us)`. */
const UNIT_IN_BRACKETS = / ?[([][a-zµμ][\wµ ]{0,12}[)\]]/;
const WORD = `${NUMBERED_PIN.source}|${PLAIN_WORD.source}(?:${UNIT_IN_BRACKETS.source})?`;
const EVERY_WORD = new RegExp(WORD, "gi");
/** Up to four words, as in `enc A raw` or `clk-pin`. In JSON a quote follows. */
const PHRASE = `(?<phrase>(?:${WORD})(?:[ .-](?:${WORD})){0,3}?)["']*`;

/** `1,5` is one number with a decimal comma, but `1,5,0` is three numbers. */
const WITH_DECIMAL_COMMA = /(?<!\d,)\d+,\d+(?![\d.]|,\S)/;
/** `12`, `1.5` or `.5`. */
const WITH_DECIMAL_POINT = /\.?\d[\d.]*/;
const NUMBER = `-?(?:${WITH_DECIMAL_COMMA.source}|${WITH_DECIMAL_POINT.source})(?:e[-+]?\\d+)?`;
/** The `us` of `5194us`. */
const JOINED_UNIT = /[\wµ]+/;
/** The ` ms` of `12 ms`. In `12 s=1`, the `s` is the name of the next value. */
const SPACED_UNIT = / (?:m?V|[mµun]?s)\b(?! ?[=:] *-?\d)/;
const QUANTITY = `${NUMBER}(?:${JOINED_UNIT.source}|${SPACED_UNIT.source})?`;
const VALUE = `(?<value>${TIME_OF_DAY.source}|${QUANTITY}|(?:${LEVEL.source})\\b)`;

/** Matches each value of a line, together with the phrase and the separator before it, if any. */
function fieldPattern(separator: RegExp): RegExp {
  const notInsideWord = "(?<![\\w.])";
  const label = `${PHRASE} {0,8}(?:${separator.source})\\s*["']*`;
  return new RegExp(`${notInsideWord}(?:${label})?${VALUE}`, "gi");
}

/** How a log separates a name from its value. */
export type Syntax = "strict" | "loose";
const FIELD: Record<Syntax, RegExp> = {
  // `CLK=1` and `CLK: 1`.
  strict: fieldPattern(/[=:]/),
  // Also `CLK 1`, `CLK,1`, `CLK -> 1` and `CLK(1)`.
  loose: fieldPattern(/[=:]+>?|->|- |[\s,;([]/),
};

export interface Field {
  readonly value: string;
  /** All the words before the value, as they are written: `DT state`. */
  readonly phrase: string;
}

export interface Fields {
  /** The values before the first name. Usually that is the time. */
  readonly leading: string[];
  /** The values that have a name, by that name in lower case. */
  readonly named: Map<string, Field>;
  /** The numbers after the first name that have no name of their own. */
  readonly stray: string[];
}

export function fieldsIn(line: string, syntax: Syntax): Fields {
  const leading: string[] = [], labelled: Field[] = [], stray: string[] = [];
  for (const { groups } of line.matchAll(FIELD[syntax])) {
    const { phrase, value = "" } = groups!;
    if (phrase) {
      labelled.push({ value, phrase });
      continue;
    }
    // Without a name, a word such as `low` or `true` is part of a message.
    if (/^[a-z]/i.test(value)) continue;
    // In `Mar 04 14:02:10`, the loose syntax reads `Mar` as a name, but the time still leads.
    const isTimeOfDay = syntax === "loose" && value.includes(":");
    (labelled.length === 0 || isTimeOfDay ? leading : stray).push(value);
  }
  return { leading, named: byName(labelled), stray };
}

/**
 * Names each field by the fewest last words of its phrase that are unique in the line. The earlier
 * words may be a message that changes from line to line: in `knob moved CLK=1`, the name is `clk`.
 * A name that is still repeated gets its index among the named values added, as in `clk#3`.
 */
function byName(fields: Field[]): Map<string, Field> {
  const candidates = fields.map(({ phrase }) => endingsOf(phrase));
  const uses = Map.groupBy(candidates.flat(), String);
  const named = new Map<string, Field>();
  candidates.forEach((endings, i) => {
    const name = endings.find((ending) => uses.get(ending)!.length === 1) ?? endings[0]!;
    named.set(named.has(name) ? `${name}#${named.size}` : name, fields[i]!);
  });
  return named;
}

/** `enc A raw` gives `raw`, `a raw` and `enc a raw`. */
function endingsOf(phrase: string): string[] {
  const words = phrase.toLowerCase().match(EVERY_WORD) ?? [];
  return words.map((_, i) => words.slice(-1 - i).join(" "));
}

/** The names in a line, joined by commas. */
export const namesIn = (line: string): string => [...fieldsIn(line, "loose").named.keys()].join();
