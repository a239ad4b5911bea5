// Publishes the knob's events and position to an MQTT broker.
import { directionOf } from "../../core/position.ts";
import { causeOf } from "../../errors.ts";
import { deviceId } from "../../system/device_id.ts";
import { within } from "../../waiting.ts";
import { Backlog, type Pending } from "../backlog.ts";
import { type BrokerOptions, connectionOf, loadMqtt, remedyFor } from "./broker.ts";
import { discoveryMessages } from "./discovery.ts";
import type { KnobInfo, Output } from "../output.ts";

export interface MqttOptions extends BrokerOptions {
  readonly mqttTopic?: string;
  readonly mqttIntervalMs?: number;
  readonly mqttSet?: boolean;
  readonly mqttDiscovery?: boolean;
}

/** How many events may wait for the first connection, or for a broker that is slow to read. */
const MOST_WAITING = 4096;
const CONNECT_MS = 5000, RETRY_MS = 2000, KEEPALIVE_SECONDS = 10;
/** When the daemon must end, the last messages get this long to leave. */
const LAST_MS = 200;

export async function openMqtt(options: MqttOptions, knob: KnobInfo): Promise<Output> {
  const { mqttIntervalMs = 0, mqttDiscovery } = options;
  const { connect } = await loadMqtt();
  const device = await digest(deviceId());
  const topic = options.mqttTopic ?? `rotary-knob/${device}/${knob.id}`;
  const id = await idOf(topic);
  const canSet = Boolean(options.mqttSet);
  const client = connect({
    ...await connectionOf(options),
    // A broker ends the older of two sessions with one id. That is right for a daemon that has
    // restarted, but a replay must not throw the daemon off.
    clientId: `${id}_${knob.isLive ? device : await digest(crypto.randomUUID())}`,
    will: { topic: `${topic}/availability`, payload: "offline", retain: true, qos: 1 },
    // Only version 5 tells a subscriber that a message was published as retained.
    protocolVersion: canSet ? 5 : 4,
    keepalive: KEEPALIVE_SECONDS,
    connectTimeout: CONNECT_MS,
    reconnectPeriod: RETRY_MS,
    reconnectOnConnackError: true,
    resubscribe: false,
    queueQoSZero: false,
  });
  const warn = (cause: string) => knob.warn(`MQTT broker ${options.mqttUrl.host}: ${cause}`);
  const retain = (where: string, payload: string) =>
    client.publish(where, payload, { retain: true });
  const firstTry = Promise.withResolvers<void>();
  const ending = new AbortController();
  let intervalOver: Promise<unknown> = Promise.resolve();
  let position: number | undefined;
  let isBehind = false;
  let isClosing = false;

  const backlog = new Backlog({
    most: MOST_WAITING,
    onDrop: () => warn("too many events are waiting, so the oldest are being dropped"),
    merges: () => mqttIntervalMs > 0,
    // Events wait for the first attempt to connect, but not through an outage: they would be stale.
    delay: (next) => firstTry.promise.then(() => directionOf(next.event) !== 0 && intervalOver),
    take(event) {
      if (mqttIntervalMs > 0 && directionOf(event.event) !== 0) {
        intervalOver = within(mqttIntervalMs, new Promise(() => {}), ending.signal);
      }
      publish(event);
    },
  });

  /** Publishes the position, after the event if there is one. */
  function publish(event?: Pending): void {
    if (!client.connected) return;
    // About 100 bytes an event.
    if (client.stream.writableLength > 100 * MOST_WAITING) {
      if (!isBehind) client.stream.once("drain", () => (isBehind = false, publish()));
      isBehind = true;
      return warn("it reads too slowly, so events are being dropped");
    }
    if (event) client.publish(`${topic}/event`, JSON.stringify(event));
    const value = backlog.isEmpty ? position : event?.value;
    if (value !== undefined) retain(`${topic}/position`, `${value}`);
  }

  function announce(): void {
    if (mqttDiscovery) {
      for (const [where, config] of discoveryMessages(topic, id, knob, canSet)) {
        retain(where, config);
      }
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
    } else if (isRetained && /\/gpio\d+$/.test(whose)) {
      // This device had an unnamed knob on another pin, which Home Assistant would show for ever.
      const messages = discoveryMessages(whose, await idOf(whose), knob, canSet);
      for (const [where] of messages) retain(where, "");
    }
  }

  client.on("connect", () => {
    isBehind = false;
    if (canSet) client.subscribe(`${topic}/set`, { qos: 0, rap: true });
    announce();
    const watched = mqttDiscovery && !options.mqttTopic ? `rotary-knob/${device}/+` : topic;
    client.subscribe(`${watched}/availability`);
    firstTry.resolve();
  });
  client.on("message", (where, payload, { retain }) => {
    if (where === `${topic}/set`) takeSet(`${payload}`, retain);
    else if (`${payload}` === "offline" && !isClosing) {
      takeOffline(where.replace(/\/availability$/, ""), retain);
    }
  });
  client.on("error", (error) => {
    const remedy = remedyFor(error);
    if (remedy) knob.onRefused?.();
    warn(causeOf(error) + (remedy ? `; ${remedy}` : ""));
  });
  client.on(
    "offline",
    () => isClosing || warn("not connected; events are dropped until it is back"),
  );
  client.on("close", () => firstTry.resolve());
  // A password that was mended in its file is then taken with no restart.
  client.on(
    "reconnect",
    () => connectionOf(options).then((now) => Object.assign(client.options, now), () => {}),
  );

  return {
    send(packet, turn) {
      position = packet.value;
      backlog.add(packet, turn);
    },
    moveTo(value) {
      position = value;
      publish();
    },
    async close(hurry) {
      if (position !== undefined) await within(CONNECT_MS, firstTry.promise, hurry);
      firstTry.resolve();
      await within(Infinity, backlog.done(), hurry);
      ending.abort();
      await backlog.done();
      isClosing = true;
      if (client.connected) {
        // Its acknowledgement also shows that all before it has arrived.
        const sent = client.publishAsync(`${topic}/availability`, "offline", {
          retain: true,
          qos: 1,
        })
          .then(() => client.endAsync()).catch(() => {});
        await within(CONNECT_MS, sent, hurry);
        await within(LAST_MS, sent);
      }
      client.end(true);
    },
  };
}

/** What the broker and Home Assistant know the knob on this topic by. */
async function idOf(topic: string): Promise<string> {
  return `rotary_knob_${await digest(topic)}`;
}

async function digest(text: string): Promise<string> {
  const bytes = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(bytes).toHex().slice(0, 10);
}
