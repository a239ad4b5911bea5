// V8 optimizes hot code on threads of its own, and wakes them in the middle of a detent. Where they
// share a CPU with the daemon, the kernel would let them in at once, for milliseconds.
import { fromC, libc, toC } from "./libc.ts";

// Deno wants every permission for a look into /proc, so this asks the system.
const SYMBOLS = {
  // DIR *opendir(const char *path)
  opendir: { parameters: ["buffer"], result: "pointer" },
  // struct dirent *readdir(DIR *)
  readdir: { parameters: ["pointer"], result: "pointer" },
  // int closedir(DIR *)
  closedir: { parameters: ["pointer"], result: "i32" },
  // int open(const char *path, int flags)
  open: { parameters: ["buffer", "i32"], result: "i32" },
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
/** A third of the daemon's weight. No less, because a garbage collection has to wait for them. */
const NICER = 5;
/** Where `d_name` lies in a struct dirent. */
const NAME_OFFSET = 19;

/** Makes those threads give way. If any step fails, some packets are only a little later. */
export function calmCompiler(): void {
  const library = Deno.dlopen("libc.so.6", SYMBOLS);
  const lib = library.symbols;
  const tasks = lib.opendir(toC("/proc/self/task"));
  for (let entry; tasks && (entry = lib.readdir(tasks));) {
    const thread = Number(fromC(Deno.UnsafePointer.offset(entry, NAME_OFFSET)));
    const name = new Uint8Array(3);
    const file = lib.open(toC(`/proc/self/task/${thread}/comm`), 0);
    libc().read(file, name, 3n);
    libc().close(file);
    // A policy that the user chose stays.
    if (String.fromCharCode(...name) === "V8 " && lib.sched_getscheduler(thread) === SCHED_OTHER) {
      lib.sched_setscheduler(thread, SCHED_BATCH, Int32Array.of(0));
      lib.setpriority(PRIO_PROCESS, thread, lib.getpriority(PRIO_PROCESS, 0) + NICER);
    }
  }
  if (tasks) lib.closedir(tasks);
  library.close();
}
