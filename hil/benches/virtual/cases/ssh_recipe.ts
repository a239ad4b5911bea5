// The recipe for a knob on a 32-bit Pi: the real gpiomon on the second host, through the real ssh.
import assert from "node:assert/strict";
import { synthesize } from "../../../../models/timing.ts";
import { type Process, sleep, waitFor } from "../../../../tools/process.ts";
import type { Recipes } from "../../../../tools/recipes.ts";
import { Driver } from "../../../runner/driver.ts";
import type { Session, Test } from "../../../runner/session.ts";
import { refuses } from "./assertions.ts";
import { shell, SSH_TO_DEVICE, startSshd } from "../system.ts";

const MOVES = [{ turn: 3, rate: 40 }, { turn: -1, rate: 10 }, { press: 80 }];
const TURNS = synthesize(MOVES, { bounce: 1 }).edges;

/** Waits for up to a minute until gpiomon holds its lines, or until it has let go of them. */
async function untilLinesAre(wanted: "held" | "free"): Promise<void> {
  const openFiles = "for pid in $(pidof gpiomon); do ls -l /proc/$pid/fd || true; done";
  for (let tries = 0; tries < 240; tries++, await sleep(250)) {
    const isHeld = (await shell(openFiles)).includes("anon_inode:gpio");
    if (isHeld === (wanted === "held")) return;
  }
  assert.fail(`the lines did not become ${wanted}`);
}

/** The page's command, with the second host, its gpiomon and the spare pins put in. */
function commandOf(recipes: Recipes, folder: string): string {
  const version = folder.endsWith("1") ? "gpiomon 1.6" : "gpiomon 2";
  return recipes["A knob on a 32-bit Pi"]![version]!
    .replace("pi@zero.local", SSH_TO_DEVICE.join(" "))
    .replace("gpiomon", `LD_LIBRARY_PATH=${folder} ${folder}/gpiomon`)
    .replace("gpiochip0 17 27 22", "gpiochip4 5 6 13");
}

async function run(session: Session, recipes: Recipes): Promise<void> {
  const { driver, device } = session.bench;
  await using spare = await Driver.open({ ...driver, pins: [5, 6, 13] });
  await shell("mkdir -p /dev/pts; grep -q devpts /proc/mounts || mount -t devpts pts /dev/pts");
  await startSshd(session.cleanUp);
  const command = commandOf(recipes, device.env!.LD_LIBRARY_PATH!);

  /** As systemd does, this signals every process of the pipe. */
  const stop = ({ pid }: Process) => shell(`kill -TERM -${pid} 2>/dev/null || true`);

  async function startAndTurn(): Promise<Process> {
    const listener = await session.listen();
    const env = { RENC_LISTENER_PORT: `${listener.port}` };
    const pipe = session.spawn(["setsid", "sh", "-c", command], { env });
    session.cleanUp.defer(async () => void await stop(pipe));
    await untilLinesAre("held");
    await sleep(500);
    await spare.play(TURNS);
    await waitFor(() => listener.heard.length >= 5, 20_000);
    const heard = listener.heard.map(({ event, value }) => event + value).join(" ");
    assert.equal(heard, "R1 R2 R3 L2 C2", pipe.stderr);
    return pipe;
  }

  const first = await startAndTurn();
  await refuses(session.spawn(["sh", "-c", command]), 2, /gpiomon: .*busy/);
  await stop(first);
  await untilLinesAre("free");

  const restarted = await startAndTurn();
  // With the far end down, packets vanish, as they do when the small Pi loses power.
  await shell("ip -n device link set there down");
  await restarted.ended(40_000).finally(() => shell("ip -n device link set there up"));
  await untilLinesAre("free");
  await startAndTurn();
}

export const sshRecipeTest = (recipes: Recipes): Test => ({
  name: "the recipe for a 32-bit Pi: gpiomon through ssh, after a stop and after a cut link",
  run: (session) => run(session, recipes),
});
