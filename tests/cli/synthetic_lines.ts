// Takes the place of gpio/live.ts and of `checkLines`, by an import map. The lines play the sketch
// in SKETCH without waiting, and end two seconds after it.
import { DeviceError } from "../../src/errors.ts";
import { inputsOf } from "../../src/gpio/wiring.ts";
import { sketch } from "../../src/waveform/sketch.ts";

// The query keeps the import map from replacing this import too.
export { checkOutput } from "../../src/doctor/checks.ts?real";

export function checkLines() {
  return [{ name: "line", ok: true, detail: "It is free", advice: ["Go on"] }];
}

export function openLines(wiring, warn, signal, thread = "alone") {
  if (wiring.chip === "/gone") return Promise.reject(new DeviceError("no chip"));
  const inputs = inputsOf(wiring);
  const edges = sketch(Deno.env.get("SKETCH"))
    .filter((edge) => inputs.some(({ line }) => line === edge.line));
  const end = edges.at(-1).time + 2e9;
  let now = 0;
  warn(`opened ${thread}`);
  return Promise.resolve({
    description: `GPIO ${inputs.map(({ pin }) => pin)}`,
    now: () => now,
    next(deadline) {
      if (signal.aborted || now >= end) return null;
      // The decoder acts on a deadline only once it has passed.
      now = Math.min(Math.max(now, deadline) + 1, edges[0]?.time ?? end);
      return { edges: edges[0]?.time === now ? [edges.shift()] : [], now };
    },
    [Symbol.dispose]: () => warn("closed"),
  });
}
