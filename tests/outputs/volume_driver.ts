// The volume output on a real mixer, with a clock that moves only when the test moves it. So no
// move is dropped just because the machine is busy.
//
// libasound takes its configuration from the environment, so for a card this file is run as a
// program. It then reads one call a line, as `["turn", 2]`, and prints each result as JSON.
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { checkOutput } from "../../src/doctor/checks.ts";
import { OUTPUTS } from "../../src/outputs/table.ts";
import { mixerOf, open } from "../../src/outputs/volume/open.ts";
import { readKnobs } from "../../src/settings/knobs.ts";

/** `env` has the settings, such as RENC_VOLUME. */
export async function openVolume(env) {
  const [settings] = readKnobs(new Map(), env);
  const [mixer, warnings, clock] = [mixerOf(settings), [], { now: 0 }];
  const knob = { warn: (text) => warnings.push(text) };
  // `close` is used to wait for moves, so it must leave the mixer open.
  const output = await open(settings, knob, { ...mixer, [Symbol.dispose]() {} }, () => clock.now);
  await output.close();
  return {
    clock,
    /** Sends these turns, with 0 for a press, and waits until they are done. */
    turn(...turns) {
      for (const turn of turns) output.send({ turn, madeAt: clock.now }, { settings });
      return output.close();
    },
    state: () => output.state(settings),
    check: async () => (await checkOutput(OUTPUTS.find(isVolume), settings))[0],
    warnings: () => warnings.join("\n"),
    [Symbol.dispose]: mixer[Symbol.dispose],
  };
}

const isVolume = ({ name }) => name === "volume";

if (import.meta.main) {
  const volume = await openVolume(Deno.env.toObject());
  for await (const line of createInterface(Readable.fromWeb(Deno.stdin.readable))) {
    const [method, ...args] = JSON.parse(line);
    console.log(JSON.stringify(await volume[method](...args) ?? null));
  }
}
