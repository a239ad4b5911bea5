// A button is a knob with no encoder. It inherits where things are, and never what a knob does.
import { InputError } from "../errors.ts";
import { canPress, canTurn } from "../gpio/wiring.ts";
import { identityOf } from "../net/socket.ts";
import {
  flagOf,
  type Flags,
  type Known,
  readTable,
  type SettingsFile,
  type Table,
  variableIn,
  variableOf,
  type Variables,
} from "./options.ts";
import { listenersOf, SETTINGS, type Settings } from "./table.ts";

/** A button has no default pins. */
const NO_PIN = { ...SETTINGS.swGpioPin, default: "none" } as const;
const TABLE = { ...SETTINGS, clkGpioPin: NO_PIN, dtGpioPin: NO_PIN, swGpioPin: NO_PIN };

/** `others` are the knobs, and the buttons before this one. */
export function readButton(
  name: string,
  others: readonly Settings[],
  ...[flags, env, file, known]: [Flags, Variables, SettingsFile, Known]
): Settings {
  const jobs = Object.keys(SETTINGS).filter((key) => !(SETTINGS as Table)[key]!.isPlace);
  const hidden = new Set(jobs.flatMap((key) => [flagOf(key), variableOf(key)]));
  const shown = <T>(all: Iterable<[string, T]>) => [...all].filter(([one]) => !hidden.has(one));
  const places = (values: Variables) => Object.fromEntries(shown(Object.entries(values)));
  const placesInFile = { ...file, values: places(file.values) };
  const button = readTable(TABLE, new Map(shown(flags)), places(env), name, placesInFile, known);
  if (!canPress(button)) {
    throw new InputError(`the button ${name} has no pin; set ${variableOf("swGpioPin", name)}`);
  }
  if (canTurn(button)) {
    throw new InputError(`the button ${name} cannot have a CLK pin; list a knob in RENC_KNOBS`);
  }

  // MPD's address may stand only in the shared --volume, which is not inherited.
  const { volume } = readTable({ volume: SETTINGS.volume }, flags, env, "", file, known);
  const [shared, own] = [volume, button.volume].map((one) => one?.kind === "mpd" && one.at && one);
  const mpd = button.mpd ?? (own || shared || undefined);

  // Nine bytes do not name their sender, so a knob's app would take the button for its knob.
  const hasOwnListener = ["listenerAddress", "listenerPort"].some((key) =>
    variableIn({ ...file.values, ...env }, key, name, known) === variableOf(key, name)
  );
  const sendsBinary = (one: Settings) => one.packetFormat === "binary";
  const taken = others.filter(sendsBinary).flatMap(listenersOf).map(identityOf);
  const listenerAddress = hasOwnListener || !sendsBinary(button)
    ? button.listenerAddress
    : listenersOf(button).filter((one) => !taken.includes(identityOf(one)));
  return { ...button, mpd, listenerAddress };
}
