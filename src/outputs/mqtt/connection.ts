// The connection to the broker, which is tried again until the daemon ends.
//
//   | State   | An event is     | The broker accepts | The link closes | The daemon ends |
//   | ------- | --------------- | ------------------ | --------------- | --------------- |
//   | first   | kept waiting    | → online           | → offline       | → closing       |
//   | online  | published       |                    | → offline       | → closing       |
//   | behind  | dropped         |                    | → offline       | → closing       |
//   | offline | dropped         | → online           |                 | → closing       |
//   | closing | dropped         |                    |                 |                 |
//
// It is `behind` from when too much is unsent until the broker has read that. Each time that it
// comes online, the knob's state is published again.
import { causeOf, type Warn } from "../../errors.ts";
import type { Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import type { Finding } from "../output.ts";
import { loadMqtt, loginOf, remedyFor } from "./broker.ts";
import type { MqttClient } from "./mqtt_library.ts";

export const CONNECT_MS = 5000;
const RETRY_MS = 2000, KEEPALIVE_SECONDS = 10;
/** This is about 4,000 events. */
const MOST_UNSENT_BYTES = 400_000;
/** When the daemon must end, the last messages get this long to leave. */
const LAST_MS = 200;

export interface Session {
  readonly clientId: string;
  /** The topic that says `offline` when the connection ends, in good order or not. */
  readonly availability: string;
  readonly warn: Warn;
  readonly onRefused?: () => void;
  onOnline(isNew: boolean): void;
  onOffline(): void;
  onMessage(topic: string, text: string, isRetained: boolean): void;
}

export interface Connection {
  readonly client: MqttClient;
  state: "first" | "online" | "behind" | "offline" | "closing";
  /** Resolves when the state is no longer `first`. */
  readonly firstTry: Promise<void>;
  /** Whether an event may be published now. */
  isReady(): boolean;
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
    close,
  };
  const isClosing = () => connection.state === "closing";

  function enter(state: Connection["state"], isNew = false): void {
    if (isClosing()) return;
    connection.state = state;
    if (state === "online") session.onOnline(isNew);
    if (state === "offline") session.onOffline();
    firstTry.resolve();
  }

  function isReady(): boolean {
    if (connection.state === "online" && client.stream.writableLength > MOST_UNSENT_BYTES) {
      enter("behind");
      client.stream.once("drain", () => enter("online"));
    }
    if (connection.state === "behind") warn("it reads too slowly, so events are being dropped");
    return connection.state === "online";
  }

  async function close(hurry: AbortSignal): Promise<void> {
    enter("closing");
    if (client.connected) {
      // Its acknowledgement also shows that all before it has arrived.
      const sent = client.publishAsync(availability, "offline", { retain: true, qos: 1 })
        .then(() => client.endAsync()).catch(() => {});
      await within(CONNECT_MS, sent, hurry);
      await within(LAST_MS, sent);
    }
    client.end(true);
  }

  client.on("connect", () => enter("online", true));
  client.on("close", () => enter("offline"));
  client.on(
    "offline",
    () => isClosing() || warn("not connected; events are dropped until it is back"),
  );
  client.on("message", (topic, payload, { retain }) => {
    if (!isClosing()) session.onMessage(topic, `${payload}`, retain);
  });
  client.on("error", (error) => {
    if (remedyFor(error)) session.onRefused?.();
    warn(withRemedy(error));
  });
  // A password that was mended in its file is then taken with no restart.
  client.on(
    "reconnect",
    () => loginOf(settings).then((now) => Object.assign(client.options, now), () => {}),
  );
  return connection;
}

/** Logs in and leaves again. It has a name of its own and no will, so nobody else notices. */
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
  if (error) throw new Error(`${broker}: ${withRemedy(error)}`);
  return { detail: `${broker} takes the login` };
}

function withRemedy(error: Error): string {
  return [causeOf(error), remedyFor(error)].filter(Boolean).join("; ");
}
