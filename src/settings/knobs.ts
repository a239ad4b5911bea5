// The settings of each knob. Usually there is one, which has no name.
//
// RENC_KNOBS=a,b makes two. Each reads the whole table of settings, and for each setting takes its
// own variable (RENC_A_STEP), or else the shared one (RENC_STEP). A knob's name can make its own
// variable read like a shared one. Such a name is refused, except for `volume`, which was allowed
// before there was a RENC_VOLUME_MAX: see `readVolumeMax`.
import { faultIn } from "../core/options.ts";
import { InputError, quote, type Warn } from "../errors.ts";
import { faultInWiring } from "../gpio/wiring.ts";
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
  warnOfUnknownVariables,
} from "./options.ts";
import { SETTINGS, type Settings } from "./table.ts";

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
  const { knobs: names } = readTable({ knobs: SETTINGS.knobs }, flags, env, "", file);
  if (names && names.length > MOST_KNOBS) throw new InputError(`the limit is ${MOST_KNOBS} knobs`);
  warnOfUnknownVariables(env, file, knownVariables(names ?? []), warn);
  const { volumeMax: _, ...others } = SETTINGS;
  return (names ?? [""]).map((name) => {
    const knob = {
      ...readTable(others, flags, env, name, file),
      volumeMax: readVolumeMax(flags, env, file, name, names ?? [], warn),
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
    const hasCeiling = flags.has("--volume-max") || knob.volumeMax < 100;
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

/** The knob that --knob names, or the only one. */
export function chooseKnob(knobs: KnobSettings[], name: string | undefined): KnobSettings {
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
  const positionLimits = names.map((one) => variableOf("max", one));
  const all = { ...file.values, ...env };
  const variable = variableIn(all, "volumeMax", name) ?? "";
  if (positionLimits.includes(variable) && variableIn(all, "volume", name)) {
    warn(
      `${variable} is a knob's highest position; the volume's limit is ${
        variableOf("volumeMax", name)
      }`,
    );
  }
  const withoutLimits = (values: Variables) =>
    Object.fromEntries(Object.entries(values).filter(([one]) => !positionLimits.includes(one)));
  const table = { volumeMax: SETTINGS.volumeMax };
  return readTable(table, flags, withoutLimits(env), name, {
    ...file,
    values: withoutLimits(file.values),
  }).volumeMax;
}

/** Every variable that means something. Throws if one would mean two things. */
function knownVariables(names: string[]): string[] {
  const keys = Object.keys(SETTINGS).filter((key) => key !== "volumeMax");
  const known = new Set([...keys, "config"].map((key) => variableOf(key)));
  for (const name of names) {
    for (
      const variable of keys.filter((key) => key !== "knobs").map((key) => variableOf(key, name))
    ) {
      if (known.has(variable)) {
        throw new InputError(
          `a knob cannot be named ${quote(name)}, because ${variable} would then mean two things`,
        );
      }
      known.add(variable);
    }
  }
  return [...known, ...["", ...names].map((name) => variableOf("volumeMax", name))];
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
