import type { Packet } from "../core/packet.ts";
import { InputError } from "../errors.ts";
import { ask } from "../net/control.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import { readValue, type Values } from "../settings/options.ts";
import { controlOf } from "../settings/table.ts";
import { print } from "./terminal.ts";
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

/** A port that is given says which daemon is meant, and that may be another than the service. */
function needsPackageFile(alone: () => KnobSettings | undefined): boolean {
  return alone()?.controlPort === undefined;
}

export const get = command({
  help: "print the position of the daemon at --control-port",
  flags,
  needsPackageFile,
  run: (knobs, values) => request({ event: "G", value: 0, lapse: 0 }, knobs, values),
});

export const set = command({
  operand: "N",
  help: "set the position of the daemon at --control-port",
  flags,
  needsPackageFile,
  run(knobs, values, operand) {
    const value = readValue("the position", operand, INT32);
    return request({ event: "S", value, lapse: 0 }, knobs, values);
  },
});

async function request(
  packet: Packet,
  knobs: KnobSettings[],
  { knob, json, timeoutMs }: Values<typeof flags>,
): Promise<void> {
  const daemon = controlOf(chooseKnob(knobs, knob));
  if (!daemon) throw new InputError("give the daemon's --control-port (RENC_CONTROL_PORT)");
  // If the daemon's setting is "every address", it is reached over loopback.
  const hostname = daemon.hostname.replace(/^0\.0\.0\.0$/, "127.0.0.1").replace(/^::$/, "::1");
  const reply = await ask({ ...daemon, hostname }, packet, timeoutMs);
  await print(`${json ? JSON.stringify(reply) : reply.value}\n`);
}
