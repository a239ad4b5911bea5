import assert from "node:assert/strict";
import type { Launch, Process } from "../../../../tools/process.ts";
import { marked } from "../../../runner/scenario.ts";
import { CLICK, LEFT, RIGHT } from "../../../cases/waveforms.ts";
import type { Session } from "../../../runner/session.ts";

/** Two detents right, a click and one detent left, which ends at position 1. */
export const SOME_TURNS = marked(RIGHT + RIGHT + CLICK + LEFT);

/** Asserts that the daemon starts, counts correctly and stops. Returns its log. */
export async function works(session: Session, args?: string[], launch?: Launch): Promise<string> {
  const listener = await session.listen();
  const daemon = await session.start(listener.port, args, launch);
  await session.expect(SOME_TURNS, listener);
  await session.stop(daemon);
  assert.equal(daemon.stderr, "");
  return daemon.stdout;
}

/** Asserts that the program exits with this status, and gives the reason in one line. */
export async function refuses(program: Process, status: number, reason: RegExp): Promise<void> {
  assert.equal(await program.ended(), status, program.stderr);
  assert.match(program.stderr, /^rotary-knob: .*\n$/);
  assert.match(program.stderr, reason);
}
