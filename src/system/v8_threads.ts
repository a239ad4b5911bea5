// V8 optimizes hot code on threads of its own, and may wake them in the middle of a detent. If they
// share a CPU with the daemon, they can delay a packet by milliseconds.
import { namesIn, textIn } from "./files.ts";
import { libc } from "./libc.ts";

const SCHED_OTHER = 0, SCHED_BATCH = 3, PRIO_PROCESS = 0;
/** This gives them a third of the main thread's CPU share. Less would slow garbage collection. */
const NICER = 5;

/**
 * Lowers the priority of V8's threads. Failures are ignored: they only delay some packets a little.
 */
export function lowerV8Threads(): void {
  const lib = libc();
  for (const thread of namesIn("/proc/self/task").map(Number)) {
    const isV8 = textIn(`/proc/self/task/${thread}/comm`).startsWith("V8 ");
    // If the user chose another scheduling policy, it is left alone.
    if (!isV8 || lib.sched_getscheduler(thread) !== SCHED_OTHER) continue;
    lib.sched_setscheduler(thread, SCHED_BATCH, Int32Array.of(0));
    lib.setpriority(PRIO_PROCESS, thread, lib.getpriority(PRIO_PROCESS, 0) + NICER);
  }
}
