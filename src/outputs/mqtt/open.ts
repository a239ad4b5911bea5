// The MQTT output. It joins the connection, the queue of events and the rules in rules.ts.
import { Queue } from "../../queue.ts";
import type { KnobSettings } from "../../settings/knobs.ts";
import type { Settings } from "../../settings/table.ts";
import { deviceId } from "../../system/device_id.ts";
import { within } from "../../waiting.ts";
import {
  type Finding,
  type KnobInfo,
  mergeTurns,
  type Output,
  type PanelEvent,
} from "../output.ts";
import { CONNECT_MS, connectTo, tryLogin } from "./connection.ts";
import { digest, discoveryMessages, idOf, topicsToRemove } from "./discovery.ts";
import {
  areTooOld,
  availabilityOf,
  availabilityToWatch,
  isRateLimited,
  messagesFor,
  type Reaction,
  reactionTo,
} from "./rules.ts";

/** How many events may wait for the first connection. */
const MAX_WAITING = 4096;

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
  /** The time of the oldest event that is waiting for the first connection. */
  let waitingSince = Infinity;

  const queue: Queue<PanelEvent> = new Queue({
    most: MAX_WAITING,
    onDrop: () => warn("too many events are waiting, so the oldest are being dropped"),
    merge: (before, next) => mqttIntervalMs > 0 ? mergeTurns(before, next) : undefined,
    async work() {
      const isLimited = isRateLimited(queue.waiting[0]!, mqttIntervalMs);
      // Later turns can still merge with the event while it waits here.
      await broker.firstTry.then(() => isLimited && intervalOver);
      const event = queue.waiting.shift();
      if (!event) return;
      if (isRateLimited(event, mqttIntervalMs)) {
        intervalOver = within(mqttIntervalMs, new Promise(() => {}), ending.signal);
      }
      publish(event);
    },
  });

  const broker = await connectTo(settings, {
    // A broker disconnects the older of two clients with the same id. That is right for a daemon
    // that has restarted, but a replay must not disconnect the daemon.
    clientId: `${id}_${knob.isLive ? device : await digest(crypto.randomUUID())}`,
    availability: availabilityOf(topic),
    warn,
    onRefused: knob.onRefused,
    onConnected() {
      if (areTooOld(performance.now() - waitingSince, knob.isRecording)) queue.waiting = [];
      // `rap` (retain as published) lets us tell a retained message from a live one.
      if (mqttSet) broker.client.subscribe(`${topic}/set`, { qos: 0, rap: true });
      announce();
      broker.client.subscribe(availabilityToWatch(topic, settings));
    },
    onCaughtUp: () => publish(),
    onOffline: () => queue.waiting = [],
    onMessage: (message) => react(reactionTo(message, topic)),
  });
  const retain = (where: string, text: string) =>
    broker.client.publish(where, text, { retain: true });

  /** Publishes the event, if there is one, and then the position. */
  function publish(event?: PanelEvent): void {
    if (!broker.isReady()) return;
    for (const message of messagesFor(topic, event, position, queue.waiting.length > 0)) {
      broker.client.publish(message.topic, message.text, { retain: message.isRetained });
    }
  }

  function announce(): void {
    for (const message of mqttDiscovery ? discoveryMessages(topic, id, settings) : []) {
      retain(...message);
    }
    retain(availabilityOf(topic), "online");
    publish();
  }

  async function react(reaction: Reaction): Promise<void> {
    switch (reaction.kind) {
      case "setPosition":
        return knob.setPosition?.(reaction.position);
      case "warn":
        return warn(reaction.warning);
      case "removeKnob":
        for (const where of await topicsToRemove(reaction.topic, settings)) retain(where, "");
        return;
      case "announceAgain":
        // A broker that ends our connection, as it does when it shuts down, may first send us our
        // own last will. So the message came from someone else only if the broker still answers.
        if (!await broker.answers()) return;
        if (reaction.mayBeAnotherProgram) {
          warn(`another program, such as a replay, has used the topic ${topic}`);
        }
        return announce();
    }
  }

  return {
    send(event) {
      position = event.value;
      if (broker.state === "offline") return;
      if (broker.state === "first" && queue.waiting.length === 0) waitingSince = event.madeAt;
      queue.add(event);
    },
    moveTo(value) {
      position = value;
      publish();
    },
    state: async () => ({ ok: await broker.works() }),
    async close(hurry) {
      if (position !== undefined) await within(CONNECT_MS, broker.firstTry, hurry);
      if (broker.state === "first") return await broker.close(hurry);
      await within(Infinity, queue.done(), hurry);
      // Ending the interval early lets the last merged turn out.
      ending.abort();
      await queue.done();
      await broker.close(hurry);
    },
  };
}

export function check(settings: Settings): Promise<Finding>[] {
  return [tryLogin(settings)];
}
