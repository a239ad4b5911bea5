// The binding for libgpiod 1.6. Each line has its own file descriptor and a queue of 16 edges.
import { type Edge, type Level, SECOND } from "../core/edge.ts";
import type { Bias } from "../core/options.ts";
import { type Chip, CONSUMER, type Inputs, type Outputs } from "./chip.ts";
import { check, countRead, fromC, neverBlock, toC } from "../system/libc.ts";

const SYMBOLS = {
  // struct gpiod_chip *(const char *path)
  gpiod_chip_open: { parameters: ["buffer"], result: "pointer" },
  // void (struct gpiod_chip *)
  gpiod_chip_close: { parameters: ["pointer"], result: "void" },
  // const char *(struct gpiod_chip *)
  gpiod_chip_label: { parameters: ["pointer"], result: "pointer" },
  // unsigned int (struct gpiod_chip *)
  gpiod_chip_num_lines: { parameters: ["pointer"], result: "u32" },
  // struct gpiod_line *(struct gpiod_chip *, unsigned int offset)
  gpiod_chip_get_line: { parameters: ["pointer", "u32"], result: "pointer" },
  // bool (struct gpiod_line *)
  gpiod_line_is_used: { parameters: ["pointer"], result: "bool" },
  // const char *(struct gpiod_line *)
  gpiod_line_consumer: { parameters: ["pointer"], result: "pointer" },
  // int (struct gpiod_line *, const char *consumer, int flags)
  gpiod_line_request_both_edges_events_flags: {
    parameters: ["pointer", "buffer", "i32"],
    result: "i32",
  },
  // int (struct gpiod_line *, const char *consumer, int default_val)
  gpiod_line_request_output: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  // void (struct gpiod_line *)
  gpiod_line_release: { parameters: ["pointer"], result: "void" },
  // int (struct gpiod_line *)
  gpiod_line_get_value: { parameters: ["pointer"], result: "i32" },
  // int (struct gpiod_line *, int value)
  gpiod_line_set_value: { parameters: ["pointer", "i32"], result: "i32" },
  // int (struct gpiod_line *)
  gpiod_line_event_get_fd: { parameters: ["pointer"], result: "i32" },
  // int (int fd, struct gpiod_line_event *events, unsigned int num_events)
  gpiod_line_event_read_fd_multiple: { parameters: ["i32", "buffer", "u32"], result: "i32" },
} as const;

const BIAS_FLAGS: Record<Bias, number> = {
  "as-is": 0,
  "disabled": 1 << 3,
  "pull-down": 1 << 4,
  "pull-up": 1 << 5,
};
const RISING_EDGE = 1;
const QUEUE = 16;
/** struct gpiod_line_event { struct timespec ts; int event_type; } in 32-bit words. */
const EVENT = { seconds: 0, nanoseconds: 2, type: 4, size: 6 };

type Lib = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
type Line = Deno.PointerObject;

export function bindVersion1(file: string): (path: string) => Chip {
  const lib = Deno.dlopen(file, SYMBOLS).symbols;
  return (path) => {
    const chip = check(lib.gpiod_chip_open(toC(path)), `open ${path}`);
    const lineAt = (pin: number) => check(lib.gpiod_chip_get_line(chip, pin), `find GPIO ${pin}`);
    return {
      path,
      label: fromC(lib.gpiod_chip_label(chip)),
      lineCount: lib.gpiod_chip_num_lines(chip),
      userOf(pin) {
        const line = lineAt(pin);
        return lib.gpiod_line_is_used(line) ? fromC(lib.gpiod_line_consumer(line)) : undefined;
      },
      watch: (inputs) => watch(lib, inputs.map(({ pin, bias }) => [lineAt(pin), bias])),
      driveForBench: (pins) => driveForBench(lib, pins.map(lineAt)),
      // This also releases the lines that a failed request had already taken.
      [Symbol.dispose]: () => lib.gpiod_chip_close(chip),
    };
  };
}

function watch(lib: Lib, lines: [Line, Bias][]): Inputs {
  const fds = lines.map(([line, bias]) => {
    const request = lib.gpiod_line_request_both_edges_events_flags;
    check(request(line, toC(CONSUMER), BIAS_FLAGS[bias]), "request the lines");
    return neverBlock(lib.gpiod_line_event_get_fd(line));
  });
  const events = new Uint32Array(QUEUE * EVENT.size);
  return {
    fds,
    levels: () =>
      lines.map(([line]) => check(lib.gpiod_line_get_value(line), "read a level") as Level),
    read() {
      const edges: Edge[] = [];
      const full: number[] = [];
      for (let line = 0; line < fds.length; line++) {
        const count = countRead(lib.gpiod_line_event_read_fd_multiple(fds[line]!, events, QUEUE));
        if (count === QUEUE) full.push(line);
        for (let at = 0; at < count * EVENT.size; at += EVENT.size) {
          const time = events[at + EVENT.seconds]! * SECOND + events[at + EVENT.nanoseconds]!;
          edges.push({ time, line, level: events[at + EVENT.type] === RISING_EDGE ? 1 : 0 });
        }
      }
      return { edges, gap: false, full };
    },
    [Symbol.dispose]: () => lines.forEach(([line]) => lib.gpiod_line_release(line)),
  };
}

function driveForBench(lib: Lib, lines: Line[]): Outputs {
  for (const line of lines) {
    check(lib.gpiod_line_request_output(line, toC(CONSUMER), 1), "request the lines");
  }
  return {
    set: (line, level) => void check(lib.gpiod_line_set_value(lines[line]!, level), "set a line"),
    [Symbol.dispose]: () => lines.forEach((line) => lib.gpiod_line_release(line)),
  };
}
