// The connection to the broker. If it fails, it is retried until the daemon ends.
//
//   | State   | An event is     | The broker accepts | The link closes | The daemon ends |
//   | ------- | --------------- | ------------------ | --------------- | --------------- |
//   | first   | kept waiting    | → online           | → offline       | → closing       |
//   | online  | published       |                    | → offline       | → closing       |
//   | behind  | dropped         |                    | → offline       | → closing       |
//   | offline | dropped         | → online           |                 | → closing       |
//   | closing | dropped         |                    |                 |                 |
//
// The state is `behind` from when too much data is unsent until the broker has read it all.
import type { Warn } from "../../errors.ts";
import type { Settings } from "../../settings/table.ts";
import { sleep, within } from "../../waiting.ts";
import type { Finding } from "../output.ts";
import { explain, loadMqtt, loginOf, remedyFor } from "./broker.ts";
import type { MqttClient } from "./mqtt_library.ts";
import type { Message } from "./rules.ts";

export const CONNECT_MS = 5000;
const RETRY_MS = 2000, KEEPALIVE_SECONDS = 10;
/** When `status` asks, a retry comes this soon after the last failure, and no sooner. */
const EARLY_RETRY_MS = 250;
/** This is about 4,000 events. */
const MAX_UNSENT_BYTES = 400_000;
/** When the daemon must end, the last messages get this long to be sent. */
const LAST_MS = 200;

export interface Session {
  readonly clientId: string;
  /** The topic that says `offline` when the connection ends, cleanly or not. */
  readonly availability: string;
  readonly warn: Warn;
  readonly onRefused?: () => void;
  onConnected(): void;
  /** The state has gone from `behind` to `online`. */
  onCaughtUp(): void;
  onOffline(): void;
  onMessage(message: Message): void;
}

export interface Connection {
  readonly client: MqttClient;
  state: "first" | "online" | "behind" | "offline" | "closing";
  /** Resolves when the state is no longer `first`. */
  readonly firstTry: Promise<void>;
  /** Whether an event may be published now. */
  isReady(): boolean;
  /** Pings the broker. False if the connection ends before the answer comes. */
  answers(): Promise<boolean>;
  /** For `status`: whether events would reach the broker now. If offline, it first retries. */
  works(): Promise<boolean>;
  close(hurry: AbortSignal): Promise<void>;
}

export async function connectTo(settings: Settings, session: Session): Promise<Connection> {
  const { availability, warn } = session;
  const client = (await loadMqtt()).connect({
    ...await loginOf(settings),
    clientId: session.clientId,
    will: { topic: availability, payload: "offline", retain: true, qos: 1 },
    // Only version 5 tells a subscriber that a message was published as retained.
    protocolVersion: settings.mqttSet ? 5 : 4,
    keepalive: KEEPALIVE_SECONDS,
    connectTimeout: CONNECT_MS,
    reconnectPeriod: RETRY_MS,
    reconnectOnConnackError: true,
    resubscribe: false,
    queueQoSZero: false,
  });
  const firstTry = Promise.withResolvers<void>();
  const connection: Connection = {
    client,
    state: "first",
    firstTry: firstTry.promise,
    isReady,
    answers,
    works,
    close,
  };
  const isClosing = () => connection.state === "closing";

  /** The attempt to connect that is in progress, if any. */
  let attempt: PromiseWithResolvers<void> | undefined = firstTry;
  const lastFailure = { at: 0, wasRefusal: false };
  /** Resolves when the last error has been explained to the user. */
  let warned: Promise<void> | undefined;
  let ping: PromiseWithResolvers<boolean> | undefined;

  function enter(state: Connection["state"], tellSession?: () => void): void {
    if (isClosing()) return;
    connection.state = state;
    tellSession?.();
    attempt?.resolve();
    attempt = undefined;
  }

  function answers(): Promise<boolean> {
    if (!client.connected || isClosing()) return Promise.resolve(false);
    if (!ping) {
      ping = Promise.withResolvers();
      client.sendPing();
    }
    return ping.promise;
  }

  function endPing(wasAnswered: boolean): void {
    ping?.resolve(wasAnswered && !isClosing());
    ping = undefined;
  }

  async function works(): Promise<boolean> {
    // An attempt that began before the question may fail although the broker is there now.
    await attempt?.promise;
    // A refused login is not retried early, because a server may ban a client for many of those.
    const mayRetry = () => connection.state === "offline" && !attempt && !lastFailure.wasRefusal;
    if (mayRetry()) await sleep(Math.max(0, lastFailure.at + EARLY_RETRY_MS - performance.now()));
    if (mayRetry()) client.reconnect();
    await attempt?.promise;
    await warned;
    return connection.state === "online" && await answers();
  }

  function isReady(): boolean {
    if (connection.state === "online" && client.stream.writableLength > MAX_UNSENT_BYTES) {
      enter("behind");
      client.stream.once("drain", () => enter("online", session.onCaughtUp));
    }
    if (connection.state === "behind") warn("it reads too slowly, so events are being dropped");
    return connection.state === "online";
  }

  async function close(hurry: AbortSignal): Promise<void> {
    enter("closing");
    if (client.connected) {
      // The acknowledgement of this message also shows that all earlier ones have arrived.
      const sent = client.publishAsync(availability, "offline", { retain: true, qos: 1 })
        .then(() => client.endAsync()).catch(() => {});
      await within(CONNECT_MS, sent, hurry);
      await within(LAST_MS, sent);
    }
    client.end(true);
    if (warned) await within(CONNECT_MS, warned, hurry);
  }

  client.on("connect", () => enter("online", session.onConnected));
  client.on("close", () => {
    lastFailure.at = performance.now();
    endPing(false);
    enter("offline", session.onOffline);
  });
  client.on("packetreceive", ({ cmd }) => cmd === "pingresp" && endPing(true));
  client.on(
    "offline",
    () => isClosing() || warn("not connected; events are dropped until it is back"),
  );
  client.on("message", (topic, payload, { retain }) => {
    if (!isClosing()) session.onMessage({ topic, text: `${payload}`, isRetained: retain });
  });
  client.on("error", (error) => {
    lastFailure.wasRefusal ||= remedyFor(error) !== undefined;
    if (remedyFor(error)) session.onRefused?.();
    warned = explain(error, client.options).then(warn);
  });
  client.on("reconnect", () => {
    attempt ??= Promise.withResolvers();
    lastFailure.wasRefusal = false;
    // Read the password's file again, so that a corrected password works without a restart.
    loginOf(settings).then((login) => Object.assign(client.options, login), () => {});
  });
  return connection;
}

/** Logs in and disconnects. It uses its own client id and no last will, so a daemon is not affected. */
export async function tryLogin(settings: Settings): Promise<Finding> {
  const broker = `MQTT broker ${settings.mqttUrl!.host}`;
  const client = (await loadMqtt()).connect({
    ...await loginOf(settings),
    protocolVersion: settings.mqttSet ? 5 : 4,
    connectTimeout: CONNECT_MS,
    reconnectPeriod: 0,
  });
  const error = await new Promise<Error | void>((done) =>
    client.on("connect", () => done()).on("error", done).on(
      "close",
      () => done(new Error("it does not answer")),
    )
  );
  await client.endAsync(Boolean(error));
  if (error) throw new Error(`${broker}: ${await explain(error, client.options)}`);
  return { detail: `${broker} takes the login` };
}
