// Runs a command for each event. Values reach it only through its environment.
import type { Packet } from "../core/packet.ts";
import { causeOf, InputError } from "../errors.ts";
import { reapOrphans } from "../system/orphans.ts";
import { within } from "../waiting.ts";
import type { KnobInfo, Output } from "./output.ts";

export interface ExecOptions {
  readonly exec: string;
  readonly execTimeoutMs?: number;
}

/** When more events wait, the oldest is dropped. */
const MOST_WAITING = 256;

export function openExec({ exec, execTimeoutMs = 10_000 }: ExecOptions, knob: KnobInfo): Output {
  if (Deno.permissions.querySync({ name: "run" }).state !== "granted") {
    throw new InputError("--exec needs Deno's permission --allow-run");
  }
  const inherited = Object.entries(Deno.env.toObject())
    .filter(([name]) => !/RENC_.*MQTT_(PASSWORD|URL)/.test(name));
  const waiting: Packet[] = [];
  const ending = new AbortController();
  let running: Promise<void> | undefined;
  let position: number | undefined;

  function start({ event, value, lapse }: Packet): Deno.ChildProcess {
    // Under `listen` the position before the first packet is unknown, so a turn counts as one step.
    const step = knob.options.step ?? 1;
    const change = position !== undefined
      ? value - position
      : { R: step, L: -step }[event as "R"] ?? 0;
    position = value;
    const env = {
      ...Object.fromEntries(inherited),
      KNOB_EVENT: event,
      KNOB_VALUE: `${value}`,
      KNOB_CHANGE: `${change | 0}`,
      KNOB_LAPSE: `${lapse}`,
      KNOB_NAME: knob.name,
    };
    // In a process group of its own, so that all which it starts can be ended with it.
    const args = ["-c", exec];
    return new Deno.Command("/bin/sh", { args, env, clearEnv: true, stdin: "null", detached: true })
      .spawn();
  }

  async function runOne(packet: Packet): Promise<void> {
    const child = start(packet);
    const status = await within(execTimeoutMs, child.status, ending.signal);
    if (!status) {
      knob.warn(
        `the command was ended ${ending.signal.aborted ? "at exit" : `after ${execTimeoutMs} ms`}`,
      );
      Deno.kill(-child.pid, "SIGKILL");
      await child.status;
    } else if (!status.success) {
      knob.warn(`the command failed with ${status.signal ?? `exit status ${status.code}`}`);
    }
    await reapOrphans(child.pid, !status);
  }

  async function runAll(): Promise<void> {
    for (let packet; !ending.signal.aborted && (packet = waiting.shift());) {
      await runOne(packet).catch((error) => knob.warn(`cannot run the command: ${causeOf(error)}`));
    }
    running = undefined;
  }

  return {
    send(packet) {
      const isTurn = (one?: Packet) => one?.event === "R" || one?.event === "L";
      if (isTurn(packet) && isTurn(waiting.at(-1))) waiting.pop();
      if (waiting.push(packet) > MOST_WAITING) {
        waiting.shift();
        knob.warn("the command is too slow for the button, so events are being dropped");
      }
      running ??= runAll();
    },
    moveTo: (value) => position ??= value,
    async close(hurry) {
      if (running) await within(Infinity, running, hurry);
      ending.abort();
      await running;
    },
  };
}
