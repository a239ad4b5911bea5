// The `replay` command: decodes a recording, and can also send, plot or check its events.
import { SECOND } from "../core/edge.ts";
import { Knob, type OnPass } from "../daemon/knob.ts";
import { fromPipe } from "../daemon/live_pipe.ts";
import { atOnce, feedOf, paced } from "../daemon/playback.ts";
import { Silence } from "./silence.ts";
import { causeOf, InputError } from "../errors.ts";
import { Capture } from "../plot/capture.ts";
import { drawSvg } from "../plot/svg.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { anyText, decimal, type Kind, SWITCH } from "../settings/values.ts";
import { within } from "../waiting.ts";
import { Comparison, parseRuns, type Run } from "../waveform/expected.ts";
import { isPipe } from "../waveform/input.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { eventLines } from "./format.ts";
import { sendEvents } from "./serving.ts";
import { untilStopped } from "./signals.ts";
import { note, OutputClosed, print, tell, warn } from "./terminal.ts";
import { openWaveform, WAVEFORM_FLAGS } from "./waveform_flags.ts";

const EVENTS: Kind<Run[]> = {
  placeholder: "EVENTS",
  hasNone: true,
  allowed: 'event letters with optional counts, as in "28R 33L C", or none',
  // An empty value is refused, because it probably comes from an unset shell variable.
  read: (text) => text.trim() ? parseRuns(text) : undefined,
};

export const replay = command({
  operand: "FILE",
  help: "decode a recorded waveform and print its events",
  about: "Decodes a recorded waveform and prints its events. FILE can be VCD, CSV, a sigrok " +
    "session or the output of gpiomon, and - is standard input. Nothing is sent without --send.",
  examples: [
    ["rotary-knob replay knob.vcd --plot knob.svg", "Print the events, and draw the waveform."],
    ['rotary-knob replay knob.vcd --expect "28R 33L C"', "Exit with 1 if the events differ."],
    ["rotary-knob replay knob.vcd --send", "Send the events to your listener."],
  ],
  flags: {
    ...KNOB_FLAG,
    ...JSON_FLAG,
    ...WAVEFORM_FLAGS,
    expect: { kind: EVENTS, help: 'exit with 1 unless the events are these, as in "28R 33L C"' },
    send: { kind: SWITCH, help: "also send the events, at the recorded pace" },
    speed: {
      kind: decimal(0.001, 1e9, "N"),
      default: "1",
      help: "with --send, play N times as fast",
    },
    plot: { kind: anyText("OUT.svg"), help: "also draw the lines, the events and the position" },
    from: {
      kind: decimal(0, 1e9, "SECONDS"),
      default: "0",
      help: "the time at which --plot and --expect start",
    },
    to: { kind: decimal(0, 1e9, "SECONDS"), help: "the time at which they end" },
  },
  async run(knobs, flags, path, given) {
    const settings = chooseKnob(knobs, flags.knob);
    const { plot, from, to = Infinity } = flags;
    if (from >= to) throw new InputError(`--from is ${from}, but must be less than --to (${to})`);
    if (plot) await requireOtherFile(plot, path);
    else if (!flags.expect && (from > 0 || to < Infinity)) {
      warn("--from and --to apply only to --plot and --expect");
    }
    const capture = plot ? new Capture(settings, from * SECOND, to * SECOND) : undefined;
    const comparison = flags.expect && new Comparison(flags.expect);
    const silence = new Silence(settings);
    const stopping = untilStopped();
    const isFromPipe = await isPipe(path);
    let isTable = false;
    const batches = openWaveform(path, settings, flags, () => isTable = true);
    const feed = feedOf(batches, stopping, isFromPipe);

    let end = 0;
    const onPass: OnPass = async (pass, batch) => {
      end = batch.now;
      capture?.add(batch, pass);
      silence.add(batch, pass);
      const printing = print(eventLines(pass.events, settings, flags));
      if (!comparison) return await printing;
      for (const event of pass.events) {
        if (event.time >= from * SECOND && event.time <= to * SECOND) comparison.add(event);
      }
      // The exit status must report the comparison, even if the output is closed or stuck.
      await within(Infinity, printing.catch(ignoreClosedOutput), stopping);
    };
    let exitStatus = 0;
    if (flags.send) {
      // With --speed, a pipe is paced like a recording, and never treated as a live knob.
      const mayBeLive = isFromPipe && !given.has("--speed");
      const source = mayBeLive
        ? fromPipe(batches, stopping, () => isTable)
        : paced(feed, flags.speed, stopping);
      // With --samplerate or --speed, a pipe's times do not say how old an event is.
      const countsAsNew = isFromPipe && (!mayBeLive || flags.samplerate !== undefined);
      const speed = countsAsNew ? Infinity : flags.speed;
      const open = () => ({ ...source, description: `a replay of ${path}`, speed });
      const knob = { settings, open, isRecording: !isFromPipe, onPass };
      exitStatus = await sendEvents([knob], stopping, flags.json);
    } else await new Knob(settings).run(atOnce(feed), onPass);
    const reason = !stopping.aborted && silence.note();
    if (reason) note(reason);
    const isPastEnd = from * SECOND > end;
    const pastEnd = `--from is ${from}, but the waveform ends at ${end / SECOND} s`;
    if (capture && isPastEnd) throw new InputError(pastEnd);
    if (capture) await writePlot(capture, plot!, path);

    if (!comparison) return exitStatus;
    // Ctrl-C is the usual way to end a pipe, but a file must be compared to its end.
    const [problem, ...details] = stopping.aborted && !isFromPipe
      ? ["stopped before the end of the file, so --expect was not checked"]
      : isPastEnd
      ? [`${pastEnd}, so --expect was not checked`]
      : comparison.report();
    if (problem === undefined) return exitStatus;
    for (const line of [`rotary-knob: ${problem}`, ...details]) tell(line);
    return 1;
  },
});

function ignoreClosedOutput(error: unknown): void {
  if (!(error instanceof OutputClosed)) throw error;
}

async function requireOtherFile(plot: string, waveform: string): Promise<void> {
  const [a, b] = await Promise.all([plot, waveform].map((path) => Deno.stat(path).catch(() => {})));
  if (a && b && a.dev === b.dev && a.ino === b.ino) {
    throw new InputError(`--plot is ${plot}, which is the waveform itself; name another file`);
  }
}

async function writePlot(capture: Capture, plot: string, waveform: string): Promise<void> {
  const svg = drawSvg(capture, waveform.split("/").at(-1)!);
  await Deno.writeTextFile(plot, svg).catch((error) => {
    throw new InputError(`cannot write ${plot}: ${causeOf(error)}`);
  });
}
