// Stops a command on Ctrl-C, or on a signal from its supervisor.

/** After the signal, a command has this long to end by itself. Then the process exits anyway. */
const GRACE_MS = 900;

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Gives an abort signal that fires when the process gets one of `STOP_SIGNALS`. */
export function untilStopped(): AbortSignal {
  const stop = new AbortController();
  for (const name of STOP_SIGNALS) {
    Deno.addSignalListener(name, () => {
      stop.abort();
      setTimeout(() => Deno.exit(0), GRACE_MS);
    });
  }
  return stop.signal;
}
