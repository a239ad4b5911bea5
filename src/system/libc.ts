// Every function of libc that we call, and errno.
import { SECOND } from "../core/edge.ts";
import { DeviceError } from "../errors.ts";

const SYMBOLS = {
  // int *__errno_location(void)
  __errno_location: { parameters: [], result: "pointer" },
  // char *strerror(int errnum)
  strerror: { parameters: ["i32"], result: "pointer" },
  // int access(const char *path, int mode)
  access: { parameters: ["buffer", "i32"], result: "i32" },
  // int clock_gettime(clockid_t clock, struct timespec *time)
  clock_gettime: { parameters: ["i32", "buffer"], result: "i32" },
  // int eventfd(unsigned int count, int flags)
  eventfd: { parameters: ["u32", "i32"], result: "i32" },
  // int eventfd_read(int fd, eventfd_t *value)
  eventfdReadInThread: {
    name: "eventfd_read",
    parameters: ["i32", "buffer"],
    result: "i32",
    nonblocking: true,
  },
  // int eventfd_write(int fd, eventfd_t value)
  eventfd_write: { parameters: ["i32", "u64"], result: "i32" },
  // int inotify_init1(int flags)
  inotify_init1: { parameters: ["i32"], result: "i32" },
  // int inotify_add_watch(int fd, const char *path, uint32_t mask)
  inotify_add_watch: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  // ssize_t read(int fd, void *buffer, size_t count)
  read: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  // int fcntl(int fd, int command, ...)
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  // int prctl(int option, ...)
  prctl: { parameters: ["i32", "usize"], result: "i32" },
  // int open(const char *path, int flags)
  open: { parameters: ["buffer", "i32"], result: "i32" },
  // DIR *opendir(const char *path)
  opendir: { parameters: ["buffer"], result: "pointer" },
  // struct dirent *readdir(DIR *)
  readdir: { parameters: ["pointer"], result: "pointer" },
  // int closedir(DIR *)
  closedir: { parameters: ["pointer"], result: "i32" },
  // mode_t umask(mode_t mask)
  umask: { parameters: ["u32"], result: "u32" },
  // int close(int fd)
  close: { parameters: ["i32"], result: "i32" },
  // int ppoll(struct pollfd *fds, nfds_t n, const struct timespec *timeout, const sigset_t *mask)
  ppoll: { parameters: ["buffer", "u32", "buffer", "pointer"], result: "i32" },
  ppollInThread: {
    name: "ppoll",
    parameters: ["buffer", "u32", "buffer", "pointer"],
    result: "i32",
    nonblocking: true,
  },
  // int ioctl(int fd, unsigned long request, ...), with a number and with a struct
  ioctl: { parameters: ["i32", "u64", "i32"], result: "i32" },
  ioctlWith: { name: "ioctl", parameters: ["i32", "u64", "buffer"], result: "i32" },
  // ssize_t write(int fd, const void *buffer, size_t count), whose result always fits in 32 bits here
  write: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  // int sched_getscheduler(pid_t thread)
  sched_getscheduler: { parameters: ["i32"], result: "i32" },
  // int sched_setscheduler(pid_t thread, int policy, const struct sched_param *priority)
  sched_setscheduler: { parameters: ["i32", "i32", "buffer"], result: "i32" },
  // int getpriority(int which, id_t thread)
  getpriority: { parameters: ["i32", "u32"], result: "i32" },
  // int setpriority(int which, id_t thread, int nice)
  setpriority: { parameters: ["i32", "u32", "i32"], result: "i32" },
  // pid_t waitpid(pid_t pid, int *status, int options)
  waitpid: { parameters: ["i32", "pointer", "i32"], result: "i32" },
  // int execv(const char *path, char *const arguments[])
  execv: { parameters: ["buffer", "buffer"], result: "i32" },
} as const;

export const Errno = { EPERM: 1, EINTR: 4, EAGAIN: 11, EACCES: 13, ENODEV: 19 };
const CLOCK_MONOTONIC = 1;
const F_SETFL = 4;
const O_NONBLOCK = 0o4000;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
let symbols: Libc | undefined;
let errno: Int32Array;

/** Loads on first use, so that importing needs no permission. */
export function libc(): Libc {
  if (!symbols) {
    symbols = Deno.dlopen("libc.so.6", SYMBOLS).symbols;
    errno = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(symbols.__errno_location()!, 4));
  }
  return symbols;
}

export class CallError extends DeviceError {
  readonly errno: number;

  constructor(action: string, code: number) {
    super(`cannot ${action}: ${fromC(libc().strerror(code))}`);
    this.errno = code;
  }
}

/** Throws if a C call returned -1 or NULL. Call it at once, before another call changes errno. */
export function check<T extends number | Deno.PointerValue>(
  result: T,
  action: string,
): NonNullable<T> {
  if (result === null || result === -1) throw new CallError(action, errno[0]!);
  return result!;
}

/** Checks the result of a non-blocking read. Returns 0 if there was nothing to read. */
export function countRead(result: number): number {
  const empty = result === -1 && (errno[0] === Errno.EAGAIN || errno[0] === Errno.EINTR);
  return empty ? 0 : check(result, "read edges");
}

export function toC(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

export function fromC(pointer: Deno.PointerValue): string {
  return pointer ? Deno.UnsafePointerView.getCString(pointer) : "";
}

export function neverBlock(fd: number): number {
  check(libc().fcntl(fd, F_SETFL, O_NONBLOCK), "set up a line");
  return fd;
}

// A timespec is two little-endian int64. Their low halves are enough, and need no BigInt.
const timespec = new Uint32Array(4);

/** Nanoseconds on the monotonic clock, which the kernel uses for the timestamps of edges. */
export function monotonic(): number {
  libc().clock_gettime(CLOCK_MONOTONIC, timespec);
  return timespec[0]! * SECOND + timespec[2]!;
}
