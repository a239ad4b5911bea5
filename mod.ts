/**
 * Read a rotary encoder, decode recorded waveforms, and handle rotary-knob's 9-byte packets.
 * Importing this module loads no native library and needs no permission.
 *
 * @module
 */
export { decodePacket, encodePacket, type EventLetter, type Packet } from "./src/core/packet.ts";
export type { JsonPacket } from "./src/core/json_packet.ts";
export { createDecoder, decode, type Decoded, type Decoder, finish } from "./src/core/decoder.ts";
export type { Batch, Edge, Level } from "./src/core/edge.ts";
export type { Bias, DecoderOptions } from "./src/core/options.ts";
export type { KnobEvent } from "./src/core/position.ts";
export { readWaveform } from "./src/waveform/read.ts";
export type { WaveformOptions } from "./src/waveform/options.ts";
export { type ReceiveOptions, receivePackets } from "./src/library/receive_packets.ts";
export { simulateKnob } from "./src/library/simulate_knob.ts";
export { watchKnob, type WatchOptions } from "./src/library/watch_knob.ts";
export type { Wiring } from "./src/gpio/wiring.ts";
