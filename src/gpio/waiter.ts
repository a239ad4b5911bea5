// Sleeps until there is an edge to read or a deadline has passed.
import { SECOND, US } from "../core/edge.ts";
import { check, libc, toC } from "../system/libc.ts";

const POLLIN = 1;
const PR_SET_TIMERSLACK = 29;
const O_CLOEXEC = 0o2000000;
/** The inotify event that a device node gives when it is deleted, or its mode changes. */
const IN_ATTRIB = 4;
/** A wait this short blocks the main thread, because handing it to another thread takes longer. */
const BRIEF = 100 * US;

/** Sleeps without `setTimeout`, whose first use costs 3 MB. The time must be under a second. */
export function nanosleep(nanoseconds: number): Promise<unknown> {
  return libc().ppollInThread(null, 0, Uint32Array.of(0, 0, nanoseconds, 0), null);
}

/** Sleeps until a descriptor is readable, a time has passed, the device changes, or it is woken. */
export class Waiter {
  readonly #alarm = check(libc().eventfd(0, O_CLOEXEC), "create an eventfd");
  readonly #gate = check(libc().eventfd(0, O_CLOEXEC), "create an eventfd");
  /**
   * Older kernels do not end a poll when the chip is removed, but they do delete its device file.
   */
  readonly #deletion = libc().inotify_init1(O_CLOEXEC);
  /** struct pollfd { int fd; short events; short revents; } for each descriptor. */
  readonly #polled: Int32Array<ArrayBuffer>;
  readonly #timeout = new Uint32Array(4);
  #hasBlocked = false;

  constructor(fds: readonly number[], device: string) {
    // By default the kernel may end a wait 50 µs late, which would delay the packet.
    libc().prctl(PR_SET_TIMERSLACK, 1n);
    // If the system has no inotify instance left, the descriptor is -1, and ppoll ignores it.
    libc().inotify_add_watch(this.#deletion, toC(device), IN_ATTRIB);
    this.#polled = Int32Array.from(
      [this.#deletion, this.#alarm, ...fds].flatMap((fd) => [fd, POLLIN]),
    );
  }

  /**
   * May return early, for example on a signal. The caller checks the lines and the clock anyway.
   */
  wait(nanoseconds: number): Promise<number> | number {
    // `revents` is the upper half of the second word of inotify's pollfd.
    const deviceChanged = this.#polled[1]! >> 16 & POLLIN;
    if (deviceChanged) libc().read(this.#deletion, new Uint8Array(256), 256n);
    const left = Math.max(0, Math.ceil(nanoseconds));
    this.#timeout[0] = left / SECOND;
    this.#timeout[2] = left % SECOND;
    const timeout = left === Infinity ? null : this.#timeout;
    // Never block the main thread twice in a row, so that signals and sockets are served even in a
    // storm of edges.
    this.#hasBlocked = left <= BRIEF && !this.#hasBlocked;
    const ppoll = this.#hasBlocked ? libc().ppoll : libc().ppollInThread;
    return ppoll(this.#polled, this.#polled.length / 2, timeout, null);
  }

  /**
   * Lets Deno's event loop run once, so that other knobs are read. `wait` does not guarantee that:
   * if its helper thread finishes at once, Deno skips the event loop, up to 128 times in a row.
   * Here the thread cannot finish at once, because it waits for a write that comes after the call.
   */
  yield(): Promise<number> {
    const finished = libc().eventfdReadInThread(this.#gate, new Uint8Array(8));
    libc().eventfd_write(this.#gate, 1n);
    return finished;
  }

  /** Ends the current wait, and makes every later wait return at once. */
  wake(): void {
    libc().eventfd_write(this.#alarm, 1n);
  }

  [Symbol.dispose](): void {
    libc().close(this.#alarm);
    libc().close(this.#gate);
    libc().close(this.#deletion);
  }
}
