// Runs a command for each event. Values reach it only through its environment.
import { causeOf, InputError } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { type Table, variableOf } from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { reapOrphans } from "../system/orphans.ts";
import { endSession } from "../system/processes.ts";
import { Queue } from "../queue.ts";
import { within } from "../waiting.ts";
import { type KnobInfo, mergeTurns, type Output, type PanelEvent } from "./output.ts";

/** The time from SIGTERM to SIGKILL. It is short, because the daemon must exit within a second. */
const GRACE_MS = 300;

/** True for a secret setting's variable, shared (RENC_MPD) or a knob's own (RENC_BASS_MPD). */
function holdsSecret(variable: string): boolean {
  return variable.includes("RENC_") &&
    Object.entries(SETTINGS as Table).some(([key, { isSecret }]) =>
      isSecret && variable.trim().endsWith(variableOf(key).replace("RENC", ""))
    );
}

export function open(
  { exec, execTimeoutMs }: KnobSettings,
  { warn }: KnobInfo,
  graceMs = GRACE_MS,
): Output {
  if (Deno.permissions.querySync({ name: "run" }).state !== "granted") {
    throw new InputError("--exec needs Deno's permission --allow-run");
  }
  const ending = new AbortController();
  let last: { knob: string; value: number } | undefined;
  let ok = true;

  function start({ knob, event, value, lapse, turn }: PanelEvent): Deno.ChildProcess {
    // Under `listen` the position before a knob's first packet is unknown, so the turn stands in.
    const change = last?.knob === knob ? value - last.value : turn;
    last = { knob, value };
    const inherited = Object.entries(Deno.env.toObject())
      .filter(([name]) => !holdsSecret(name));
    const env = {
      ...Object.fromEntries(inherited),
      KNOB_EVENT: event,
      KNOB_VALUE: `${value}`,
      KNOB_TURN: `${turn}`,
      KNOB_CHANGE: `${change | 0}`,
      KNOB_LAPSE: `${lapse}`,
      KNOB_NAME: knob,
    };
    // The command gets its own session, so that its child processes can be stopped with it.
    const args = ["-c", exec!];
    return new Deno.Command("/bin/sh", { args, env, clearEnv: true, stdin: "null", detached: true })
      .spawn();
  }

  async function runOne(event: PanelEvent): Promise<void> {
    const child = start(event);
    const status = await within(execTimeoutMs, child.status, ending.signal);
    ok = status?.success ?? false;
    if (status) {
      const failure = status.signal ?? `exit status ${status.code}`;
      if (!status.success) warn(`the command failed with ${failure}`);
      return await reapOrphans([child.pid], false);
    }
    const when = ending.signal.aborted ? "at exit" : `after ${execTimeoutMs} ms`;
    warn(`the command was ended ${when}`);
    const groups = await endSession(child.pid, graceMs);
    await child.status;
    await reapOrphans(groups, true);
  }

  const queue: Queue<PanelEvent> = new Queue({
    most: 256,
    onDrop: () => warn("the command cannot keep up, so the oldest events are being dropped"),
    merge: mergeTurns,
    work: () =>
      runOne(queue.waiting.shift()!).catch((error) => {
        ok = false;
        warn(`cannot run the command: ${causeOf(error)}`);
      }),
  });
  return {
    send: (event) => queue.add(event),
    moveTo: (value, { name }) => last ??= { knob: name, value },
    state: () => ({ ok }),
    async close(hurry) {
      await within(Infinity, queue.done(), hurry);
      queue.waiting = [];
      ending.abort();
      await queue.done();
    },
  };
}
