// Ends a program and every process that the program started.
import { sleep } from "../waiting.ts";
import { namesIn, textIn } from "./files.ts";

const LOOK_EVERY_MS = 25;

interface Process {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
}

/**
 * Sends SIGTERM to every process in the session of `leader`, and to their descendants. Those that
 * still run after `graceMs` get SIGKILL. Returns the ids of their process groups.
 */
export async function endSession(leader: number, graceMs: number): Promise<Set<number>> {
  const sessions = new Set([leader]), groups = new Set([leader]);
  /**
   * Adds to both sets, and returns whether any process is left. Sessions are tracked because a
   * child whose parent has ended gets a new parent, but keeps its session.
   */
  function findMembers(): boolean {
    const all = liveProcesses();
    // Where processes cannot be listed, only the leader's own group is known.
    if (all.length === 0) return true;
    const members = new Set(all.filter(({ session }) => sessions.has(session)));
    for (const { pid, group, session } of members) {
      groups.add(group);
      sessions.add(session);
      for (const other of all) if (other.parent === pid) members.add(other);
    }
    return members.size > 0;
  }

  findMembers();
  signalAll(groups, "SIGTERM");
  for (const end = performance.now() + graceMs; findMembers(); await sleep(LOOK_EVERY_MS)) {
    if (performance.now() < end) continue;
    signalAll(groups, "SIGKILL");
    break;
  }
  return groups;
}

function liveProcesses(): Process[] {
  const mayLook = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  if (Deno.build.os !== "linux" || !mayLook) return [];
  return namesIn("/proc").filter(Number).flatMap((pid) => {
    // The line is "PID (NAME) STATE PARENT GROUP SESSION ...", and the state Z means ended.
    const found = textIn(`/proc/${pid}/stat`, 128).match(/^.*\) [^Z] (\d+) (\d+) (\d+)/s);
    return found ? { pid: +pid, parent: +found[1]!, group: +found[2]!, session: +found[3]! } : [];
  });
}

function signalAll(groups: Set<number>, signal: Deno.Signal): void {
  for (const group of groups) {
    try {
      Deno.kill(-group, signal);
    } catch {
      // The group has ended already, or belongs to another user.
    }
  }
}
