// The settings of each knob. One without a name is the usual case, and RENC_KNOBS names several.
import { faultIn } from "../core/options.ts";
import type { ServeOptions } from "../daemon/serve.ts";
import { InputError, quote, type Warn } from "../errors.ts";
import { faultInWiring, inputsOf } from "../gpio/wiring.ts";
import { identityOf } from "../net/socket.ts";
import {
  type Arguments,
  flagOf,
  NO_FILE,
  placed,
  readTable,
  type SettingsFile,
  variableIn,
  variableOf,
  type Variables,
  warnOfUnknownVariables,
} from "./options.ts";
import { controlOf, listenersOf, SETTINGS, type Settings } from "./table.ts";
import { warn } from "../cli/terminal.ts";

export interface KnobSettings extends Settings {
  /** "" for the one knob of a daemon without RENC_KNOBS. */
  readonly name: string;
}

/** Each knob waits on a thread, and Deno has 32 for all such work. */
const MOST_KNOBS = 16;

export function readKnobs(
  flags: Arguments["flags"],
  env: Variables,
  file = NO_FILE,
): KnobSettings[] {
  const { knobs: names } = readTable({ knobs: SETTINGS.knobs }, flags, env, "", file);
  if (names && names.length > MOST_KNOBS) throw new InputError(`the limit is ${MOST_KNOBS} knobs`);
  warnOfUnknownVariables(env, file, variablesOf(names ?? []), warn);
  const { volumeMax: _, ...others } = SETTINGS;
  return (names ?? [""]).map((name) => {
    const knob = {
      ...readTable(others, flags, env, name, file),
      volumeMax: readVolumeMax(flags, env, file, name, names ?? []),
      name,
    };
    function spelt(key: string): string {
      const inFile = !flags.has(flagOf(key)) && variableIn(file.values, key, name);
      const variable = inFile ? placed(inFile, file).replace(/,$/, "") : variableOf(key, name);
      return `${flagOf(key)} (${variable})`;
    }
    const fault = faultIn(knob, spelt) ?? faultInWiring(knob, spelt) ?? faultInMqtt(knob, spelt);
    if (fault) throw new InputError(fault);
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

/** Throws if two knobs would share what only one can have. */
export function requireApart(knobs: KnobSettings[]): void {
  const owners = new Map<string, string>();
  for (const knob of knobs) {
    for (const [what, key] of claimsOf(knob)) {
      const other = owners.get(what);
      if (other !== undefined) {
        throw new InputError(
          `the knobs ${other} and ${knob.name} have the same ${what}; ` +
            `give ${knob.name} its own with ${variableOf(key, knob.name)}`,
        );
      }
      owners.set(what, knob.name);
    }
  }
}

/** What `serve` and the outputs take, beside the settings themselves. */
export function servingOf(knob: KnobSettings): KnobSettings & Omit<ServeOptions, "stopping"> {
  const warnOfKnob: Warn = (message) => warn(labelled(knob, message));
  const id = knob.name.toLowerCase() || `gpio${inputsOf(knob)[0]!.pin}`;
  return { ...knob, id, listeners: listenersOf(knob), control: controlOf(knob), warn: warnOfKnob };
}

export function labelled({ name }: KnobSettings, text: string): string {
  return name ? `${name}: ${text}` : text;
}

/** With a knob named volume, RENC_VOLUME_MAX is that knob's --max, and is nobody's --volume-max. */
function readVolumeMax(
  flags: Arguments["flags"],
  env: Variables,
  file: SettingsFile,
  name: string,
  names: string[],
): number {
  const taken = names.map((one) => variableOf("max", one));
  const all = { ...file.values, ...env };
  const variable = variableIn(all, "volumeMax", name) ?? "";
  if (taken.includes(variable) && variableIn(all, "volume", name)) {
    warn(
      `${variable} is a knob's highest position; the volume's limit is ${
        variableOf("volumeMax", name)
      }`,
    );
  }
  const free = (values: Variables) =>
    Object.fromEntries(Object.entries(values).filter(([one]) => !taken.includes(one)));
  const table = { volumeMax: SETTINGS.volumeMax };
  return readTable(table, flags, free(env), name, { ...file, values: free(file.values) }).volumeMax;
}

/** Every variable that means something. Throws if one would mean two things. */
function variablesOf(names: string[]): string[] {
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

function claimsOf(knob: KnobSettings): [what: string, key: string][] {
  const chip = knob.chip?.replace(/^(\/dev\/)?(gpiochip)?0*(?=\d+$)/, "gpiochip") ?? "the header";
  const path = knob.stateFile?.replace(/(?<=^|\/)(\.\/+)+/g, "").replace(/\/+/g, "/");
  const topic = knob.mqttUrl && knob.mqttTopic && `${knob.mqttTopic} on ${knob.mqttUrl.host}`;
  const claims: [what: string, value: string | number | undefined, key: string][] = [
    ...inputsOf(knob).map((
      { name, pin },
    ): [string, string, string] => ["pin", `${pin} of ${chip}`, `${name.toLowerCase()}GpioPin`]),
    // A packet does not name its knob, so the listener could not tell them apart.
    ...listenersOf(knob).map((
      one,
    ): [string, string, string] => ["listener", identityOf(one), "listenerPort"]),
    ["control port", knob.controlPort, "controlPort"],
    ["state file", path, "stateFile"],
    ["MQTT topic", topic, "mqttTopic"],
  ];
  return claims.filter(([, value]) => value).map((
    [what, value, key],
  ) => [`${what}, ${value}`, key]);
}

function faultInMqtt(knob: Settings, name: (key: string) => string): string | undefined {
  if (!knob.mqttUrl) return undefined;
  const hasPassword = knob.mqttPassword ?? knob.mqttPasswordFile ?? knob.mqttUrl.password;
  if (hasPassword && !(knob.mqttUsername ?? knob.mqttUrl.username)) {
    return `an MQTT password needs ${name("mqttUsername")}`;
  }
  if (knob.mqttCa && knob.mqttUrl.protocol !== "mqtts:") {
    return `${name("mqttCa")} needs a URL with mqtts://`;
  }
}
