// One line of a log as values, each with the name that stands before it.
import { TIME_OF_DAY } from "../time.ts";
import { LEVEL } from "./cells.ts";

/** A word of a name, as `CLK`, `GPIO 17` or `Time (us)`. A name has up to four. */
const WORD = /(?:gpio|pin|channel) \d+\b|[a-z_µμ][\wµμ]{0,40}(?: ?[([][a-zµμ][\wµ ]{0,12}[)\]])?/gi;
const NAME = `(?<name>(?:${WORD.source})(?:[ .-](?:${WORD.source})){0,3}?)["']*`;
/** The comma in `1,5` is a decimal one, but not those in `1,5,0`. */
const NUMBER = /-?(?:(?<!\d,)\d+,\d+(?![\d.]|,\S)|\.?\d[\d.]*)(?:e[-+]?\d+)?/;
/** After a space, `s` is a unit unless it is the name of the next value. */
const UNIT = /[\wµ]+| (?:m?V|[mµun]?s)\b(?! ?[=:] *-?\d)|/;
const VALUE = `${TIME_OF_DAY.source}|${NUMBER.source}(?:${UNIT.source})|(?:${LEVEL.source})\\b`;
const fieldWith = (mark: RegExp) =>
  new RegExp(`(?<![\\w.])(?:${NAME} {0,8}(?:${mark.source})\\s*["']*)?(?<value>${VALUE})`, "gi");

/** The two ways to read a line: a name has `=` or `:` after it, or it may have only a space. */
export const MARKED = fieldWith(/[=:]/), SPACED = fieldWith(/[=:]+>?|->|- |[\s,;([]/);

export interface Fields {
  /** The values before the first name. */
  readonly unnamed: string[];
  /** `phrase` is all the words before a value, and its name is the last of them. */
  readonly named: Map<string, { value: string; phrase: string }>;
  /** The later numbers that have no name. */
  readonly lost: string[];
}

export function fieldsIn(line: string, way: RegExp): Fields {
  const unnamed: string[] = [], lost: string[] = [];
  const found: { value: string; phrase: string; endings: string[] }[] = [];
  for (const { groups } of line.matchAll(way)) {
    const { name: phrase = "", value = "" } = groups!;
    const endings = phrase.toLowerCase().match(WORD)?.map((_, i, all) =>
      all.slice(-1 - i).join(" ")
    );
    if (endings) found.push({ value, phrase, endings });
    else if (/^[a-z]/i.test(value)) continue;
    else if (found.length === 0 || (way === SPACED && value.includes(":"))) unnamed.push(value);
    else lost.push(value);
  }
  // Words further from a value may be a message, which differs from line to line. So a name is only
  // as many words as set it apart in its line. One that still repeats gets a number, as `clk#3`.
  const uses = Map.groupBy(found.flatMap(({ endings }) => endings), String);
  const named: Fields["named"] = new Map();
  for (const { value, phrase, endings } of found) {
    const name = endings.find((ending) => uses.get(ending)!.length === 1) ?? endings[0]!;
    named.set(named.has(name) ? `${name}#${named.size}` : name, { value, phrase });
  }
  return { unnamed, named, lost };
}

export const namesIn = (line: string): string => [...fieldsIn(line, SPACED).named.keys()].join();
