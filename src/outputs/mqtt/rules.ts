// What the knob publishes, what it subscribes to, and what a message means. No I/O happens here.
import { jsonOf } from "../../core/json_packet.ts";
import { directionOf } from "../../core/position.ts";
import type { Settings } from "../../settings/table.ts";
import { MAX_AGE_MS, type PanelEvent } from "../output.ts";

export interface Message {
  readonly topic: string;
  readonly text: string;
  readonly isRetained: boolean;
}

/** What the knob should do about a message. */
export type Reaction =
  | { readonly kind: "ignore" }
  | { readonly kind: "setPosition"; readonly position: number }
  | { readonly kind: "warn"; readonly warning: string }
  /** The knob's own topic says `offline`, although the knob is connected. */
  | { readonly kind: "announceAgain"; readonly mayBeAnotherProgram: boolean }
  /** Another knob of this machine is offline, and may be left over from earlier settings. */
  | { readonly kind: "removeKnob"; readonly topic: string };

/** Such as "42", " -7 " or "42.0", which is how Home Assistant sends a number. */
const WHOLE_NUMBER = /^\s*[-+]?\d{1,10}(\.0*)?\s*$/;
const AVAILABILITY = "/availability";

export function availabilityOf(topic: string): string {
  return topic + AVAILABILITY;
}

/**
 * The availability topics to subscribe to. With discovery and the default topic, that includes the
 * other knobs of this machine, so that those which no longer exist can be removed.
 */
export function availabilityToWatch(
  topic: string,
  { mqttDiscovery, mqttTopic }: Pick<Settings, "mqttDiscovery" | "mqttTopic">,
): string {
  const anyKnobHere = `${topic.slice(0, topic.lastIndexOf("/"))}/+`;
  return availabilityOf(mqttDiscovery && !mqttTopic ? anyKnobHere : topic);
}

/** `ownTopic` is the topic under which this knob publishes. */
export function reactionTo({ topic, text, isRetained }: Message, ownTopic: string): Reaction {
  if (topic === `${ownTopic}/set`) {
    const number = WHOLE_NUMBER.test(text) ? Number(text) : NaN;
    const fitsInt32 = (number | 0) === number;
    // A retained message would set the position again at every reconnection.
    if (fitsInt32 && !isRetained) return { kind: "setPosition", position: number | 0 };
    const why = isRetained ? "it is retained" : "it is not a whole number that fits in 32 bits";
    return { kind: "warn", warning: `ignoring a message on ${topic}, because ${why}` };
  }
  if (text !== "offline") return { kind: "ignore" };
  // A retained message is an old one, so it says nothing about who uses the topic now.
  if (topic === availabilityOf(ownTopic)) {
    return { kind: "announceAgain", mayBeAnotherProgram: !isRetained };
  }
  if (!isRetained) return { kind: "ignore" };
  return { kind: "removeKnob", topic: topic.slice(0, -AVAILABILITY.length) };
}

/**
 * The messages for an event, or for the position alone if there is no event. While more events are
 * waiting, `position` is ahead of them, so the event's own value is published in its place.
 */
export function messagesFor(
  topic: string,
  event: PanelEvent | undefined,
  position: number | undefined,
  areMoreWaiting: boolean,
): Message[] {
  const messages = [];
  if (event) {
    messages.push({ topic: `${topic}/event`, text: jsonOf(event), isRetained: false });
  }
  const value = areMoreWaiting ? event?.value : position;
  if (value !== undefined) {
    messages.push({ topic: `${topic}/position`, text: `${value}`, isRetained: true });
  }
  return messages;
}

/** Whether `--mqtt-interval-ms` applies to this event. It never holds back a button's event. */
export function isRateLimited({ event }: PanelEvent, intervalMs: number): boolean {
  return intervalMs > 0 && directionOf(event) !== 0;
}

/**
 * Whether to drop the events that waited this long for the first connection. A late turn would
 * surprise the user, but nobody is waiting for the events of a recording.
 */
export function areTooOld(waitedMs: number, isRecording = false): boolean {
  return !isRecording && waitedMs > MAX_AGE_MS;
}
