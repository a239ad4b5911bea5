// Which of a file's channels are CLK, DT and SW.
import { LINE_NAMES } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";
import { DEFAULT_PINS } from "../gpio/wiring.ts";
import type { WaveformOptions } from "./options.ts";

export interface Channel<Id> {
  /** With its scopes before it, if the format has them: `top.knob.clk`. */
  readonly name: string;
  /** How the reader knows it. Several names may share one. */
  readonly id: Id;
}

const MOST_LISTED = 40;

/** The channel of each line: as asked, else by name, by GPIO number, or by order among few. */
export function chooseChannels<Id>(
  channels: readonly Channel<Id>[],
  options: WaveformOptions,
): (Id | undefined)[] {
  const ids = [...new Set(channels.map(({ id }) => id))];
  const wanted = options.sw === "none" ? [0, 1] : [0, 1, 2];
  const chosen = wanted.map((line) => asked(channels, options, line));
  const twice = chosen.findIndex((id, line) => id !== undefined && chosen.indexOf(id) < line);
  if (twice >= 0) throw new InputError(`${LINE_NAMES[twice]} is given another line's channel`);

  const schemes = namingSchemes(options);
  const free = (name?: string) => named(channels, name).filter((id) => !chosen.includes(id));
  // A whole pair comes first: beside A and B, a channel CLK is some other clock.
  const whole = schemes.filter(([clk, dt]) => free(clk).length === 1 && free(dt).length === 1);
  for (const names of [...whole, ...schemes]) {
    for (const line of wanted) {
      const found = free(names[line]);
      if (found.length === 1) chosen[line] ??= found[0];
    }
  }

  const left = ids.filter((id) => !chosen.includes(id));
  if (ids.length === 2 || ids.length === 3) {
    for (const line of wanted) chosen[line] ??= left.shift();
  }
  const [clk, dt, sw] = chosen.map((id) => id !== undefined);
  if ((clk && dt) || (sw && (ids.length === 1 || (options.sw && !clk && !dt)))) return chosen;
  if (ids.length === 0) throw new InputError("it has no digital channel");
  throw new InputError(
    `cannot tell which channels are the knob; choose with --clk, --dt and --sw: ${list(channels)}`,
  );
}

/** Whether CLK and DT are among the channels by name, whatever other channels may follow. */
export function hasNamedPair<Id>(channels: Channel<Id>[], options: WaveformOptions): boolean {
  return namingSchemes(options).some(([clk, dt]) =>
    [options.clk ?? clk, options.dt ?? dt].every((name) => named(channels, name).length === 1)
  );
}

function namingSchemes({ pins = DEFAULT_PINS }: WaveformOptions): (readonly string[])[] {
  return [LINE_NAMES, ["A", "B", "Button"], pins.map(String), pins.map((pin) => `GPIO${pin}`)];
}

function asked<Id>(
  channels: readonly Channel<Id>[],
  options: WaveformOptions,
  line: number,
): Id | undefined {
  const flag = (["clk", "dt", "sw"] as const)[line]!;
  const name = options[flag];
  if (name === undefined) return undefined;
  const found = named(channels, name);
  if (found.length === 1) return found[0];
  const count = found.length === 0 ? "no channel" : "more than one channel";
  throw new InputError(`--${flag} ${quote(name)} names ${count} of these: ${list(channels)}`);
}

/** The exact name if there is one; else in any letter case, without scopes or `Channel `. */
function named<Id>(channels: readonly Channel<Id>[], name?: string): Id[] {
  if (name === undefined) return [];
  const exact = channels.filter((channel) => channel.name === name);
  const ending = `.${name.toLowerCase()}`;
  const loose = channels.filter((channel) =>
    `.${channel.name.toLowerCase()}`.replace(/^\.channel /, "$&.").endsWith(ending) ||
    channel.name.toLowerCase() === name.toLowerCase()
  );
  return [...new Set((exact.length > 0 ? exact : loose).map(({ id }) => id))];
}

function list<Id>(channels: readonly Channel<Id>[]): string {
  const names = channels.slice(0, MOST_LISTED).map(({ name }) => quote(name)).join(", ");
  const more = channels.length - MOST_LISTED;
  return more > 0 ? `${names} and ${more} more` : names;
}
