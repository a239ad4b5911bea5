// The settings of each knob. Usually there is one, which has no name.
//
// RENC_KNOBS=a,b makes two knobs. For each setting, a knob uses its own variable (RENC_A_STEP) if
// that is set, and otherwise the shared one (RENC_STEP).
import { faultIn } from "../core/options.ts";
import { InputError, quote, type Warn } from "../errors.ts";
import { faultInWiring } from "../gpio/wiring.ts";
import { doubtsIn } from "./doubts.ts";
import {
  flagOf,
  type Flags,
  type Known,
  NO_FILE,
  placed,
  readTable,
  type SettingsFile,
  variableIn,
  variableOf,
  type Variables,
} from "./options.ts";
import { CONFIG_FLAG, type Key, OF_THE_DAEMON, SETTINGS, type Settings } from "./table.ts";

export interface KnobSettings extends Settings {
  /** "" for the one knob of a daemon without RENC_KNOBS. */
  readonly name: string;
}

/** Each knob waits on a thread, and Deno has 32 for all such work. */
const MAX_KNOBS = 16;

export function readKnobs(
  flags: Flags,
  env: Variables,
  file = NO_FILE,
  warn: Warn = () => {},
): KnobSettings[] {
  const names = knobNames(flags, env, file);
  const known = knownVariables(names);
  const doubts = doubtsIn(file, env, known);
  for (const { message, ceilings: [ceiling] } of doubts) {
    const limit = ceiling?.percent ? `above ${ceiling.percent}%` : "at all";
    warn(
      ceiling
        ? `${message}. It seems meant as a maximum volume, so to be safe the knob will not raise the volume ${limit}`
        : message,
    );
  }
  const all = { ...file.values, ...env };
  for (const [variable, { key }] of knownVariables([])) {
    const owner = known.get(variable)!;
    if (owner.key === key || !all[variable]) continue;
    warn(
      `${placed(variable, file)} sets ${flagOf(owner.key)} for the knob named ${owner.knob}; ` +
        `to set ${flagOf(key)}, use a knob's own variable, such as ${variableOf(key, owner.knob)}`,
    );
  }
  const ceilings = flags.has("--volume-max") ? [] : doubts.flatMap((doubt) => doubt.ceilings);
  const knobs = (names.length > 0 ? names : [""]).map((name) => ({
    ...readTable(SETTINGS, flags, env, name, file, known),
    name,
  }));
  for (const knob of knobs) {
    const { name } = knob;
    const nameOf = (key: string) => {
      const inFile = !flags.has(flagOf(key)) && variableIn(file.values, key, name, known);
      const variable = inFile ? placed(inFile, file).replace(/,$/, "") : variableOf(key, name);
      return `${flagOf(key)} (${variable})`;
    };
    const ceiling = flags.has("--volume-max") || variableIn(all, "volumeMax", name, known);
    // A ceiling for all knobs does its job if any of them has a volume.
    const sharers = ceiling === variableOf("volumeMax", name) ? [knob] : knobs;
    if (knob.volumeMax < 100 && !sharers.some(({ volume }) => volume)) {
      warn(
        `${nameOf("volumeMax")} limits nothing: it applies only to ${nameOf("volume")}, ` +
          "which is off, and not to keys or a command",
      );
    }
    for (const { knob: owner, percent } of ceilings) {
      if (owner === "" || owner === name) knob.volumeMax = Math.min(knob.volumeMax, percent);
    }
    const fault = faultIn(knob, nameOf) ?? faultInWiring(knob, nameOf) ??
      faultInOutputs(knob, nameOf);
    if (fault) throw new InputError(fault);
    if (knob.volume && knob.max !== undefined && !ceiling) {
      warn(`${nameOf("max")} limits the position, and not the volume; use ${nameOf("volumeMax")}`);
    }
  }
  return knobs;
}

/** The names in RENC_KNOBS. */
export function knobNames(flags: Flags, env: Variables, file: SettingsFile): string[] {
  const { knobs = [] } = readTable({ knobs: SETTINGS.knobs }, flags, env, "", file);
  if (knobs.length > MAX_KNOBS) throw new InputError(`the limit is ${MAX_KNOBS} knobs`);
  if (new Set(knobs.map((name) => variableOf("step", name))).size < knobs.length) {
    throw new InputError("two knobs have the same name, apart from case and punctuation");
  }
  return knobs;
}

/** The knob that --knob names, or the only one. */
export function chooseKnob<Knob extends { name: string }>(
  knobs: Knob[],
  name: string | undefined,
): Knob {
  const chosen = knobs.filter((knob) => !name || knob.name.toLowerCase() === name.toLowerCase());
  if (chosen.length === 1) return chosen[0]!;
  const names = knobs.map((knob) => knob.name).join(", ");
  if (name === undefined) throw new InputError(`choose a knob with --knob: ${names}`);
  throw new InputError(
    `there is no knob ${quote(name)}; RENC_KNOBS ${names ? `has ${names}` : "is not set"}`,
  );
}

/**
 * A variable can be spelt like another: with a knob named volume, RENC_VOLUME_MAX is that knob's
 * --max or the shared --volume-max. The knob wins, and between two knobs the longer name wins.
 */
export function knownVariables(names: string[]): Known {
  const shortestFirst = ["", ...names].sort((a, b) => a.length - b.length);
  return new Map(
    shortestFirst.flatMap((knob) =>
      Object.entries(knob ? SETTINGS : { ...SETTINGS, ...CONFIG_FLAG })
        .filter(([key]) => !knob || !OF_THE_DAEMON.includes(key as Key))
        .map(([key, option]) => [variableOf(key, knob), { ...option, key, knob }] as const)
    ),
  );
}

function faultInOutputs(knob: Settings, name: (key: string) => string): string | undefined {
  if (knob.volumeFloor > knob.volumeMax && knob.volumeMax > 0) {
    return `${name("volumeFloor")} must not be above ${name("volumeMax")}`;
  }
  if (!knob.mqttUrl) return undefined;
  const hasPassword = knob.mqttPassword ?? knob.mqttPasswordFile ?? knob.mqttUrl.password;
  if (hasPassword && !(knob.mqttUsername ?? knob.mqttUrl.username)) {
    return `an MQTT password needs ${name("mqttUsername")}`;
  }
  if (knob.mqttCa && knob.mqttUrl.protocol !== "mqtts:") {
    return `${name("mqttCa")} needs a URL with mqtts://`;
  }
}
