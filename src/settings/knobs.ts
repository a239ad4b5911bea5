// The settings of each knob. Usually there is one, which has no name.
//
// RENC_KNOBS=a,b makes two. Each reads the whole table of settings, and for each setting takes its
// own variable (RENC_A_STEP), or else the shared one (RENC_STEP). A knob's name can make its own
// variable read like a shared one. Such a name is refused, except for `volume`, which was allowed
// before there was a RENC_VOLUME_MAX: see `readVolumeMax`.
import { faultIn } from "../core/options.ts";
import { InputError, quote, type Warn } from "../errors.ts";
import { faultInWiring } from "../gpio/wiring.ts";
import { doubtsIn, type Known } from "./doubts.ts";
import {
  flagOf,
  type Flags,
  NO_FILE,
  placed,
  readTable,
  type SettingsFile,
  variableIn,
  variableOf,
  type Variables,
} from "./options.ts";
import { CONFIG_FLAG, type Key, OF_THE_DAEMON, SETTINGS, type Settings } from "./table.ts";
import type { Kind } from "./values.ts";

export interface KnobSettings extends Settings {
  /** "" for the one knob of a daemon without RENC_KNOBS. */
  readonly name: string;
}

/** Each knob waits on a thread, and Deno has 32 for all such work. */
const MOST_KNOBS = 16;

export function readKnobs(
  flags: Flags,
  env: Variables,
  file = NO_FILE,
  warn: Warn = () => {},
): KnobSettings[] {
  const names = knobNames(flags, env, file);
  const doubts = doubtsIn(file, env, knownVariables(names));
  for (const { message, ceiling } of doubts) {
    const held = ceiling?.percent ? `above ${ceiling.percent}%` : "at all";
    warn(ceiling ? `${message}. Until that is mended, the volume is not raised ${held}` : message);
  }
  const { volumeMax: _, ...others } = SETTINGS;
  return (names.length > 0 ? names : [""]).map((name) => {
    // A line that was meant as a ceiling counts as one, though it cannot be read.
    const ceilings = flags.has("--volume-max")
      ? []
      : doubts.flatMap(({ ceiling }) =>
        ceiling && [name, ""].some((one) => ceiling.variable === variableOf("volumeMax", one))
          ? ceiling.percent
          : []
      );
    const knob = {
      ...readTable(others, flags, env, name, file),
      volumeMax: Math.min(readVolumeMax(flags, env, file, name, names, warn), ...ceilings),
      name,
    };
    function nameOf(key: string): string {
      const inFile = !flags.has(flagOf(key)) && variableIn(file.values, key, name);
      const variable = inFile ? placed(inFile, file).replace(/,$/, "") : variableOf(key, name);
      return `${flagOf(key)} (${variable})`;
    }
    const fault = faultIn(knob, nameOf) ?? faultInWiring(knob, nameOf) ??
      faultInOutputs(knob, nameOf);
    if (fault) throw new InputError(fault);
    const hasCeiling = flags.has("--volume-max") || knob.volumeMax < 100 ||
      variableIn(withoutPositionLimits({ ...file.values, ...env }, names), "volumeMax", name);
    if (knob.volume && knob.max !== undefined && !hasCeiling) {
      warn(
        `${nameOf("max")} limits the position, and not the volume; the volume's ceiling is ${
          nameOf("volumeMax")
        }`,
      );
    }
    return knob;
  });
}

/** The names in RENC_KNOBS. */
export function knobNames(flags: Flags, env: Variables, file: SettingsFile): string[] {
  const { knobs = [] } = readTable({ knobs: SETTINGS.knobs }, flags, env, "", file);
  if (knobs.length > MOST_KNOBS) throw new InputError(`the limit is ${MOST_KNOBS} knobs`);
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

/** With a knob named volume, RENC_VOLUME_MAX is that knob's --max, and is nobody's --volume-max. */
function readVolumeMax(
  flags: Flags,
  env: Variables,
  file: SettingsFile,
  name: string,
  names: string[],
  warn: Warn,
): number {
  const all = { ...file.values, ...env };
  const variable = variableIn(all, "volumeMax", name) ?? "";
  if (
    variable && !(variable in withoutPositionLimits(all, names)) && variableIn(all, "volume", name)
  ) {
    warn(
      `${variable} is a knob's highest position; the volume's limit is ${
        variableOf("volumeMax", name)
      }`,
    );
  }
  const values = withoutPositionLimits(file.values, names);
  const table = { volumeMax: SETTINGS.volumeMax };
  return readTable(table, flags, withoutPositionLimits(env, names), name, { ...file, values })
    .volumeMax;
}

/** The variables in which to look for a ceiling. */
export function withoutPositionLimits(values: Variables, names: string[]): Variables {
  const limits = names.map((name) => variableOf("max", name));
  return Object.fromEntries(Object.entries(values).filter(([name]) => !limits.includes(name)));
}

/** Every variable that means something. Throws if one would mean two things. */
export function knownVariables(names: string[]): Known {
  const known = new Map<string, Kind<unknown>>([[variableOf("config"), CONFIG_FLAG.config.kind]]);
  const { volumeMax, ...others } = SETTINGS;
  for (const name of ["", ...names]) {
    for (const [key, { kind }] of Object.entries(others)) {
      if (name && OF_THE_DAEMON.includes(key as Key)) continue;
      const variable = variableOf(key, name);
      if (known.has(variable)) {
        throw new InputError(
          `a knob cannot be named ${quote(name)}, because ${variable} would then mean two things`,
        );
      }
      known.set(variable, kind);
    }
  }
  for (const name of ["", ...names]) known.set(variableOf("volumeMax", name), volumeMax.kind);
  return known;
}

function faultInOutputs(knob: Settings, name: (key: string) => string): string | undefined {
  if (knob.volumeFloor > knob.volumeMax && knob.volumeMax > 0) {
    return `${name("volumeFloor")} is ${knob.volumeFloor}, but must not be above ${
      name("volumeMax")
    }`;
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
