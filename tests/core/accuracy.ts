// The columns of the tables of accuracy in docs/decoding.md: as measured, and as the page has them.
import { eventsOf, ROOT } from "../support.ts";
import { plainCounter } from "./plain_counter.ts";

const FIXED_TIMES = [1, 2, 5, 10, 20];

/**
 * The errors by default, with worn contacts, with the best fixed debounce, and of the plain counter.
 * `kinds` has a list of waveforms for each kind of knob, and each kind gets its own best time.
 */
export function errorsOfEach(kinds) {
  const sum = (list, count) => list.reduce((total, one) => total + count(one), 0);
  const errorsWith = (options, waveforms = kinds.flat()) =>
    sum(
      waveforms,
      ({ edges, edgesPerDetent, errorsIn }) =>
        errorsIn(eventsOf(edges, { edgesPerDetent, ...options })),
    );
  const best = (kind) =>
    Math.min(...FIXED_TIMES.map((debounceMs) => errorsWith({ debounceMs }, kind)));
  return [
    errorsWith({}),
    errorsWith({ contacts: "worn" }),
    sum(kinds, best),
    sum(kinds.flat(), (one) => one.errorsIn(plainCounter(one.edges, one.edgesPerDetent))),
  ];
}

/** The numbers in the manual's row of this name, starting with its detents. */
export function statedRow(name) {
  const row = Deno.readTextFileSync(`${ROOT}docs/decoding.md`).split("\n")
    .map((line) => line.split("|").map((cell) => cell.trim()))
    .find((cells) => cells[1] === name);
  return row?.slice(2, -1).map((cell) => Number(cell.replaceAll(",", ""))) ?? [];
}
