// `mock.method` cannot replace `setTimeout`, because Deno loads it on first use.

/** Until it is disposed of, `replacement(realSetTimeout, act, ms)` sets every timer. */
export function replaceTimers(replacement) {
  const real = setTimeout;
  globalThis.setTimeout = (act, ms) => replacement(real, act, ms);
  return { [Symbol.dispose]: () => globalThis.setTimeout = real };
}

/** A timer of a second or more never fires, so a test can show that something does not need it. */
export function withoutLongTimers() {
  return replaceTimers((real, act, ms = 0) => ms < 1000 ? real(act, ms) : undefined);
}
