/**
 * How long a command has to end by itself. One that is stuck on its input or output is then ended.
 */
const GRACE_MS = 900;

/** Aborts on SIGINT, SIGTERM or SIGHUP. */
export function untilStopped(): AbortSignal {
  const stop = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    Deno.addSignalListener(name, () => {
      stop.abort();
      setTimeout(() => Deno.exit(0), GRACE_MS);
    });
  }
  return stop.signal;
}
