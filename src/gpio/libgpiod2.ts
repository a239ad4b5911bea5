// The binding for libgpiod 2. All lines share one request and one queue. The library aborts the
// process if it is given a null object, so every pointer is checked.
import type { Edge, Level } from "../core/edge.ts";
import type { Bias } from "../core/options.ts";
import { type Chip, CONSUMER, type Inputs, type Outputs, type Reading } from "./chip.ts";
import { check, countRead, fromC, neverBlock, toC } from "../system/libc.ts";
import { Sequence } from "./sequence.ts";

// Struct names are without their prefix, gpiod_.
const SYMBOLS = {
  // chip *(const char *path)
  gpiod_chip_open: { parameters: ["buffer"], result: "pointer" },
  // void (chip *)
  gpiod_chip_close: { parameters: ["pointer"], result: "void" },
  // chip_info *(chip *)
  gpiod_chip_get_info: { parameters: ["pointer"], result: "pointer" },
  // const char *(chip_info *)
  gpiod_chip_info_get_label: { parameters: ["pointer"], result: "pointer" },
  // size_t (chip_info *)
  gpiod_chip_info_get_num_lines: { parameters: ["pointer"], result: "usize" },
  // void (chip_info *)
  gpiod_chip_info_free: { parameters: ["pointer"], result: "void" },
  // line_info *(chip *, unsigned int offset)
  gpiod_chip_get_line_info: { parameters: ["pointer", "u32"], result: "pointer" },
  // bool (line_info *)
  gpiod_line_info_is_used: { parameters: ["pointer"], result: "bool" },
  // const char *(line_info *)
  gpiod_line_info_get_consumer: { parameters: ["pointer"], result: "pointer" },
  // void (line_info *)
  gpiod_line_info_free: { parameters: ["pointer"], result: "void" },
  // line_settings *(void)
  gpiod_line_settings_new: { parameters: [], result: "pointer" },
  // int (line_settings *, enum), for each of the next four
  gpiod_line_settings_set_direction: { parameters: ["pointer", "i32"], result: "i32" },
  gpiod_line_settings_set_edge_detection: { parameters: ["pointer", "i32"], result: "i32" },
  gpiod_line_settings_set_bias: { parameters: ["pointer", "i32"], result: "i32" },
  gpiod_line_settings_set_output_value: { parameters: ["pointer", "i32"], result: "i32" },
  // void (line_settings *)
  gpiod_line_settings_free: { parameters: ["pointer"], result: "void" },
  // line_config *(void)
  gpiod_line_config_new: { parameters: [], result: "pointer" },
  // int (line_config *, const unsigned int *offsets, size_t num_offsets, line_settings *)
  gpiod_line_config_add_line_settings: {
    parameters: ["pointer", "buffer", "usize", "pointer"],
    result: "i32",
  },
  // void (line_config *)
  gpiod_line_config_free: { parameters: ["pointer"], result: "void" },
  // request_config *(void)
  gpiod_request_config_new: { parameters: [], result: "pointer" },
  // void (request_config *, const char *consumer)
  gpiod_request_config_set_consumer: { parameters: ["pointer", "buffer"], result: "void" },
  // void (request_config *, size_t event_buffer_size)
  gpiod_request_config_set_event_buffer_size: { parameters: ["pointer", "usize"], result: "void" },
  // void (request_config *)
  gpiod_request_config_free: { parameters: ["pointer"], result: "void" },
  // line_request *(chip *, request_config *, line_config *)
  gpiod_chip_request_lines: { parameters: ["pointer", "pointer", "pointer"], result: "pointer" },
  // void (line_request *)
  gpiod_line_request_release: { parameters: ["pointer"], result: "void" },
  // int (line_request *)
  gpiod_line_request_get_fd: { parameters: ["pointer"], result: "i32" },
  // enum gpiod_line_value (line_request *, unsigned int offset)
  gpiod_line_request_get_value: { parameters: ["pointer", "u32"], result: "i32" },
  // int (line_request *, unsigned int offset, enum gpiod_line_value)
  gpiod_line_request_set_value: { parameters: ["pointer", "u32", "i32"], result: "i32" },
  // int (line_request *, edge_event_buffer *, size_t max_events)
  gpiod_line_request_read_edge_events: {
    parameters: ["pointer", "pointer", "usize"],
    result: "i32",
  },
  // edge_event_buffer *(size_t capacity)
  gpiod_edge_event_buffer_new: { parameters: ["usize"], result: "pointer" },
  // edge_event *(edge_event_buffer *, unsigned long index)
  gpiod_edge_event_buffer_get_event: { parameters: ["pointer", "usize"], result: "pointer" },
  // void (edge_event_buffer *)
  gpiod_edge_event_buffer_free: { parameters: ["pointer"], result: "void" },
  // enum gpiod_edge_event_type (edge_event *)
  gpiod_edge_event_get_event_type: { parameters: ["pointer"], result: "i32" },
  // uint64_t (edge_event *)
  gpiod_edge_event_get_timestamp_ns: { parameters: ["pointer"], result: "u64" },
  // unsigned int (edge_event *)
  gpiod_edge_event_get_line_offset: { parameters: ["pointer"], result: "u32" },
  // unsigned long (edge_event *), of which the kernel fills 32 bits
  gpiod_edge_event_get_line_seqno: { parameters: ["pointer"], result: "u32" },
} as const;

