/**
 * `R` and `L` are turns, and `r` and `l` are turns with the button down. `C`, `H` and `U` are the
 * button's press, hold and release, `K` is a click and `D` a double click. `G` asks for the
 * position, `S` sets it and `V` answers both.
 */
export type EventLetter = "R" | "L" | "r" | "l" | "C" | "H" | "U" | "K" | "D" | "G" | "S" | "V";

/** The content of one datagram. */
export interface Packet {
  /** What happened. */
  readonly event: EventLetter;
  /** The position after the event. */
  readonly value: number;
  /** Whole milliseconds since the event before; 0 on the first. */
  readonly lapse: number;
}

/** The letters that a knob can send. The others belong to the control port. */
export const KNOB_LETTERS = "RLrlCUHKD";
export const PACKET_BYTES = 9;
export const INT32_MIN = -0x80000000;
export const INT32_MAX = 0x7fffffff;

function isLetter(letter: string): letter is EventLetter {
  return letter.length === 1 && `${KNOB_LETTERS}GSV`.includes(letter);
}

/**
 * The 9 bytes of a packet: its letter, then value and lapse as big-endian int32.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const bytes = encodePacket({ event: "L", value: -1, lapse: 258 });
 * assert.deepEqual([...bytes], [0x4c, 255, 255, 255, 255, 0, 0, 1, 2]);
 * ```
 *
 * @throws {RangeError} If a field does not fit.
 */
export function encodePacket({ event, value, lapse }: Packet): Uint8Array {
  if (!isLetter(event) || (value | 0) !== value || (lapse | 0) !== lapse) {
    throw new RangeError(
      `Cannot encode a packet: it takes an event letter and two int32, not ${[
        event,
        value,
        lapse,
      ]}`,
    );
  }
  const bytes = new Uint8Array(PACKET_BYTES);
  writePacket({ event, value, lapse }, new DataView(bytes.buffer));
  return bytes;
}

/** Like `encodePacket`, but writes into an existing buffer and does not check the fields. */
export function writePacket({ event, value, lapse }: Packet, view: DataView): void {
  view.setUint8(0, event.charCodeAt(0));
  view.setInt32(1, value);
  view.setInt32(5, lapse);
}

/**
 * The packet in a datagram, or `undefined` for a datagram of any other shape.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const packet = decodePacket(Uint8Array.of(0x52, 0, 0, 0, 7, 0, 0, 0, 20));
 * assert.deepEqual(packet, { event: "R", value: 7, lapse: 20 });
 * ```
 */
export function decodePacket(bytes: Uint8Array): Packet | undefined {
  const event = String.fromCharCode(bytes[0] ?? 0);
  if (bytes.length !== PACKET_BYTES || !isLetter(event)) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return { event, value: view.getInt32(1), lapse: view.getInt32(5) };
}
