// An event as JSON. Datagrams, MQTT, the web page's stream and `--json` all have these keys.
import { KNOB_LETTERS, type Packet } from "./packet.ts";
import { directionOf } from "./position.ts";

/** A packet with the two keys that only its JSON form has. */
export interface JsonPacket extends Packet {
  /** The knob's name, or "" if it has none. */
  readonly knob: string;
  /** How far the knob was turned: above 0 for `R`, below 0 for `L`, and 0 for other events. */
  readonly turn: number;
}

/** This leaves room for a long name, and for keys that later releases may add. */
export const MAX_JSON_BYTES = 1024;

/** `more` has further keys, which come last. */
export function jsonOf({ knob, event, value, lapse, turn }: JsonPacket, more?: object): string {
  return JSON.stringify({ knob, event, value, lapse, turn, ...more });
}

/** The packet in a JSON datagram, or else the reason why there is none. Other keys are ignored. */
export function decodeJson(bytes: Uint8Array): JsonPacket | string {
  if (bytes.length > MAX_JSON_BYTES) return `are longer than ${MAX_JSON_BYTES} bytes`;
  const { knob, event, value, lapse, turn } = parsed(bytes) ?? {};
  const isEvent = typeof knob === "string" && /^[\w-]*$/.test(knob) &&
    [...KNOB_LETTERS].includes(event) && [value, lapse, turn].every(isInt32) && lapse >= 0;
  if (!isEvent) return "are not 9-byte packets with a known letter, or events in JSON";
  if (Math.sign(turn) !== directionOf(event)) return "have a turn that does not fit their letter";
  return { knob, event, value, lapse, turn };
}

function parsed(bytes: Uint8Array) {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

function isInt32(value: unknown): boolean {
  return typeof value === "number" && (value | 0) === value;
}
