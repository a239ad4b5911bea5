// Chooses which of a file's channels are CLK, DT and SW. For each line, the first rule that picks
// exactly one unused channel wins:
//
// 1. a flag, such as `--clk D3`;
// 2. a usual name, such as `CLK`, `A` or `GPIO17`;
// 3. a likely name, such as `Enc A` or `Switch`;
// 4. the order in the file, if it has only two or three channels.
import { CLK, DT, LINE_NAMES, SW } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";
import { DEFAULT_PINS } from "../gpio/wiring.ts";
import type { WaveformOptions } from "./options.ts";

export interface Channel<Id> {
  /** In a VCD file this includes the scopes: `top.knob.clk`. */
  readonly name: string;
  /** The reader's own key for the channel. Several names may share one id. */
  readonly id: Id;
  /** Other names that a flag may use. */
  readonly aliases?: readonly string[];
  /** The N of `@N`, counted from 1. The default is the channel's position in the list. */
  readonly place?: number;
  /** True for a counter or a smooth wave. Only a flag or a name can choose such a channel. */
  readonly hasManyLevels?: boolean;
}

export interface ChannelOptions extends WaveformOptions {
  /**
   * Called with the names of three channels if none of the names says which line it is. No note is
   * given then, because the caller goes on to choose by how the channels move.
   */
  readonly onUnnamed?: (names: string[]) => void;
}

const MAX_LISTED = 40;
const FLAGS = ["clk", "dt", "sw"] as const;

/** Words that suggest each line, as in `Enc A`, `enc_b` and `Switch`. */
const LIKELY_WORDS = [
  /^(clk|clock|s1|(enc|encoder|ch|out|pin|phase|rot)?a)$/,
  /^(dt|data|s2|(enc|encoder|ch|out|pin|phase|rot)?b)$/,
  /^(enc)?(sw|switch|button|btn|key|push|pushbutton)$/,
];

/** A clock or a direction, as in `sys_clk` and `dir`. The order never chooses such a channel. */
const NOT_A_LINE = /(clk|dir|direction)$/i;

/**
 * Gives the ids of CLK, DT and SW. Flags choose among `askable`, which may be a longer list.
 * `pair` is two channels that were seen to turn together, and they come first in the order.
 */
export function chooseChannels<Id>(
  channels: readonly Channel<Id>[],
  options: ChannelOptions,
  askable = channels,
  pair: readonly Id[] = [],
): (Id | undefined)[] {
  const wanted = options.sw === "none" ? [CLK, DT] : [CLK, DT, SW];
  const chosen = wanted.map((line) => {
    const name = options[FLAGS[line]!];
    return name === undefined ? undefined : askedFor(FLAGS[line]!, name, askable);
  });
  const twice = chosen.findIndex((id, line) => id !== undefined && chosen.indexOf(id) < line);
  if (twice >= 0) {
    throw new InputError(`--${FLAGS[twice]} names another line's channel; give each line its own`);
  }

  const guesses: string[] = [];
  const free = () => channels.filter(({ id }) => !chosen.includes(id));
  /** `how` describes the guess in the note. An exact name is not a guess, and gets no note. */
  function take(line: number, found: readonly Channel<Id>[], how?: string): void {
    if (chosen[line] !== undefined || idsOf(found).length !== 1) return;
    chosen[line] = found[0]!.id;
    if (how) guesses.push(`${quote(found[0]!.name)} as ${LINE_NAMES[line]} (${how})`);
  }

  // A complete pair of names comes first: beside A and B, a channel CLK is some other clock.
  const whole = usualNames(options).filter((names) => isPair(free(), names));
  if (whole.length === 0) twinsIn(free()).forEach((twin, line) => take(line, [twin], "by name"));
  for (const names of [...whole, ...usualNames(options)]) {
    // A channel that was seen to turn with another is never the button, whatever its GPIO number.
    for (const line of wanted) {
      const found = named(
        free().filter(({ id }) => line !== SW || !pair.includes(id)),
        names[line],
      );
      take(line, found, /^(channel|pin) /i.test(found[0]?.name ?? "") ? "by name" : undefined);
    }
  }
  // The button is chosen first, because a name such as `Button A` fits two lines.
  for (const line of wanted.toReversed()) {
    take(
      line,
      free().filter((one) => suggests(one, line)),
      "by name",
    );
  }

  const ids = idsOf(channels);
  const candidateIds = ids.length === 2 || ids.length === 3 ? [...pair, ...ids] : [];
  const candidates = candidateIds.map((id) => channels.find((one) => one.id === id)!);
  const withTwoLevels = candidates.filter((one) => !one.hasManyLevels);
  const withManyLevels = candidates.filter((one) => one.hasManyLevels && !chosen.includes(one.id));
  const areAllFree = free().length === channels.length && withManyLevels.length === 0;
  if (ids.length === 3 && areAllFree && options.onUnnamed) {
    options.onUnnamed(withTwoLevels.map(({ name }) => quote(name)));
    return ids;
  }
  for (const line of wanted) {
    const left = withTwoLevels.filter(({ id, name }) =>
      !chosen.includes(id) && !NOT_A_LINE.test(name)
    );
    take(line, left.slice(0, 1), "by order");
  }
  const [clk, dt, sw] = chosen.map((id) => id !== undefined);
  const isButtonAlone = sw && (ids.length === 1 || (options.sw && !clk && !dt));
  const manyLevels = `${withManyLevels.length > 1 ? "have" : "has"} more than two levels`;
  if (!(clk && dt) && !isButtonAlone) {
    const cause = withManyLevels.length > 0 ? `${list(withManyLevels)} ${manyLevels}, so ` : "";
    throw new InputError(cause + whyNoPair(ids.length, askable));
  }
  if (withManyLevels.length > 0 && !sw && wanted.includes(SW)) {
    options.onNote?.(
      `ignored ${list(withManyLevels)}, which ${manyLevels}; --sw makes it the button`,
    );
  }
  if (guesses.length > 0) options.onNote?.(noteOfGuesses(guesses));
  return chosen;
}

