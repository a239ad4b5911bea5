import { type EdgeSource, MS } from "../core/edge.ts";
import { causeOf, InputError } from "../errors.ts";
import { openLines } from "../gpio/live.ts";
import { inputsOf } from "../gpio/wiring.ts";
import { VcdWriter } from "../waveform/vcd_writer.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { daemonSocket } from "./daemon_socket.ts";
import { recentRecording } from "./record_recent.ts";
import { untilStopped } from "./signals.ts";
import { logToStderr, print, tell, warn } from "./terminal.ts";
import { SWITCH } from "../settings/values.ts";

/** The time is written this often, so that the file shows a held button even after `kill -9`. */
const HEARTBEAT = 500 * MS;

export const record = command({
  operand: "FILE",
  help: "save the knob's signals as a VCD file",
  about:
    "Saves the edges of CLK, DT and SW to FILE, for `replay` and `doctor`. If FILE is -, they go " +
    "to standard output. With --recent, the edges come from the running daemon. Otherwise this " +
    "command reads the pins itself, so stop the service first.",
  examples: [
    ["sudo rotary-knob record --recent knob.vcd", "After a miscount, save what the knob just did."],
    ["sudo rotary-knob record knob.vcd", "Record from now until Ctrl-C."],
  ],
  flags: {
    recent: {
      kind: SWITCH,
      help: "save the running daemon's last 20,000 edges or more, without stopping it",
    },
    force: { kind: SWITCH, help: "overwrite the file if it exists" },
    ...KNOB_FLAG,
  },
  needsPackageFile: () => true,
  readsSettingsItself: (flags) => flags.recent === true,
  async run(knobs, { knob, force, recent }, path, given) {
    if (path !== "-" && !force && await Deno.lstat(path).catch(() => false)) {
      throw new InputError(`${path} exists; name another file, or overwrite it with --force`);
    }
    // Fetch the edges, or open the pins, before creating the file. A failure then leaves an old
    // recording untouched.
    if (recent) {
      const { text, advice, replay } = await recentRecording(daemonSocket(given), knob, path);
      await writeTo(path, force, text);
      for (const line of advice) tell(line);
      // A command that was wrapped to the terminal's width could not be pasted.
      return logToStderr(`  ${replay}`);
    }
    const settings = chooseKnob(knobs, knob);
    using lines = await openLines(settings, warn, untilStopped());
    const writer = new VcdWriter(inputsOf(settings).map(({ line }) => line));
    const header = writer.header(`rotary-knob record: ${lines.description}`);
    await writeTo(path, force, header, async (write) => {
      tell(`recording ${lines.description}; Ctrl-C ends it`);
      await copy(lines, writer, write);
    });
  },
});

type Write = (text: string) => unknown;

/** Writes `start` in place of the file's old content, and then lets `goOn` add to it. */
async function writeTo(
  path: string,
  force = false,
  start: string,
  goOn?: (write: Write) => unknown,
): Promise<void> {
  using file = path === "-" ? undefined : open(path, force);
  if (file && file.statSync().size > 0) {
    // A trial after the old content shows that there is room, before anything is lost. Unlike
    // renaming a new file, this keeps the file's links and owner, and works on a bind mount.
    append(file, path, start, "; it is unchanged");
    file.truncateSync();
  }
  await (file ? append(file, path, start, "") : print(start));
  await goOn?.(
    file ? (text) => append(file, path, text, "; what it holds so far is valid") : print,
  );
}

async function copy(
  lines: EdgeSource,
  writer: VcdWriter,
  write: Write,
): Promise<void> {
  for (let batch; (batch = await lines.next(lines.now() + HEARTBEAT));) {
    // The mark is a little in the past, because an edge can arrive a moment after its timestamp.
    const mark = batch.edges.length === 0 ? writer.time(batch.now - 50 * MS) : "";
    await write(writer.edges(batch.edges) + mark);
  }
  await write(writer.time(lines.now()));
}

function open(path: string, force = false): Deno.FsFile {
  try {
    return Deno.openSync(path, { append: true, create: true, createNew: !force });
  } catch (error) {
    throw new InputError(`cannot create ${path}: ${causeOf(error)}`);
  }
}

/**
 * Writes all of the text or none, with no buffer, so that a kill at any moment leaves a valid file.
 * `outcome` ends the error message.
 */
function append(file: Deno.FsFile, path: string, text: string, outcome: string): void {
  const bytes = new TextEncoder().encode(text);
  let written = 0;
  try {
    while (written < bytes.length) written += file.writeSync(bytes.subarray(written));
  } catch (error) {
    // A full disk may have taken half a line.
    const { isFile, size } = file.statSync();
    if (isFile && written > 0) file.truncateSync(size - written);
    throw new InputError(`cannot write ${path}: ${causeOf(error)}${outcome}`);
  }
}
