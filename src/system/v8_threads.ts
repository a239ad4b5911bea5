// V8 optimizes hot code on threads of its own, and may wake them in the middle of a detent. If they
// share a CPU with the daemon, they can delay a packet by milliseconds.
import { namesIn, textIn } from "./files.ts";

const SYMBOLS = {
  // int sched_getscheduler(pid_t thread)
  sched_getscheduler: { parameters: ["i32"], result: "i32" },
  // int sched_setscheduler(pid_t thread, int policy, const struct sched_param *priority)
  sched_setscheduler: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  // int getpriority(int which, id_t thread)
  getpriority: { parameters: ["i32", "u32"], result: "i32" },
  // int setpriority(int which, id_t thread, int nice)
  setpriority: { parameters: ["i32", "u32", "i32"], result: "i32" },
} as const;

const SCHED_OTHER = 0, SCHED_BATCH = 3, PRIO_PROCESS = 0;
/** This gives them a third of the main thread's CPU share. Less would slow garbage collection. */
const NICER = 5;

/**
 * Lowers the priority of V8's threads. Failures are ignored: they only delay some packets a little.
 */
export function lowerV8Threads(): void {
  const library = Deno.dlopen("libc.so.6", SYMBOLS);
  const lib = library.symbols;
  for (const thread of namesIn("/proc/self/task").map(Number)) {
    const isV8 = textIn(`/proc/self/task/${thread}/comm`).startsWith("V8 ");
    // If the user chose another scheduling policy, it is left alone.
    if (!isV8 || lib.sched_getscheduler(thread) !== SCHED_OTHER) continue;
    lib.sched_setscheduler(thread, SCHED_BATCH, Int32Array.of(0));
    lib.setpriority(PRIO_PROCESS, thread, lib.getpriority(PRIO_PROCESS, 0) + NICER);
  }
  library.close();
}
