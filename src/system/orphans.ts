// In a container the daemon is often PID 1, and so becomes the parent of every orphaned process.
// The daemon must reap those processes when they end, or they stay as zombies.
import { sleep } from "../waiting.ts";
import { libc } from "./libc.ts";

const WNOHANG = 1;
/** The process groups that may still have members. */
const groups = new Set<number>();

/** Reaps the ended processes of these process groups, and of the groups from earlier calls. */
export async function reapOrphans(more: Iterable<number>, wasKilled: boolean): Promise<void> {
  if (Deno.pid !== 1) return;
  // Processes that were just killed need a moment to end.
  if (wasKilled) await sleep(100);
  for (const id of more) groups.add(id);
  for (const id of groups) {
    let ended;
    do ended = libc().waitpid(-id, null, WNOHANG); while (ended > 0);
    if (ended < 0) groups.delete(id);
  }
}
