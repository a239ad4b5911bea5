// Refuses two knobs that use the same pin, listener, control port, state file or MQTT topic.
import { InputError } from "../errors.ts";
import { inputsOf } from "../gpio/wiring.ts";
import { identityOf } from "../net/socket.ts";
import type { KnobSettings } from "./knobs.ts";
import { variableOf } from "./options.ts";
import { listenersOf } from "./table.ts";

/** Something that only one knob may use. `key` is the setting that changes it. */
type Claim = [what: string, value: string | number | undefined, key: string];

export function requireApart(knobs: KnobSettings[]): void {
  const owners = new Map<string, KnobSettings>();
  for (const knob of knobs) {
    for (const [what, value, key] of claimsOf(knob).filter(([, value]) => value)) {
      const thing = `${what}, ${value}`;
      if (owners.has(thing)) {
        throw new InputError(
          `${both(owners.get(thing)!, knob)} have the same ${thing}; ` +
            `give ${knob.name} its own with ${variableOf(key, knob.name)}` +
            (what === "listener" ? ", or let them share it with RENC_PACKET_FORMAT=json" : ""),
        );
      }
      owners.set(thing, knob);
    }
  }
}

/** As in "the knob", "the knob left" or "the button next". */
export function titleOf({ name, isButton }: KnobSettings): string {
  return `the ${isButton ? "button" : "knob"} ${name}`.trim();
}

function both(one: KnobSettings, other: KnobSettings): string {
  if (!other.isButton) return `the knobs ${one.name} and ${other.name}`;
  return `${titleOf(one)} and ${titleOf(other)}`;
}

/** The values are normalised: the chips `0` and `/dev/gpiochip0` are equal, as are `./a//b` and `a/b`. */
function claimsOf(knob: KnobSettings): Claim[] {
  const chip = knob.chip?.replace(/^(\/dev\/)?(gpiochip)?0*(?=\d+$)/, "gpiochip");
  const onChip = chip ? ` on ${chip}` : "";
  const path = knob.stateFile?.replace(/(?<=^|\/)(\.\/+)+/g, "").replace(/\/+/g, "/");
  const topic = knob.mqttUrl && knob.mqttTopic && `${knob.mqttTopic} on ${knob.mqttUrl.host}`;
  // Nine bytes do not name their knob, so the listener could not tell two knobs apart.
  const listeners = knob.packetFormat === "json" ? [] : listenersOf(knob);
  const pinKey = (line: string) => `${line.toLowerCase()}GpioPin`;
  return [
    ...inputsOf(knob).map(({ name, pin }): Claim => ["pin", `GPIO ${pin}${onChip}`, pinKey(name)]),
    ...listeners.map((one): Claim => ["listener", identityOf(one), "listenerPort"]),
    ["control port", knob.controlPort, "controlPort"],
    ["state file", path, "stateFile"],
    ["MQTT topic", topic, "mqttTopic"],
  ];
}
