// What is published to an MQTT broker: the knob's events, its position, and whether it is there.
import { directionOf } from "../../core/position.ts";
import type { KnobSettings } from "../../settings/knobs.ts";
import type { Settings } from "../../settings/table.ts";
import { deviceId } from "../../system/device_id.ts";
import { within } from "../../waiting.ts";
import { Backlog, type Pending } from "../backlog.ts";
import { MOST_AGE_MS } from "../moves.ts";
import type { Finding, KnobInfo, Output } from "../output.ts";
import { CONNECT_MS, connectTo, tryLogin } from "./connection.ts";
import { digest, discoveryMessages, idOf, topicsToRemove } from "./discovery.ts";

/** How many events may wait for the first connection. */
const MOST_WAITING = 4096;

export async function open(settings: KnobSettings, knob: KnobInfo): Promise<Output> {
  if (settings.mqttSet && !knob.setPosition) {
    knob.warn("--mqtt-set is ignored: listen cannot set a knob's position");
    settings = { ...settings, mqttSet: false };
  }
  const { mqttIntervalMs, mqttDiscovery, mqttSet, mqttTopic } = settings;
  const device = await digest(deviceId());
  const topic = mqttTopic ?? `rotary-knob/${device}/${knob.id}`;
  const id = await idOf(topic);
  const warn = (cause: string) => knob.warn(`MQTT broker ${settings.mqttUrl!.host}: ${cause}`);
  const ending = new AbortController();
  let intervalOver: Promise<unknown> = Promise.resolve();
  let position: number | undefined;
  /** When the oldest event was made that waits for the first connection. */
  let waitingSince = Infinity;

  const broker = await connectTo(settings, {
    // A broker ends the older of two sessions with one id. That is right for a daemon that has
    // restarted, but a replay must not throw the daemon off.
    clientId: `${id}_${knob.isLive ? device : await digest(crypto.randomUUID())}`,
    availability: `${topic}/availability`,
    warn,
    onRefused: knob.onRefused,
    onOnline(isNew) {
      if (!isNew) return publish();
      if (!knob.isRecording && performance.now() - waitingSince > MOST_AGE_MS) backlog.clear();
      if (mqttSet) broker.client.subscribe(`${topic}/set`, { qos: 0, rap: true });
      announce();
      const watched = mqttDiscovery && !mqttTopic ? `rotary-knob/${device}/+` : topic;
      broker.client.subscribe(`${watched}/availability`);
    },
    onOffline: () => backlog.clear(),
    onMessage(where, text, isRetained) {
      if (where === `${topic}/set`) takeSet(text, isRetained);
      else if (text === "offline") takeOffline(where.replace(/\/availability$/, ""), isRetained);
    },
  });
  const retain = (where: string, text: string) =>
    broker.client.publish(where, text, { retain: true });

  const backlog = new Backlog({
    most: MOST_WAITING,
    onDrop: () => warn("too many events are waiting, so the oldest are being dropped"),
    merges: () => mqttIntervalMs > 0,
    delay: (next) => broker.firstTry.then(() => directionOf(next.event) !== 0 && intervalOver),
    take(event) {
      if (mqttIntervalMs > 0 && directionOf(event.event) !== 0) {
        intervalOver = within(mqttIntervalMs, new Promise(() => {}), ending.signal);
      }
      publish(event);
    },
  });

  /** Publishes the position, after the event if there is one. */
  function publish(event?: Pending): void {
    if (!broker.isReady()) return;
    if (event) broker.client.publish(`${topic}/event`, JSON.stringify(event));
    const value = backlog.isEmpty ? position : event?.value;
    if (value !== undefined) retain(`${topic}/position`, `${value}`);
  }

  function announce(): void {
    for (const message of mqttDiscovery ? discoveryMessages(topic, id, settings) : []) {
      retain(...message);
    }
    retain(`${topic}/availability`, "online");
    publish();
  }

  function takeSet(text: string, isRetained: boolean): void {
    const value = /^\s*[-+]?\d{1,10}(\.0*)?\s*$/.test(text) ? Number(text) : NaN;
    if (!isRetained && (value | 0) === value) knob.setPosition?.(value | 0);
    else warn(`ignoring a message on ${topic}/set that is retained, or is no whole number`);
  }

  async function takeOffline(whose: string, isRetained: boolean): Promise<void> {
    if (whose === topic) {
      warn(`another program, such as a replay, has used the topic ${topic}`);
      announce();
    } else if (isRetained) {
      for (const where of await topicsToRemove(whose, settings)) retain(where, "");
    }
  }

  return {
    send(packet, turn, madeAt) {
      position = packet.value;
      if (broker.state === "offline") return;
      if (broker.state === "first" && backlog.isEmpty) waitingSince = madeAt;
      backlog.add(packet, turn);
    },
    moveTo(value) {
      position = value;
      publish();
    },
    state: () => ({ ok: broker.state === "online" }),
    async close(hurry) {
      if (position !== undefined) await within(CONNECT_MS, broker.firstTry, hurry);
      if (broker.state === "first") return await broker.close(hurry);
      await within(Infinity, backlog.done(), hurry);
      ending.abort();
      await backlog.done();
      await broker.close(hurry);
    },
  };
}

export function check(settings: Settings): Promise<Finding>[] {
  return [tryLogin(settings)];
}
