const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The promise's value, or `undefined` if `ms` pass first or `signal` aborts. */
export function within<T>(
  ms: number,
  promise: Promise<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = () => settle(() => resolve(undefined));
    const timer = ms < Infinity
      ? setTimeout(giveUp, Math.min(Math.max(0, ms), LONGEST_TIMER_MS))
      : undefined;
    function settle(act: () => void): void {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
      act();
    }
    signal?.addEventListener("abort", giveUp);
    if (signal?.aborted) giveUp();
    promise.then((value) => settle(() => resolve(value)), (error) => settle(() => reject(error)));
  });
}

export function sleep(ms: number): Promise<void> {
  return new Promise((done) => setTimeout(done, ms));
}
