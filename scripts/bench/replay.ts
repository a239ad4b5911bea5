// Measures `replay` on large files, and compares it with sigrok's own decoder.
import { VcdWriter } from "../../src/waveform/vcd_writer.ts";
import { type Edge, US } from "../../src/core/edge.ts";
import { ROOT, run, RUN_FLAGS } from "../../tools/script.ts";
import { printTable, type Sample } from "./table.ts";

const REPLAY = [Deno.execPath(), "run", ...RUN_FLAGS, `${ROOT}src/main.ts`, "replay"];
const CHUNK = 100_000;

/** A steady clockwise turn, with edges 200 µs apart. */
async function writeTurn(path: string, count: number): Promise<void> {
  const writer = new VcdWriter([0, 1]);
  const edgeAt = (i: number): Edge => ({
    time: Math.max(0, i + 1) * 200 * US,
    line: i & 1 ? 0 : 1,
    level: i & 2 ? 1 : 0,
  });
  await Deno.writeTextFile(path, writer.header("Synthetic") + writer.edges([-2, -1].map(edgeAt)));
  for (let from = 0; from < count; from += CHUNK) {
    const edges = Array.from({ length: CHUNK }, (_, i) => edgeAt(from + i));
    await Deno.writeTextFile(path, writer.edges(edges), { append: true });
  }
}

/** Debian's sigrok-cli aborts on exit. So the count of lines, not the exit status, shows success. */
async function measure(command: string[]): Promise<Sample> {
  const script = '(/usr/bin/time -qf "%e %M" -o /dev/fd/3 "$@" 2>/dev/null | wc -l) 3>&1';
  const [seconds, kilobytes, lines] = (await run("sh", "-c", script, "-", ...command)).split(/\s+/);
  return { "Seconds": +seconds!, "Peak memory, MB": +kilobytes! / 1024, "Lines printed": +lines! };
}

async function compare(commands: Record<string, string[]>, runs: number): Promise<void> {
  const samples: [string, Sample][] = [];
  for (let i = 0; i < runs; i++) {
    for (const [name, command] of Object.entries(commands)) {
      samples.push([name, await measure(command)]);
    }
  }
  printTable(samples);
}

export async function benchReplay(runs: number): Promise<void> {
  await run("bash", "-c", `. "$0" && need sigrok-cli time`, `${ROOT}tools/debian.sh`);
  const folder = await Deno.makeTempDir();
  try {
    for (const millions of [1, 10]) {
      const vcd = `${folder}/${millions}.vcd`;
      await writeTurn(vcd, millions * 1e6);
      // At 50 kHz: ten samples an edge.
      for (const [format, ending] of [["srzip", "sr"], ["csv", "csv"]]) {
        const output = `${folder}/${millions}.${ending}`;
        await run("sigrok-cli", "-I", "vcd:downsample=20", "-i", vcd, "-O", format!, "-o", output);
      }
    }
    for (const ending of ["vcd", "sr", "csv"]) {
      const sizes = [1, 10].map((
        n,
      ) => [`${n} million edges, .${ending}`, [...REPLAY, `${folder}/${n}.${ending}`]]);
      await compare(Object.fromEntries(sizes), runs);
    }
    await compare({
      "replay": [...REPLAY, `${folder}/1.sr`, "--edges-per-detent", "1"],
      "sigrok-cli": [
        "sigrok-cli",
        "-i",
        `${folder}/1.sr`,
        "-P",
        "graycode:d0=CLK:d1=DT",
        "-A",
        "graycode=count",
      ],
    }, runs);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
