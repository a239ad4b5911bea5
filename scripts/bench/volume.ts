// Measures the time from a packet to a changed volume in MPD, and other ways to change the volume.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { encodePacket } from "../../src/core/packet.ts";
import { Process, sleep } from "../../tools/process.ts";
import { bundleProgram, inTempFolder, launchCommands, run } from "../../tools/script.ts";
import { percentile, printTable, type Sample } from "./table.ts";

const MPD_PORT = 16600, VOLUME_PORT = 18001, EXEC_PORT = 18002, DETENTS = 300, GAP_MS = 40;
const CONFIG = `bind_to_address "127.0.0.1"\nport "${MPD_PORT}"\nzeroconf_enabled "no"
  audio_output {\ntype "null"\nname "null"\nmixer_type "software"\n}\n`;

async function client(): Promise<Socket> {
  const socket = connect({ port: MPD_PORT, host: "127.0.0.1", noDelay: true });
  await once(socket, "data");
  return socket;
}

/** Alternates ten detents down and ten up. Each time ends when MPD notifies an idle client. */
async function measure(turn: (step: number) => unknown): Promise<Sample> {
  const watcher = await client();
  const times: number[] = [];
  for (let i = 0; i < DETENTS; i++) {
    watcher.write("idle mixer\n");
    await sleep(GAP_MS);
    const started = performance.now();
    const changed = once(watcher, "data").then(() => times.push(performance.now() - started));
    await Promise.all([changed, turn(i % 20 < 10 ? -1 : 1)]);
  }
  watcher.destroy();
  return { "Median, ms": percentile(times, 0.5), "p99, ms": percentile(times, 0.99) };
}

export function benchVolume(runs: number): Promise<void> {
  return inTempFolder(async (folder) => {
    await bundleProgram(folder);
    await Deno.writeTextFile(`${folder}/mpd.conf`, CONFIG);
    await using _mpd = new Process(["mpd", "--no-daemon", `${folder}/mpd.conf`]);
    const listen = (port: number, ...flags: string[]) =>
      new Process([
        "sh",
        "-c",
        launchCommands(folder, Deno.execPath()),
        "sh",
        "listen",
        "--listener-port",
        `${port}`,
        ...flags,
      ]);
    const mpc = ["-q", "-h", "127.0.0.1", "-p", `${MPD_PORT}`, "volume"];
    await using _volume = listen(VOLUME_PORT, "--volume", `mpd://127.0.0.1:${MPD_PORT}`);
    await using _exec = listen(
      EXEC_PORT,
      "--exec",
      `mpc ${mpc.join(" ")} $(printf %+d $KNOB_TURN)`,
    );
    await sleep(3000);
    const udp = createSocket("udp4"), bare = (await client()).resume();
    const sendTo = (port: number) => (step: number) =>
      udp.send(
        encodePacket({ event: step > 0 ? "R" : "L", value: 0, lapse: GAP_MS }),
        port,
        "127.0.0.1",
      );
    const ways: Record<string, (step: number) => unknown> = {
      "Packet, `--volume mpd`": sendTo(VOLUME_PORT),
      "Packet, `--exec mpc`": sendTo(EXEC_PORT),
      "Starting `mpc` directly": (step) => run("mpc", ...mpc, step > 0 ? "+1" : "-1"),
      "A bare client": (step) => bare.write(`volume ${step}\n`),
    };
    const samples: [string, Sample][] = [];
    for (let i = 0; i < runs; i++) {
      for (const [name, turn] of Object.entries(ways)) samples.push([name, await measure(turn)]);
    }
    udp.close();
    bare.destroy();
    printTable(samples);
  });
}