const BIAS: Record<Bias, number> = { "as-is": 1, "disabled": 3, "pull-up": 4, "pull-down": 5 };
const DIRECTION = { input: 2, output: 3 };
const EDGE_BOTH = 4;
const RISING_EDGE = 1;
/** The longest queue that the kernel allows. One read of this size empties it. */
const QUEUE = 1024n;
/** libgpiod clears its whole buffer at each read, which is slow. So try a small buffer first. */
const FEW = 16n;

type Lib = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
type Pointer = Deno.PointerObject;
/** A pin with a bias is an input, and a pin without one is an output for the bench. */
type Wanted = { pin: number; bias?: Bias };

export function bindVersion2(file: string): (path: string) => Chip {
  const lib = Deno.dlopen(file, SYMBOLS).symbols;
  return (path) => {
    const chip = check(lib.gpiod_chip_open(toC(path)), `open ${path}`);
    using info = own(lib.gpiod_chip_get_info(chip), lib.gpiod_chip_info_free);
    return {
      path,
      label: fromC(lib.gpiod_chip_info_get_label(info.pointer)),
      lineCount: Number(lib.gpiod_chip_info_get_num_lines(info.pointer)),
      userOf(pin) {
        using line = own(lib.gpiod_chip_get_line_info(chip, pin), lib.gpiod_line_info_free);
        if (!lib.gpiod_line_info_is_used(line.pointer)) return undefined;
        return fromC(lib.gpiod_line_info_get_consumer(line.pointer));
      },
      watch: (inputs) => watch(lib, request(lib, chip, inputs), inputs.map(({ pin }) => pin)),
      driveForBench: (pins) =>
        driveForBench(lib, request(lib, chip, pins.map((pin) => ({ pin }))), pins),
      [Symbol.dispose]: () => lib.gpiod_chip_close(chip),
    };
  };
}

function own(
  result: Deno.PointerValue,
  free: (pointer: Pointer) => void,
): Disposable & { pointer: Pointer } {
  const pointer = check(result, "use the GPIO chip");
  return { pointer, [Symbol.dispose]: () => free(pointer) };
}

function request(lib: Lib, chip: Pointer, wanted: readonly Wanted[]): Pointer {
  using lines = own(lib.gpiod_line_config_new(), lib.gpiod_line_config_free);
  for (const { pin, bias } of wanted) {
    using settings = own(lib.gpiod_line_settings_new(), lib.gpiod_line_settings_free);
    const { pointer } = settings;
    lib.gpiod_line_settings_set_direction(pointer, bias ? DIRECTION.input : DIRECTION.output);
    if (bias) {
      lib.gpiod_line_settings_set_edge_detection(pointer, EDGE_BOTH);
      lib.gpiod_line_settings_set_bias(pointer, BIAS[bias]);
    } else lib.gpiod_line_settings_set_output_value(pointer, 1);
    const add = lib.gpiod_line_config_add_line_settings;
    check(add(lines.pointer, Uint32Array.of(pin), 1n, pointer), `set up GPIO ${pin}`);
  }
  using config = own(lib.gpiod_request_config_new(), lib.gpiod_request_config_free);
  lib.gpiod_request_config_set_consumer(config.pointer, toC(CONSUMER));
  lib.gpiod_request_config_set_event_buffer_size(config.pointer, QUEUE);
  const requested = lib.gpiod_chip_request_lines(chip, config.pointer, lines.pointer);
  return check(requested, "request the lines");
}

function watch(lib: Lib, lines: Pointer, pins: readonly number[]): Inputs {
  const [small, large] = [FEW, QUEUE].map((size) =>
    check(lib.gpiod_edge_event_buffer_new(size), "allocate a buffer for edges")
  ) as [Pointer, Pointer];
  const sequence = new Sequence(pins.length);

  function readInto(buffer: Pointer, size: bigint): Reading {
    const count = countRead(lib.gpiod_line_request_read_edge_events(lines, buffer, size));
    const edges: Edge[] = [];
    let gap = false;
    for (let i = 0; i < count; i++) {
      const event = lib.gpiod_edge_event_buffer_get_event(buffer, BigInt(i));
      const line = pins.indexOf(lib.gpiod_edge_event_get_line_offset(event));
      if (sequence.isGapBefore(line, lib.gpiod_edge_event_get_line_seqno(event))) gap = true;
      const time = Number(lib.gpiod_edge_event_get_timestamp_ns(event));
      const level = lib.gpiod_edge_event_get_event_type(event) === RISING_EDGE ? 1 : 0;
      edges.push({ time, line, level });
    }
    return { edges, gap, full: [] };
  }

  return {
    fds: [neverBlock(lib.gpiod_line_request_get_fd(lines))],
    levels: () =>
      pins.map((pin) =>
        check(lib.gpiod_line_request_get_value(lines, pin), "read a level") as Level
      ),
    read() {
      const first = readInto(small, FEW);
      if (first.edges.length < FEW) return first;
      const rest = readInto(large, QUEUE);
      // `gap` means a gap before all the returned edges, so drop the edges from before the gap.
      return rest.gap ? rest : { ...first, edges: first.edges.concat(rest.edges) };
    },
    [Symbol.dispose]() {
      lib.gpiod_line_request_release(lines);
      for (const buffer of [small, large]) lib.gpiod_edge_event_buffer_free(buffer);
    },
  };
}

function driveForBench(lib: Lib, lines: Pointer, pins: readonly number[]): Outputs {
  return {
    set: (line, level) =>
      void check(lib.gpiod_line_request_set_value(lines, pins[line]!, level), "set a line"),
    [Symbol.dispose]: () => lib.gpiod_line_request_release(lines),
  };
}
