// Plays edges on the outputs. This code blocks between edges, so it runs in its own thread.
import { type Level, MS, SECOND } from "../../src/core/edge.ts";
import { causeOf } from "../../src/errors.ts";
import type { Outputs } from "../../src/gpio/chip.ts";
import { openChip, requireFree } from "../../src/gpio/find_chip.ts";
import { monotonic } from "../../src/system/libc.ts";
import { loadLibgpiod } from "../../src/gpio/library.ts";
import type { Bench } from "./bench_file.ts";
import { pace } from "./pace.ts";

/** A waveform to play. Each edge has a time, and a change that is `line * 2 + level`. */
export interface Order {
  readonly times: Float64Array;
  readonly changes: Uint8Array;
}

/** The times at which the edges were really set, and the monotonic clock at time 0. */
export interface Done {
  readonly times: Float64Array;
  readonly start: number;
}

const { symbols: libc } = Deno.dlopen("libc.so.6", {
  // int clock_nanosleep(clockid_t, int flags, const struct timespec *time, struct timespec *left)
  clock_nanosleep: { parameters: ["i32", "i32", "buffer", "pointer"], result: "i32" },
  // int sched_setscheduler(pid_t thread, int policy, const struct sched_param *priority)
  sched_setscheduler: { parameters: ["i32", "i32", "buffer"], result: "i32" },
});
const CLOCK_MONOTONIC = 1, TIMER_ABSTIME = 1, SCHED_OTHER = 0, SCHED_FIFO = 1;
/** A real-time priority above the daemon and below the kernel's interrupt threads. Needs root. */
const PRIORITY = 10;

const opened = new DisposableStack();
let outputs: Outputs;

function open({ pins, chip: name, libgpiod }: Bench["driver"]): void {
  const chip = opened.use(openChip(loadLibgpiod(libgpiod), name));
  for (const pin of pins) requireFree(chip, "driver", pin);
  outputs = opened.use(chip.driveForBench(pins));
  // A trial run makes V8 compile this code now, and not in the middle of a waveform.
  play({ times: new Float64Array(2000), changes: new Uint8Array(2000).fill(1) });
}

function play({ times, changes }: Order): Done {
  const wake = new Uint32Array(4);
  libc.sched_setscheduler(0, SCHED_FIFO, Int32Array.of(PRIORITY));
  const start = monotonic() + 5 * MS;
  const driven = pace(times, {
    now: () => monotonic() - start,
    sleepUntil(time) {
      wake[0] = (start + time) / SECOND;
      wake[2] = (start + time) % SECOND;
      while (libc.clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, wake, null) !== 0);
    },
    set: (i) => outputs.set(changes[i]! >> 1, (changes[i]! & 1) as Level),
  });
  libc.sched_setscheduler(0, SCHED_OTHER, Int32Array.of(0));
  return { times: driven, start };
}

const port = self as unknown as MessagePort;
port.onmessage = ({ data }: MessageEvent<Bench["driver"] | Order | null>) => {
  try {
    port.postMessage({
      result: !data ? opened.dispose() : "pins" in data ? open(data) : play(data),
    });
  } catch (error) {
    port.postMessage({ error: causeOf(error) });
  }
};
