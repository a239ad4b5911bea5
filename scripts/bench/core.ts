// Measures how many edges a second the decoder alone can process on this machine.
import { type Knob, synthesize } from "../../models/timing.ts";
import * as current from "../../src/core/decoder.ts";
import { checkOut } from "../../tools/earlier.ts";
import { inTempFolder } from "../../tools/script.ts";
import { printTable, type Sample } from "./table.ts";

/** As many edges as one read from the kernel can give. */
const BATCH = 1024;
const KNOBS: Record<string, Knob> = { clean: {}, bouncing: { bounce: 2 }, worn: { dropOut: 3 } };

function millionsASecond({ createDecoder, decode }: typeof current, knob: Knob): number {
  const { edges } = synthesize([{ turn: 2500, rate: 20 }, { turn: -2500, rate: 20 }], knob);
  const batches = Array.from({ length: Math.floor(edges.length / BATCH) }, (_, i) => {
    const batch = edges.slice(i * BATCH, (i + 1) * BATCH);
    return { edges: batch, now: batch.at(-1)!.time };
  });
  const start = performance.now();
  let count = 0;
  for (; count < 5e6; count += batches.length * BATCH) {
    batches.reduce((decoder, batch) => decode(decoder, batch).decoder, createDecoder());
  }
  return count / (performance.now() - start) / 1000;
}

export async function benchCore(runs: number, against?: string): Promise<void> {
  const cores = new Map([["This checkout", current]]);
  if (against) {
    await inTempFolder(async (folder) => {
      await checkOut(against, folder);
      cores.set(against, await import(`${folder}/src/core/decoder.ts`));
    });
  }
  const round = () =>
    [...cores].map(([name, core]): [string, Sample] => [
      name,
      Object.fromEntries(
        Object.entries(KNOBS).map((
          [kind, knob],
        ) => [`Million edges a second, ${kind}`, millionsASecond(core, knob)]),
      ),
    ]);
  // The first round only lets V8 optimize the code.
  round();
  printTable(Array.from({ length: runs }, round).flat());
}
