import { SECOND } from "../core/edge.ts";
import { Knob, type OnPass } from "../daemon/knob.ts";
import { fromPipe } from "../daemon/live_pipe.ts";
import { atOnce, feedOf, paced } from "../daemon/playback.ts";
import { serve } from "../daemon/serve.ts";
import { Silence } from "../doctor/silence.ts";
import { causeOf, InputError } from "../errors.ts";
import { Capture } from "../plot/capture.ts";
import { drawSvg } from "../plot/svg.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { anyText, decimal, SWITCH } from "../settings/values.ts";
import { isPipe } from "../waveform/input.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { eventLines } from "./format.ts";
import { statusSocketOf, voiceOf } from "./serving.ts";
import { untilStopped } from "./signals.ts";
import { note, print, warn } from "./terminal.ts";
import { openWaveform, WAVEFORM_FLAGS } from "./waveform_flags.ts";

export const replay = command({
  operand: "FILE",
  help: "decode a recorded waveform (- is standard input) and print its events",
  flags: {
    ...KNOB_FLAG,
    ...JSON_FLAG,
    ...WAVEFORM_FLAGS,
    send: { kind: SWITCH, help: "also send the events, at the recorded pace" },
    speed: {
      kind: decimal(0.001, 1e9, "N"),
      default: "1",
      help: "with --send, play it N times as fast",
    },
    plot: { kind: anyText("OUT.svg"), help: "also draw the lines, the events and the position" },
    from: { kind: decimal(0, 1e9, "SECONDS"), default: "0", help: "where the plot starts" },
    to: { kind: decimal(0, 1e9, "SECONDS"), help: "where the plot ends" },
  },
  async run(knobs, flags, path, given) {
    const settings = chooseKnob(knobs, flags.knob);
    const { plot, from, to = Infinity } = flags;
    if (from >= to) throw new InputError(`--from is ${from}, but must be before --to, ${to}`);
    if (plot) await requireOtherFile(plot, path);
    else if (from > 0 || to < Infinity) warn("--from and --to apply only to --plot");
    const capture = plot ? new Capture(settings, from * SECOND, to * SECOND) : undefined;
    const silence = new Silence();
    const stopping = untilStopped();
    const isFromPipe = await isPipe(path);
    const batches = openWaveform(path, settings, flags);
    const feed = feedOf(batches, stopping, isFromPipe);

    const onPass: OnPass = (pass, batch) => {
      capture?.add(batch, pass);
      silence.add(batch, pass);
      return print(eventLines(pass.events, flags.json));
    };
    let wasRefused = false;
    if (flags.send) {
      await using status = await statusSocketOf(settings);
      // --speed says that a pipe has a recording, even if the pipe stays open.
      const mayBeLive = isFromPipe && !given.has("--speed");
      const source = mayBeLive ? fromPipe(batches, stopping) : paced(feed, flags.speed, stopping);
      await serve(() => source, settings, {
        ...voiceOf(settings, flags.json),
        onReady: (report) =>
          status?.knobs.push(async () => ({ ...await report(), source: `a replay of ${path}` })),
        stopping,
        // A recording in a pipe may come with pauses, so each of its events counts as new.
        speed: isFromPipe && !mayBeLive ? Infinity : flags.speed,
        isRecording: !isFromPipe,
        onPass,
        onRefused: () => wasRefused = true,
      });
    } else await new Knob(settings).run(atOnce(feed), onPass);
    const reason = !stopping.aborted && silence.note();
    if (reason) note(reason);
    if (capture) await writePlot(capture, plot!, path);
    return wasRefused && !stopping.aborted ? 1 : 0;
  },
});

async function requireOtherFile(plot: string, waveform: string): Promise<void> {
  const [a, b] = await Promise.all([plot, waveform].map((path) => Deno.stat(path).catch(() => {})));
  if (a && b && a.dev === b.dev && a.ino === b.ino) {
    throw new InputError(`--plot is ${plot}, which is the waveform itself; name another file`);
  }
}

async function writePlot(capture: Capture, plot: string, waveform: string): Promise<void> {
  if (capture.from > capture.end) {
    throw new InputError(
      `--from is ${capture.from / SECOND}, but the waveform ends at ${capture.end / SECOND} s`,
    );
  }
  const svg = drawSvg(capture, waveform.split("/").at(-1)!);
  await Deno.writeTextFile(plot, svg).catch((error) => {
    throw new InputError(`cannot write ${plot}: ${causeOf(error)}`);
  });
}
