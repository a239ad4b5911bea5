// Chooses among three channels whose names say nothing: the two that move in quadrature are CLK
// and DT.
import { type Batch, CLK, DT, type Level, LINE_NAMES, SW } from "../core/edge.ts";
import { type ChannelOptions, noteOfGuesses } from "./channels.ts";
import { MAX_LOOKAHEAD } from "./limits.ts";

/** A pipe may be a live knob, so the choice delays only this many edges. */
const PIPE_LOOKAHEAD = 16;

/**
 * The two lines that turn together. In a turn, one line leaves its resting level and the other
 * changes next. This counts how often each pair of lines does that, and gives the top pair.
 */
export function turningPair<Line>(changes: readonly { line: Line; level: Level | null }[]): Line[] {
  const lines = [...new Set(changes.map(({ line }) => line))];
  // A line starts at rest, so its first change is to the level away from rest.
  const away = new Map(changes.toReversed().map(({ line, level }) => [line, level]));
  const counts = new Map<string, number>();
  changes.forEach(({ line }, i) => {
    const before = changes[i - 1];
    if (!before || before.line === line || before.level !== away.get(before.line)) return;
    const pair = [line, before.line].map((one) => lines.indexOf(one)).sort().join();
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  });
  const [topPair] = [...counts].sort(([, a], [, b]) => b - a)[0] ?? [];
  return topPair?.split(",").map((i) => lines[+i]!) ?? [];
}

/**
 * A reader numbers three such channels in the file's order. This holds back the first edges, finds
 * the pair among them, and then renumbers every edge. Other files pass through unchanged.
 */
export async function* withPairByMotion(
  read: (options: ChannelOptions) => Promise<AsyncIterable<Batch>>,
  options: ChannelOptions,
  isPipe: boolean,
): AsyncGenerator<Batch> {
  let names: string[] | undefined;
  let order: number[] | undefined;
  let held: Batch = { edges: [], now: 0 };
  function release(): Batch {
    order ??= orderOf(held, names!, options);
    const edges = held.edges.map((edge) => ({ ...edge, line: order!.indexOf(edge.line) }));
    held = { edges: [], now: held.now };
    return { edges: edges.filter(({ line }) => line >= 0), now: held.now };
  }
  for await (const batch of await read({ ...options, onUnnamed: (three) => names = three })) {
    if (names) held = { edges: held.edges.concat(batch.edges), now: batch.now };
    if (!names) yield batch;
    else if (order || held.edges.length > (isPipe ? PIPE_LOOKAHEAD : MAX_LOOKAHEAD)) {
      yield release();
    }
  }
  if (names && !order) yield release();
}

/** Which of the three channels are CLK, DT and SW. */
function orderOf({ edges }: Batch, names: string[], { sw, onNote }: ChannelOptions): number[] {
  const changes = edges.filter(({ time }) => time > 0);
  const count = (line: number) => changes.filter((edge) => edge.line === line).length;
  const pair = turningPair(changes).sort();
  const other = [CLK, DT, SW].find((line) => !pair.includes(line))!;
  // The file's order is changed only if both lines of the pair move more than the third channel.
  const hasWon = pair.length > 0 && other !== SW &&
    pair.every((line) => count(line) > count(other));
  const order = (hasWon ? [...pair, other] : [CLK, DT, SW]).slice(0, sw === "none" ? 2 : 3);
  const how = hasWon ? "by motion" : "by order";
  onNote?.(noteOfGuesses(order.map((at, line) => `${names[at]} as ${LINE_NAMES[line]} (${how})`)));
  return order;
}
