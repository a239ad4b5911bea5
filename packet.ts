/**
 * Encode and decode rotary-knob's 9-byte packets. Node can import this module, but not mod.ts.
 *
 * @module
 */
export { decodePacket, encodePacket, type EventLetter, type Packet } from "./src/core/packet.ts";
