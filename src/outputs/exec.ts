// Runs a command for each event. Values reach it only through its environment.
import { directionOf } from "../core/position.ts";
import { causeOf, InputError } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { type Table, variableOf } from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { reapOrphans } from "../system/orphans.ts";
import { endSession } from "../system/processes.ts";
import { within } from "../waiting.ts";
import { Backlog, type Pending } from "./backlog.ts";
import type { KnobInfo, Output } from "./output.ts";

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
  { exec, execTimeoutMs, step, name }: KnobSettings,
  knob: KnobInfo,
  graceMs = GRACE_MS,
): Output {
  if (Deno.permissions.querySync({ name: "run" }).state !== "granted") {
    throw new InputError("--exec needs Deno's permission --allow-run");
  }
  const ending = new AbortController();
  let position: number | undefined;
  let ok = true;

  function start({ event, value, lapse, turn }: Pending): Deno.ChildProcess {
    // Under `listen` the position before the first packet is unknown, so a turn counts as one step.
    const change = position !== undefined ? value - position : directionOf(event) * step;
    position = value;
    const inherited = Object.entries(Deno.env.toObject())
      .filter(([name]) => !holdsSecret(name));
    const env = {
      ...Object.fromEntries(inherited),
      KNOB_EVENT: event,
      KNOB_VALUE: `${value}`,
      KNOB_TURN: `${turn}`,
      KNOB_CHANGE: `${change | 0}`,
      KNOB_LAPSE: `${lapse}`,
      KNOB_NAME: name,
    };
    // The command gets its own session, so that its child processes can be stopped with it.
    const args = ["-c", exec!];
    return new Deno.Command("/bin/sh", { args, env, clearEnv: true, stdin: "null", detached: true })
      .spawn();
  }

  async function runOne(event: Pending): Promise<void> {
    const child = start(event);
    const status = await within(execTimeoutMs, child.status, ending.signal);
    ok = status?.success ?? false;
    if (status) {
      const failure = status.signal ?? `exit status ${status.code}`;
      if (!status.success) knob.warn(`the command failed with ${failure}`);
      return await reapOrphans([child.pid], false);
    }
    const when = ending.signal.aborted ? "at exit" : `after ${execTimeoutMs} ms`;
    knob.warn(`the command was ended ${when}`);
    const groups = await endSession(child.pid, graceMs);
    await child.status;
    await reapOrphans(groups, true);
  }

  const backlog = new Backlog({
    most: 256,
    onDrop: () => knob.warn("the command cannot keep up, so the oldest events are being dropped"),
    take: (event) =>
      runOne(event).catch((error) => {
        ok = false;
        knob.warn(`cannot run the command: ${causeOf(error)}`);
      }),
  });
  return {
    send: (packet, turn) => backlog.add(packet, turn),
    moveTo: (value) => position ??= value,
    state: () => ({ ok }),
    async close(hurry) {
      await within(Infinity, backlog.done(), hurry);
      backlog.clear();
      ending.abort();
      await backlog.done();
    },
  };
}
