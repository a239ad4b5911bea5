// A button is a knob with no encoder. It inherits the shared settings that are marked `isPlace`: the
// chip, the addresses and the ceiling. It inherits no action, such as --volume or --player.
import { InputError } from "../errors.ts";
import { canPress, canTurn } from "../gpio/wiring.ts";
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
import { SETTINGS, type Settings } from "./table.ts";

/** A button has no default pins. */
const NO_PIN = { ...SETTINGS.swGpioPin, default: "none" } as const;
const TABLE = { ...SETTINGS, clkGpioPin: NO_PIN, dtGpioPin: NO_PIN, swGpioPin: NO_PIN };

/** `isFirst` is true for the first button of a panel that has no knob. */
export function readButton(
  name: string,
  isFirst: boolean,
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

  // Nine bytes have no name in them, so a shared listener would take the button for the knob.
  const hasOwnListener = ["listenerAddress", "listenerPort"].some((key) =>
    variableIn({ ...file.values, ...env }, key, name, known) === variableOf(key, name)
  );
  const maySend = isFirst || hasOwnListener || button.packetFormat === "json";
  return { ...button, mpd, listenerAddress: maySend ? button.listenerAddress : [] };
}
