// Publishes the knob's events and position to an MQTT broker.
import type { Packet } from "../core/packet.ts";
import { causeOf, InputError } from "../errors.ts";
import { withoutLocalhost } from "../net/socket.ts";
import { deviceId } from "../system/device_id.ts";
import { within } from "../waiting.ts";
import { discoveryMessages } from "./discovery.ts";
import type { IClientOptions } from "./mqtt_library.ts";
import type { KnobInfo, Output } from "./output.ts";

export interface MqttOptions {
  readonly mqttUrl: URL;
  readonly mqttTopic?: string;
  readonly mqttUsername?: string;
  readonly mqttPassword?: string;
  readonly mqttPasswordFile?: string;
  readonly mqttCa?: string;
  readonly mqttSet?: boolean;
  readonly mqttDiscovery?: boolean;
}

/** How many events may wait for the first connection, or for a broker that is slow to read. */
const MOST_WAITING = 4096;
const CONNECT_MS = 5000, RETRY_MS = 2000, KEEPALIVE_SECONDS = 10;

export async function openMqtt(options: MqttOptions, knob: KnobInfo): Promise<Output> {
  const { connect } = await import("./mqtt_library.ts");
  const device = await digest(deviceId());
  const topic = options.mqttTopic ?? `rotary-knob/${device}/${knob.id}`;
  const id = `rotary_knob_${await digest(topic)}`;
  const canSet = Boolean(options.mqttSet);
  const client = connect({
    ...await connectionOf(options),
    // The same after a restart, so that the broker ends the old session, with its will, first.
    clientId: `${id}_${device}`,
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
  const firstTry = Promise.withResolvers<void>();
  /**
   * Events wait for the first attempt to connect, but not through an outage: they would be stale.
   */
  let early: Packet[] | undefined = [];
  let position: number | undefined;
  let isBehind = false;
  let isClosing = false;

  function retain(subtopic: string, payload: string): void {
    client.publish(`${topic}/${subtopic}`, payload, { retain: true });
  }

  function publish(packet?: Packet): void {
    if (!client.connected) return;
    // About 100 bytes an event.
    if (client.stream.writableLength > 100 * MOST_WAITING) {
      if (!isBehind) client.stream.once("drain", () => (isBehind = false, publish()));
      isBehind = true;
      return warn("it reads too slowly, so events are being dropped");
    }
    if (packet) {
      const { event, value, lapse } = packet;
      client.publish(`${topic}/event`, JSON.stringify({ event, value, lapse }));
    }
    const value = packet?.value ?? position;
    if (value !== undefined) retain("position", `${value}`);
  }

  function endFirstTry(): void {
    for (const packet of early ?? []) publish(packet);
    early = undefined;
    firstTry.resolve();
  }

  client.on("connect", () => {
    isBehind = false;
    if (canSet) client.subscribe(`${topic}/set`, { qos: 0, rap: true });
    for (
      const [where, config] of options.mqttDiscovery
        ? discoveryMessages(topic, id, knob, canSet)
        : []
    ) {
      client.publish(where, config, { retain: true });
    }
    retain("availability", "online");
    if (!early?.length) publish();
    endFirstTry();
  });
  client.on("message", (_, payload, { retain }) => {
    const value = /^\s*[-+]?\d{1,10}(\.0*)?\s*$/.test(`${payload}`) ? Number(`${payload}`) : NaN;
    if (!retain && (value | 0) === value) knob.setPosition?.(value | 0);
    else warn(`ignoring a message on ${topic}/set that is retained, or is no whole number`);
  });
  client.on("error", (error) => warn(`${causeOf(error)}${remedyFor(error)}`));
  client.on(
    "offline",
    () => isClosing || warn("not connected; events are dropped until it is back"),
  );
  client.on("close", endFirstTry);
  // A password that was mended in its file is then taken with no restart.
  client.on(
    "reconnect",
    () => connectionOf(options).then((now) => Object.assign(client.options, now), () => {}),
  );

  return {
    send(packet) {
      position = packet.value;
      if (!early) publish(packet);
      else if (early.push(packet) > MOST_WAITING) early.shift();
    },
    moveTo(value) {
      position = value;
      publish();
    },
    async close(hurry) {
      if (position !== undefined) await within(CONNECT_MS, firstTry.promise, hurry);
      isClosing = true;
      if (client.connected) {
        // Its acknowledgement also shows that all before it has arrived.
        const sent = client.publishAsync(`${topic}/availability`, "offline", {
          retain: true,
          qos: 1,
        });
        await within(CONNECT_MS, sent.then(() => client.endAsync()).catch(() => {}), hurry);
      }
      client.end(true);
    },
  };
}

async function connectionOf(options: MqttOptions): Promise<IClientOptions> {
  const { mqttUrl: url, mqttPasswordFile, mqttCa } = options;
  const read = (path: string, flag: string) =>
    Deno.readTextFile(path).catch((error) => {
      throw new InputError(`cannot read the file of ${flag}: ${causeOf(error)}`);
    });
  const isTls = url.protocol === "mqtts:";
  const ca = mqttCa && await read(mqttCa, "--mqtt-ca");
  if (ca !== undefined && !ca.includes("BEGIN CERTIFICATE")) {
    throw new InputError("the file of --mqtt-ca must hold a certificate in PEM form");
  }
  const fromFile = mqttPasswordFile && await read(mqttPasswordFile, "--mqtt-password-file");
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return {
    protocol: isTls ? "mqtts" : "mqtt",
    // A certificate is checked against the name as it was given.
    host: isTls ? host : withoutLocalhost(host),
    port: Number(url.port) || (isTls ? 8883 : 1883),
    username: options.mqttUsername ?? (decodeURIComponent(url.username) || undefined),
    password: fromFile?.replace(/\r?\n$/, "") ?? options.mqttPassword ??
      (decodeURIComponent(url.password) || undefined),
    ca,
    rejectUnauthorized: true,
  };
}

function remedyFor({ message }: Error): string {
  if (/authorized|password/i.test(message)) return "; check the user name and the password";
  return /certificate|issuer/i.test(message)
    ? "; check the host name, and name a private CA with --mqtt-ca"
    : "";
}

async function digest(text: string): Promise<string> {
  const bytes = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text));
  return new Uint8Array(bytes).toHex().slice(0, 10);
}
