// The first test of a run: each output pulses a different number of times, and the device's
// own recording shows where the pulses arrived.
import { LINE_NAMES } from "../../src/core/edge.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { sleep } from "../../tools/process.ts";
import { BenchFault } from "./checker.ts";
import type { Test } from "./session.ts";

/** One pulse for CLK, two for DT and four for SW, so that a count shows which wires arrived. */
const PULSES = sketch("aA bB bB sS sS sS sS", { step: 20 });

export const WIRING: Test = {
  name: "wiring",
  async run(session) {
    const recorder = session.knob(["record", "-"]);
    await recorder.printed(/^#0$/m);
    await session.play(PULSES);
    await sleep(100);
    await session.stop(recorder);

    const { driver, device } = session.bench;
    const output = (line: number) => `${LINE_NAMES[line]} (driver GPIO ${driver.pins[line]})`;
    const faults = LINE_NAMES.flatMap((name, line) => {
      const id = recorder.stdout.match(new RegExp(`wire 1 (\\S+) ${name} `))?.[1];
      const pulses = recorder.stdout.split("\n").filter((text) => text === `1${id}`).length - 1;
      if (pulses === 1 << line) return [];
      const input = `the device's ${name} (GPIO ${device.pins[line]})`;
      if (pulses <= 0) return `dead wire: nothing from ${output(line)} reaches ${input}`;
      const source = Math.log2(pulses);
      return [0, 1, 2].includes(source)
        ? `swapped wire: ${input} is connected to ${output(source)}`
        : `shorted or noisy wire: ${input} saw ${pulses} pulses, not ${1 << line}`;
    });
    if (faults.length > 0) throw new BenchFault(faults.join("; "));
  },
};
