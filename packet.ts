/**
 * rotary-knob's 9-byte packets alone. Unlike the main module, Node can import this one.
 *
 * @module
 */
export { decodePacket, encodePacket, type EventLetter, type Packet } from "./src/core/packet.ts";
