// The settings of each knob. Usually there is one, which has no name.
//
// RENC_KNOBS=a,b makes two knobs. For each setting, a knob uses its own variable (RENC_A_STEP) if
// that is set, and otherwise the shared one (RENC_STEP). RENC_BUTTONS adds buttons, which
// buttons.ts describes.
import { faultIn } from "../core/options.ts";
import { InputError, quote, type Warn } from "../errors.ts";
import { faultInWiring, inputsOf } from "../gpio/wiring.ts";
import { readButton } from "./buttons.ts";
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
  /** True if it is one of RENC_BUTTONS. */
  readonly isButton?: boolean;
}

/** Each knob waits on a thread, and Deno has 32 for all such work. */
const MAX_KNOBS = 16;

export function readKnobs(
  flags: Flags,
  env: Variables,
  file = NO_FILE,
  warn: Warn = () => {},
): KnobSettings[] {
  const { knobs: names, buttons } = namesIn(flags, env, file);
  const known = knownVariables(names, buttons);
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
  const knobs: KnobSettings[] = (names.length > 0 ? names : [""])
    .map((name) => ({ ...readTable(SETTINGS, flags, env, name, file, known), name }))
    // A panel of only buttons sets the knob's pins to none.
    .filter((knob) => buttons.length === 0 || inputsOf(knob).length > 0);
  for (const name of buttons) {
    knobs.push({
      ...readButton(name, knobs.length === 0, flags, env, file, known),
      name,
      isButton: true,
    });
  }
  for (const knob of knobs) {
    const { name } = knob;
    const nameOf = (key: string) => {
      const inFile = !flags.has(flagOf(key)) && variableIn(file.values, key, name, known);
      const variable = inFile ? placed(inFile, file).replace(/,$/, "") : variableOf(key, name);
      return `${flagOf(key)} (${variable})`;
    };
    const ceiling = flags.has("--volume-max") || variableIn(all, "volumeMax", name, known);
    // A ceiling for all knobs does its job if any of them has a volume.
    const isOwn = name && ceiling === variableOf("volumeMax", name);
    const isUseless = isOwn ? !knob.volume : !knob.isButton && !knobs.some(({ volume }) => volume);
    if (knob.volumeMax < 100 && isUseless) {
      warn(
        `${nameOf("volumeMax")} limits nothing: it applies only to ${nameOf("volume")}, ` +
          "which is off, and not to keys or a command",
      );
    }
    for (const { knob: owner, percent } of ceilings) {
      if (owner === "" || owner === name) {
        Object.assign(knob, { volumeMax: Math.min(knob.volumeMax, percent) });
      }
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

/** The names in RENC_KNOBS and RENC_BUTTONS. */
export function namesIn(
  flags: Flags,
  env: Variables,
  file: SettingsFile,
): Record<"knobs" | "buttons", string[]> {
  const table = { knobs: SETTINGS.knobs, buttons: SETTINGS.buttons };
  const { knobs = [], buttons = [] } = readTable(table, flags, env, "", file);
  const all = [...knobs, ...buttons];
  if (all.length > MAX_KNOBS) throw new InputError(`the limit is ${MAX_KNOBS} knobs and buttons`);
  if (new Set(all.map((name) => variableOf("step", name))).size < all.length) {
    const two = buttons.length > 0 ? "two knobs or buttons" : "two knobs";
    throw new InputError(`${two} have the same name, apart from case and punctuation`);
  }
  return { knobs, buttons };
}

/** The knob or button that --knob names. Without a name it is the only knob, if there is just one. */
export function chooseKnob<Knob extends Pick<KnobSettings, "name" | "isButton">>(
  knobs: Knob[],
  name: string | undefined,
): Knob {
  const chosen = knobs.filter((knob) =>
    name ? knob.name.toLowerCase() === name.toLowerCase() : !knob.isButton || knobs.length === 1
  );
  if (chosen.length === 1) return chosen[0]!;
  const names = knobs.map((knob) => knob.name).filter(Boolean).join(", ");
  if (!name) throw new InputError(`choose a knob with --knob: ${names}`);
  const lists = knobs.some((knob) => knob.isButton)
    ? "RENC_KNOBS and RENC_BUTTONS have"
    : "RENC_KNOBS has";
  throw new InputError(
    `there is no knob ${quote(name)}; ${names ? `${lists} ${names}` : "RENC_KNOBS is not set"}`,
  );
}

/**
 * A variable can be spelt like another: with a knob named volume, RENC_VOLUME_MAX is that knob's
 * --max or the shared --volume-max. The knob wins, and between two knobs the longer name wins. A
 * button never wins, so that adding one changes nothing else.
 */
export function knownVariables(names: string[], buttons: string[] = []): Known {
  const shortestFirst = (all: string[]) => all.toSorted((a, b) => a.length - b.length);
  return new Map(
    [...shortestFirst(buttons), "", ...shortestFirst(names)].flatMap((knob) =>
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
