// A running daemon with a status socket.
import { eventually, jsonLines, knob, liveKnob, tempFile } from "../support.ts";

/** It has answered once when this returns. */
export async function running(flags = [], env = {}, path = tempFile()) {
  const daemon = await liveKnob(["--listener-port", "9", "--status-socket", path, ...flags], env);
  const ask = (...more) => knob(["status", "--status-socket", path, ...more]);
  const screen = async () => (await ask()).stdout;
  await eventually(screen, /Position/);
  const report = async () => jsonLines((await ask("--json")).stdout)[0];
  return Object.assign(daemon, { path, ask, screen, report });
}
