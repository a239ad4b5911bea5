// The knob's lines as a source of edges.
import { type Batch, type EdgeSource, MS, US } from "../core/edge.ts";
import { DeviceError, type Warn } from "../errors.ts";
import { openChip, requireFree } from "./find_chip.ts";
import { CallError, Errno, monotonic } from "../system/libc.ts";
import { loadLibgpiod } from "./library.ts";
import { Storm } from "./storm.ts";
import { Timeline } from "./timeline.ts";
import { nanosleep, Waiter } from "./waiter.ts";
import { asKnobLines, faultInWiring, inputsOf, type Wiring } from "./wiring.ts";

/** Time for a pull-up to charge a long wire or a debounce capacitor. */
const CHARGE = 10 * MS;
/** In a storm of edges, read only this often, because large batches take far less CPU. */
const STORM_REST = 1 * MS;

export interface LiveLines extends EdgeSource, Disposable {
  /** Names the pins, the chip and the library, for the log and for `status`. */
  readonly description: string;
}

/**
 * The source ends when `signal` aborts. Do not dispose of it while a call of `next` is pending.
 * `thread` says whether other knobs may share this thread. If so, the knobs are read in turn.
 */
export async function openLines(
  wiring: Wiring,
  warn: Warn,
  signal: AbortSignal,
  thread?: "alone" | "shared",
): Promise<LiveLines> {
  const fault = faultInWiring(wiring);
  if (fault) throw new RangeError(`Cannot read the knob: ${fault}`);
  const library = loadLibgpiod(wiring.libgpiod);
  const wanted = inputsOf(wiring);
  using opened = new DisposableStack();
  const chip = opened.use(openChip(library, wiring.chip));
  for (const { name, pin } of wanted) requireFree(chip, name, pin);
  const inputs = opened.use(chip.watch(wanted));
  const waiter = opened.use(new Waiter(inputs.fds, chip.path));
  const wake = () => waiter.wake();
  signal.addEventListener("abort", wake);
  opened.defer(() => signal.removeEventListener("abort", wake));

  await nanosleep(CHARGE);
  const timeline = new Timeline(inputs, monotonic, warn);
  const kept = opened.move();
  const storm = new Storm();
  // libgpiod 1's queue is short, so resting can lose edges. So with libgpiod 1, sleep during a
  // storm only if other knobs share the thread.
  const mayRest = thread === "shared" || (thread === "alone" && !library.version.startsWith("1."));
  let mustRest = false;

  async function next(deadline: number): Promise<Batch | null> {
    if (thread === "shared") await waiter.yield();
    if (signal.aborted) return null;
    const left = timeline.behind ? 0 : deadline + US - timeline.now();
    await (mustRest ? nanosleep(STORM_REST) : waiter.wait(left));
    try {
      const batch = timeline.read();
      mustRest = mayRest && storm.isRaging(batch);
      return asKnobLines(batch, wanted);
    } catch (error) {
      if (!(error instanceof CallError && error.errno === Errno.ENODEV)) throw error;
      throw new DeviceError(`${chip.path} is gone: the chip was unplugged or its driver removed`);
    }
  }

  const pins = wanted.map(({ name, pin }) => `${name} ${pin}`).join(", ");
  return {
    description: `${pins} on ${chip.path} (${chip.label}) with libgpiod ${library.version}`,
    now: () => timeline.now(),
    next,
    [Symbol.dispose]: () => kept.dispose(),
  };
}
