import { type EdgeSource, MS } from "../core/edge.ts";
import { causeOf, InputError } from "../errors.ts";
import { openLines } from "../gpio/live.ts";
import { inputsOf } from "../gpio/wiring.ts";
import { VcdWriter } from "../waveform/vcd_writer.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { untilStopped } from "./signals.ts";
import { print, tell, warn } from "./terminal.ts";
import { SWITCH } from "../settings/values.ts";

/** The time is written this often, so that after a kill the file still shows a held button. */
const HEARTBEAT = 500 * MS;

export const record = command({
  operand: "FILE",
  help: "write the lines to a VCD file (- is standard output) until Ctrl-C",
  flags: { ...KNOB_FLAG, force: { kind: SWITCH, help: "overwrite the file if it exists" } },
  needsPackageFile: () => true,
  async run(knobs, { knob, force }, path) {
    const settings = chooseKnob(knobs, knob);
    if (path !== "-" && !force && await Deno.lstat(path).catch(() => false)) {
      throw new InputError(`${path} exists; name another file, or overwrite it with --force`);
    }
    // The lines are opened before the file, so that a failure leaves an old recording as it is.
    using lines = await openLines(settings, warn, untilStopped());
    using file = path === "-" ? undefined : create(path, force);
    const write = file ? (text: string) => append(file, path, text) : print;
    const writer = new VcdWriter(inputsOf(settings).map(({ line }) => line));
    await write(writer.header(`rotary-knob record: ${lines.description}`));
    tell(`recording ${lines.description}; Ctrl-C ends it`);
    await copy(lines, writer, write);
  },
});

async function copy(
  lines: EdgeSource,
  writer: VcdWriter,
  write: (text: string) => unknown,
): Promise<void> {
  for (let batch; (batch = await lines.next(lines.now() + HEARTBEAT));) {
    // The mark is a little in the past, because an edge can arrive a moment after its timestamp.
    const mark = batch.edges.length === 0 ? writer.time(batch.now - 50 * MS) : "";
    await write(writer.edges(batch.edges) + mark);
  }
  await write(writer.time(lines.now()));
}

function create(path: string, force = false): Deno.FsFile {
  try {
    return Deno.openSync(path, { write: true, create: true, truncate: true, createNew: !force });
  } catch (error) {
    throw new InputError(`cannot create ${path}: ${causeOf(error)}`);
  }
}

/** Writes whole lines with no buffer, so that a kill at any moment leaves a valid file. */
function append(file: Deno.FsFile, path: string, text: string): void {
  const bytes = new TextEncoder().encode(text);
  let written = 0;
  try {
    while (written < bytes.length) written += file.writeSync(bytes.subarray(written));
  } catch (error) {
    // A full disk may have taken half a line.
    if (written > 0) file.truncateSync(file.statSync().size - written);
    throw new InputError(`cannot write ${path}: ${causeOf(error)}; what it holds so far is valid`);
  }
}
