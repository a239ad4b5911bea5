// The `get` and `set` commands, which use the control port of a running daemon.
import type { Packet } from "../core/packet.ts";
import { InputError } from "../errors.ts";
import { ask } from "../net/control.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import { flagOf, type Flags, readValue, type Values } from "../settings/options.ts";
import { controlOf, type Key, SETTINGS } from "../settings/table.ts";
import { print, warn } from "./terminal.ts";
import { INT32, integer } from "../settings/values.ts";

const flags = {
  ...KNOB_FLAG,
  ...JSON_FLAG,
  timeoutMs: {
    kind: integer(1, 600_000, "MS"),
    default: "1000",
    help: "how long to wait for the answer",
  },
} as const;

const ABOUT_THE_PORT = "The daemon must have a --control-port. Give the same port here, or use " +
  "sudo to read it from the service's settings.";

/** The settings that say where the daemon is. It has its own values for all the others. */
const USED: readonly string[] = ["controlPort", "controlAddress", "knobs"] satisfies Key[];

/** A user who gives a port may mean a daemon other than the service, so its file is not read. */
function needsPackageFile(alone: () => KnobSettings | undefined): boolean {
  return alone()?.controlPort === undefined;
}

export const get = command({
  help: "print a running knob's position",
  about: `Prints the position of a running daemon. ${ABOUT_THE_PORT}`,
  examples: [["rotary-knob get --control-port 8100", "Ask the daemon that has this port."]],
  flags,
  needsPackageFile,
  run: (knobs, values, _, given) =>
    request({ event: "G", value: 0, lapse: 0 }, knobs, values, given),
});

export const set = command({
  operand: "N",
  help: "set a running knob's position",
  about: `Sets the position of a running daemon, within its range. ${ABOUT_THE_PORT}`,
  examples: [["rotary-knob set 50 --control-port 8100", "Set the position to 50, and print it."]],
  flags,
  needsPackageFile,
  run(knobs, values, operand, given) {
    const value = readValue("the position", operand, INT32);
    return request({ event: "S", value, lapse: 0 }, knobs, values, given);
  },
});

async function request(
  packet: Packet,
  knobs: KnobSettings[],
  { knob, json, timeoutMs }: Values<typeof flags>,
  given: Flags,
): Promise<void> {
  for (const flag of Object.keys(SETTINGS).filter((key) => !USED.includes(key)).map(flagOf)) {
    if (given.has(flag)) warn(`${flag} is ignored here, because the daemon keeps its own settings`);
  }
  const daemon = controlOf(chooseKnob(knobs, knob));
  if (!daemon) throw new InputError("give the daemon's --control-port (RENC_CONTROL_PORT)");
  // A daemon that listens on every address can be reached over loopback.
  const hostname = daemon.hostname.replace(/^0\.0\.0\.0$/, "127.0.0.1").replace(/^::$/, "::1");
  const reply = await ask({ ...daemon, hostname }, packet, timeoutMs);
  await print(`${json ? JSON.stringify(reply) : reply.value}\n`);
}
