// The daemon: the loop with its listeners, control port and state file around it.
import type { EdgeSource } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { encodePacket, type Packet } from "../core/packet.ts";
import type { Warn } from "../errors.ts";
import { answerRequests } from "../net/control.ts";
import { Sender } from "../net/sender.ts";
import { bind, type Endpoint } from "../net/socket.ts";
import { Knob, type OnPass } from "./knob.ts";
import { StateFile } from "./state_file.ts";

export interface ServeOptions extends DecoderOptions {
  readonly listeners: readonly Endpoint[];
  readonly control?: Endpoint;
  readonly stateFile?: string;
  /** How long to wait at the end for packets that are still on their way out. */
  readonly lingerMs: number;
  readonly warn: Warn;
  /** Aborts when the process has been told to stop. */
  readonly stopping?: AbortSignal;
  /** Called once all is set up. */
  readonly onReady?: () => void;
  /** Called after the packets have been handed over. */
  readonly onPass?: OnPass;
}

/** Runs until the source ends. */
export async function serve(source: EdgeSource, options: ServeOptions): Promise<void> {
  const { stateFile, control, warn } = options;
  // Both use timers, which Deno loads on first use: too long a pause to have in a turn.
  if (stateFile !== undefined || control) clearTimeout(setTimeout(() => {}));
  const knob = new Knob(source, options);
  // In reverse: no more requests, then the position saved, then the wait for the last packets.
  await using cleanUp = new AsyncDisposableStack();
  const socket = control && bind(control);

  const senders = options.listeners.map((listener) => new Sender(listener, warn));
  cleanUp.defer(async () => {
    await Promise.all(senders.map((sender) => sender.close(options.lingerMs)));
  });

  const saver = stateFile === undefined ? undefined : cleanUp.use(new StateFile(stateFile, warn));
  if (saver) {
    const saved = await saver.load();
    if (saved !== undefined) knob.setPosition(saved);
    saver.update(knob.report().value);
    // At once, because only a file that exists can be locked against a second daemon.
    await saver.flush();
    // The loop may be stuck on an output that nobody reads, and never reach its end.
    options.stopping?.addEventListener("abort", () => saver.flush());
  }

  function answer({ event, value }: Packet): Packet {
    if (event === "S") {
      knob.setPosition(value);
      saver?.update(knob.report().value);
    }
    return knob.report();
  }
  if (socket) {
    const stop = new AbortController();
    const answering = answerRequests(socket, answer, stop.signal);
    cleanUp.defer(() => answering);
    cleanUp.defer(() => stop.abort());
  }

  options.onReady?.();
  await knob.run((pass, batch) => {
    const { events } = pass;
    for (const event of events) {
      const datagram = encodePacket(event);
      for (const sender of senders) sender.send(datagram);
    }
    // A detent's first edge comes milliseconds before its packet: time to follow a changed name.
    for (const sender of senders) sender.refresh();
    if (events.length > 0) saver?.update(events.at(-1)!.value);
    return options.onPass?.(pass, batch);
  });
}