const idsOf = <Id>(channels: readonly Channel<Id>[]) => [...new Set(channels.map(({ id }) => id))];
const isPair = <Id>(channels: readonly Channel<Id>[], [clk, dt]: readonly string[]) =>
  [clk, dt].every((name) => idsOf(named(channels, name)).length === 1);

export function noteOfGuesses(guesses: string[]): string {
  return `took ${guesses.join(", ")}; --clk, --dt and --sw choose others`;
}

/** Two channels whose names form a pair, such as `enc_a` and `enc_b`, or `enc_clk` and `enc_dt`. */
function twinsIn<Id>(channels: readonly Channel<Id>[]): Channel<Id>[] {
  const byName = new Map(channels.map((one) => [one.name.toLowerCase(), one]));
  const pairsBy = (word: RegExp, other: string) =>
    channels.filter((one) => !suggests(one, SW)).flatMap((one) => {
      const twin = byName.get(one.name.toLowerCase().replace(word, `$1${other}`));
      return twin && twin.id !== one.id ? [one, twin] : [];
    });
  const found = [pairsBy(/(.*)a(?![a-z])/, "b"), pairsBy(/(.*)clk/, "dt")];
  return found.find((pairs) => idsOf(pairs).length === 2)?.slice(0, 2) ?? [];
}

function whyNoPair<Id>(signals: number, channels: readonly Channel<Id>[]): string {
  const remedy = "choose with --clk, --dt and --sw";
  if (signals > 1) {
    return `cannot tell which channels are the knob; ${remedy}: ${choices(channels)}`;
  }
  const found = channels.length > 0 ? ` among ${list(channels)}` : "";
  const levels = found && "; a level is 0 or 1, HIGH or LOW, True or False, or volts";
  return signals === 0
    ? `the file has no channel with a signal${found}${levels}`
    : `the file has only one channel with a signal${found}, but a knob needs two, CLK and DT; ` +
      "export both, or name a button's channel with --sw";
}

/** Whether CLK and DT are among the channels by name, whatever other channels may follow. */
export function hasNamedPair<Id>(channels: Channel<Id>[], options: WaveformOptions): boolean {
  return usualNames(options).some(([clk, dt]) =>
    isPair(channels, [options.clk ?? clk!, options.dt ?? dt!])
  );
}

function usualNames({ pins = DEFAULT_PINS }: WaveformOptions): (readonly string[])[] {
  return [LINE_NAMES, ["A", "B", "Button"], pins.map(String), pins.map((pin) => `GPIO${pin}`)];
}

/** The channel that a flag names. */
export function askedFor<Id>(flag: string, name: string, channels: readonly Channel<Id>[]): Id {
  const found = [
    named(channels, name),
    channels.filter(({ aliases = [], id }) =>
      named(aliases.map((name) => ({ id, name })), name)[0]
    ),
    channels.filter(({ place }, i) => name === `@${place ?? i + 1}`),
  ].map(idsOf).find((ids) => ids.length > 0) ?? [];
  if (found.length === 1) return found[0]!;
  const count = found.length === 0 ? "no channel" : "more than one channel";
  throw new InputError(`--${flag} ${quote(name)} names ${count} of these: ${choices(channels)}`);
}

/**
 * The channels with exactly this name. If there are none, letter case, VCD scopes and a leading
 * `Channel `, `GPIO ` or `Pin ` are ignored.
 */
function named<Id>(channels: readonly Channel<Id>[], name = ""): Channel<Id>[] {
  const exact = channels.filter((one) => one.name === name);
  return exact.length > 0
    ? exact
    : channels.filter((one) =>
      [one.name, one.name.replace(/^(channel|gpio|pin) /i, "")]
        .some((form) => `.${form}`.toLowerCase().endsWith(`.${name.toLowerCase()}`))
    );
}

/** Whether a word in the channel's names suggests this line, as `A` in `encA` suggests CLK. */
export function suggests({ name, aliases = [] }: Channel<unknown>, line: number): boolean {
  const names = `${name.split(".").at(-1)} ${aliases.join(" ")}`;
  const words = names.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().split(/[^a-z\d]+/);
  return words.some((word) => LIKELY_WORDS[line]!.test(word));
}

/** Lists channels for a message. A repeated name is shown as `@3 ("w")`, which a flag can use. */
function list<Id>(channels: readonly Channel<Id>[]): string {
  const names = channels.slice(0, MAX_LISTED).map(({ name, place }, i) => {
    const isShared = channels.filter((other) => other.name === name).length > 1;
    return isShared ? `@${place ?? i + 1} (${quote(name)})` : quote(name);
  }).join(", ");
  const more = channels.length - MAX_LISTED;
  return more > 0 ? `${names} and ${more} more` : names;
}

function choices<Id>(channels: readonly Channel<Id>[]): string {
  return list(channels) + (channels[0]?.place ? "; @N is column N, counting the time column" : "");
}
