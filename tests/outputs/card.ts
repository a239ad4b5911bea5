// A sound card of any shape for the real libasound, by way of the plugin card.c.
import { percentsIn } from "../../hil/cases/sound_card.ts";
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { eventually, ROOT, tempFile, without } from "../support.ts";

const hasHeaders = await Deno.stat("/usr/include/alsa/control_external.h").catch(() => false);
export const needsCard = {
  skip: without("gcc") || without("amixer") || (!hasHeaders && "libasound2-dev is not installed"),
};

const plugin = `${tempFile()}.so`;
if (!needsCard.skip) {
  await run(
    "gcc",
    "-shared",
    "-fPIC",
    "-DPIC",
    "-o",
    plugin,
    `${ROOT}tests/outputs/card.c`,
    "-lasound",
  );
}

/**
 * A control has a switch if it has `isOn`, and a scale in dB if it has `lowestDb`. `config` is added
 * to ALSA's configuration.
 */
export function makeCard(controls, device = "default", config = "") {
  const records = controls.flatMap(({ name, index = 0, max = 100, value = 50, isOn, lowestDb }) => {
    const record = (kind, ...numbers) => {
      const bytes = new Uint8Array(44 + 11 * 4);
      bytes.set(new TextEncoder().encode(`${name} Playback ${kind}`));
      new Int32Array(bytes.buffer, 44).set([index, 2, ...numbers]);
      return [...bytes];
    };
    const scale = lowestDb ? [1, 8, 100 * lowestDb, -100 * lowestDb / max] : [0, 0, 0, 0];
    const volume = record("Volume", 0, max, ...scale, value, value);
    return isOn === undefined
      ? volume
      : [...volume, ...record("Switch", 1, 1, 0, 0, 0, 0, +isOn, +isOn)];
  });
  const env = {
    CARD_FILE: tempFile(Uint8Array.from(records)),
    ALSA_CONFIG_PATH: tempFile(`ctl_type.card.lib "${plugin}"\nctl.${device}.type card\n${config}`),
    CARD_LOG: tempFile(""),
  };
  const amixer = (...args) =>
    run(
      "env",
      ...Object.entries(env).map((pair) => pair.join("=")),
      "amixer",
      "-M",
      "-D",
      device,
      ...args,
    );
  /** As in "30 off". */
  async function stateOf(control) {
    const text = await amixer("get", control);
    return `${percentsIn(text)[0]}${text.includes("[off]") ? " off" : ""}`;
  }
  const unplugged = tempFile();
  return {
    env,
    amixer,
    shows: (control, state) => eventually(() => stateOf(control), `${state}`),
    /** The left channel of the card after each write so far, as in "30 0 " for 30% and muted. */
    writes: () => Deno.readTextFileSync(env.CARD_LOG).split("\n").slice(0, -1),
    unplug: () => Deno.renameSync(env.CARD_FILE, unplugged),
    plugIn: () => Deno.renameSync(unplugged, env.CARD_FILE),
  };
}

/** The volume output of volume_driver.ts, in a process that sees this card. */
export function volumeOn(card, env = {}) {
  const driver = new Process(
    [Deno.execPath(), "run", "--quiet", "-A", `${ROOT}tests/outputs/volume_driver.ts`],
    { env: { RENC_VOLUME: "alsa", ...card.env, ...env } },
  );
  let calls = 0;
  const call = (method) => async (...args) => {
    await driver.write(`${JSON.stringify([method, ...args])}\n`);
    await driver.printed(new RegExp(`^(.*\\n){${++calls}}`));
    return JSON.parse(driver.stdout.split("\n")[calls - 1]);
  };
  const methods = ["turn", "state", "check", "warnings"].map((name) => [name, call(name)]);
  return Object.assign(driver, Object.fromEntries(methods));
}
