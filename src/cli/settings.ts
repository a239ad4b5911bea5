// The one table from which the flags, the variables and --help come.
import { faultIn } from "../core/options.ts";
import { STATES } from "../core/phase.ts";
import { InputError } from "../errors.ts";
import { BIASES } from "../gpio/chip.ts";
import { DEFAULT_PINS, pinsOf } from "../gpio/wiring.ts";
import { DEFAULT_PORT, type Endpoint, identityOf } from "../net/socket.ts";
import { flagOf, type Option, type Values, variableOf } from "./options.ts";
import {
  anyText,
  decimal,
  HOST,
  HOST_AND_PORT,
  INT32,
  integer,
  listOf,
  oneOf,
  PIN,
  PIN_OR_NONE,
  PORT,
  SWITCH,
} from "./values.ts";

const [CLK_PIN, DT_PIN, SW_PIN] = DEFAULT_PINS;

export const SETTINGS = {
  listenerAddress: {
    kind: listOf(HOST_AND_PORT, "HOST[:PORT],..."),
    default: "localhost",
    help: "where the packets go",
  },
  listenerPort: {
    kind: PORT,
    default: `${DEFAULT_PORT}`,
    help: "the port of a listener that names none",
  },
  clkGpioPin: { kind: PIN, default: `${CLK_PIN}`, help: "the GPIO number of CLK" },
  dtGpioPin: { kind: PIN, default: `${DT_PIN}`, help: "the GPIO number of DT" },
  swGpioPin: { kind: PIN_OR_NONE, default: `${SW_PIN}`, help: "the GPIO number of the button" },
  logEnabled: { kind: SWITCH, help: "print each event" },

  chip: { kind: anyText("CHIP"), help: "a number, name, path or label, if not the Pi's header" },
  bias: { kind: oneOf(...BIASES), default: "pull-up", help: "the pins' resistors" },
  libgpiod: { kind: anyText("FILE"), help: "the library, if not the newest installed" },

  edgesPerDetent: { kind: oneOf(4, 2, 1), default: "4", help: "`doctor` finds it" },
  detentAt: {
    kind: listOf(oneOf(...STATES), "LEVELS[,LEVELS]"),
    help: "CLK and DT at a detent, as 10, or as 11,10 for a detent on an edge (default: 11 or 00)",
  },
  invert: { kind: SWITCH, help: "swap R and L" },
  debounceMs: { kind: decimal(0, 1000, "MS"), help: "a fixed hold, not an adapting one; 0 is off" },
  swActiveHigh: { kind: SWITCH, help: "a pressed button reads high" },
  buttonDebounceMs: { kind: decimal(0, 1000, "MS"), help: "a fixed wait on press and release" },
  buttonEvents: {
    kind: listOf(oneOf("press", "release", "hold"), "LIST"),
    default: "press",
    help: "any of press (C), release (U), hold (H)",
  },
  holdMs: { kind: integer(1, 3_600_000, "MS"), default: "1000", help: "from press to H" },

  min: { kind: INT32, help: "the lowest position" },
  max: { kind: INT32, help: "the highest position" },
  wrap: { kind: SWITCH, help: "go round from one limit to the other" },
  initial: { kind: INT32, help: "the position at the start" },
  stateFile: { kind: anyText("FILE"), help: "keep the position across restarts" },
  controlPort: { kind: PORT, help: "answer `get` and `set` here" },
  controlAddress: { kind: HOST, default: "127.0.0.1", help: "the control port's address" },
} as const satisfies Record<string, Option>;

export type Settings = Values<typeof SETTINGS>;

/** Throws if settings that are each allowed contradict each other. */
export function requireConsistent(settings: Settings): void {
  const name = (key: string) => `${flagOf(key)} (${variableOf(key)})`;
  const fault = faultIn(settings, name);
  if (fault) throw new InputError(fault);

  const keys = ["clkGpioPin", "dtGpioPin", "swGpioPin"];
  pinsOf(settings).forEach((pin, line, pins) => {
    const first = pins.indexOf(pin);
    if (first === line) return;
    throw new InputError(
      `${name(keys[first]!)} and ${name(keys[line]!)} are both ${pin}, ` +
        "but each line needs a pin of its own",
    );
  });
}

export function listenersOf({ listenerAddress, listenerPort }: Settings): Endpoint[] {
  const all = listenerAddress.map(({ hostname, port = listenerPort }) => ({ hostname, port }));
  return all.filter((one, i) =>
    all.findIndex((other) => identityOf(other) === identityOf(one)) === i
  );
}

export function controlOf({ controlAddress, controlPort }: Settings): Endpoint | undefined {
  return controlPort === undefined ? undefined : { hostname: controlAddress, port: controlPort };
}
