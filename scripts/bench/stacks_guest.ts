// In the guest: measures each stack in turn.
import { setUpBench, sysfsBase } from "../../hil/benches/virtual/chips.ts";
import { PROGRESS, report } from "../../hil/benches/virtual/console.ts";
import { residentMb, shell, wakeUps } from "../../hil/benches/virtual/system.ts";
import { MS, SECOND, US } from "../../src/core/edge.ts";
import { exists } from "../../src/system/files.ts";
import { libc } from "../../src/system/libc.ts";
import { Process, sleep } from "../../tools/process.ts";
import { play, type Result, type Trip, turn } from "./probe.ts";
import { MARKS_FILE, partsOf } from "./profile.ts";
import { errorsIn, type Recording } from "./recorded.ts";
import { type Job, type Stack, stacksFor } from "./stack_list.ts";
import { percentile, type Sample } from "./table.ts";

/** In edges a second, each about 1.4 times the one before. */
const RATES = Array.from({ length: 18 }, (_, i) => Math.round(125 * 2 ** (i / 2)));
/** The time between edges in a brisk turn by hand: 25 detents a second. */
const USUAL_GAP = 10 * MS;

setUpBench(2);
// The package installs a settings file, which has only comments.
await shell("mkdir -p /etc/default; cp /settings /etc/default/rotary-knob");
// With small buffers in the kernel, a stalled client is felt within a few hundred events.
await shell("cd /proc/sys/net/ipv4; echo 4096 8192 8192 | tee tcp_rmem >tcp_wmem");
const SYSFS_PINS = { CLK: `${sysfsBase() + 17}`, DT: `${sysfsBase() + 27}` };

function readJson<T>(path: string): T {
  return JSON.parse(Deno.readTextFileSync(path));
}

function envOf({ libgpiod = 2 }: Stack): Record<string, string> {
  return { ...SYSFS_PINS, LD_LIBRARY_PATH: `/opt/libgpiod${libgpiod}` };
}

/** Starts the stack. Disposing of the result also frees the lines for the next stack. */
function start(stack: Stack, env: Record<string, string> = {}): Process {
  const process = new Process(["sh", "-c", stack.command], { env: { ...envOf(stack), ...env } });
  const kill = process[Symbol.asyncDispose].bind(process);
  return Object.assign(process, { [Symbol.asyncDispose]: () => kill().then(freeLines) });
}

/** The Node stack leaves its pins exported, and the kernel's driver stays bound. */
async function freeLines(): Promise<void> {
  await shell(`
    for pin in ${SYSFS_PINS.CLK} ${SYSFS_PINS.DT}; do echo $pin >/sys/class/gpio/unexport || :; done
    echo none >/sys/module/encoder_overlay/parameters/device`);
}

function latencyUs({ edgeAt, packetAt }: Trip): number {
  return (packetAt - edgeAt) / US;
}

function cpuMs(pid: number): number {
  const time = new BigInt64Array(2);
  // The id of the clock that counts this process's CPU time, as clock_getcpuclockid computes it.
  libc().clock_gettime(~pid << 3 | 2, time);
  return Number(time[0]) * 1000 + Number(time[1]) / MS;
}

/** The time until our daemon's first line of log. */
async function startMs(stack: Stack): Promise<number> {
  const started = performance.now();
  const child = new Deno.Command("sh", {
    args: ["-c", stack.command],
    env: { ...envOf(stack), LOG_ENABLED: "1" },
    stdout: "piped",
  }).spawn();
  await child.stdout.getReader().read();
  const ms = performance.now() - started;
  child.kill();
  await child.status;
  return ms;
}

async function measureIdle(stack: Stack, pid: number): Promise<Sample> {
  // Runtimes collect garbage and end spare threads for a while after their last work.
  await sleep(120_000);
  const before = { wakeUps: wakeUps(pid), cpuMs: cpuMs(pid) };
  await sleep(600_000);
  return {
    "Wake-ups in 10 idle minutes": wakeUps(pid) - before.wakeUps,
    "CPU in 10 idle minutes, ms": cpuMs(pid) - before.cpuMs,
    "First packet after idling, µs": latencyUs((await turn(1, USUAL_GAP, stack)).packets.trips[0]!),
  };
}

async function highestExactRate(stack: Stack, process: Process): Promise<number> {
  let highest = 0;
  for (const rate of RATES) {
    const detents = Math.round(rate / 4);
    const { packets, lateness } = await turn(detents, SECOND / rate, stack);
    if (!packets.isExact) {
      // This tells a program that fell behind from a probe whose edges came too close together.
      console.log(
        `${PROGRESS}At ${rate} edges/s, ${packets.trips.length} of ${detents} packets came, and ` +
          `the probe was up to ${lateness / US} µs late. ${process.stderr.split("\n")[0]}`,
      );
      break;
    }
    highest = rate;
  }
  return highest;
}

/** 50 clients read the stream during a very fast turn, but one of them is stalled. */
async function measureCrowd(pid: number): Promise<Sample> {
  const detents = 2000;
  const { packets, streams } = await turn(detents, MS, { clients: 50 });
  return {
    "50 clients: packets lost": detents - packets.trips.length,
    "50 clients: readers with a wrong stream": streams.filter(({ isExact }) => !isExact).length,
    "50 clients: packet's latency, p99, µs": percentile(packets.trips.map(latencyUs), 0.99),
    "50 clients: memory, MB": residentMb(pid),
  };
}

function latenciesOf(name: string, { trips }: Result): Sample {
  return {
    [`${name}, median, µs`]: percentile(trips.map(latencyUs), 0.5),
    [`${name}, p99, µs`]: percentile(trips.map(latencyUs), 0.99),
  };
}

/** The latency is always measured first, so that the other measures find the same warm code. */
async function measureSpeed(stack: Stack): Promise<Sample> {
  const sample: Sample = {};
  if (stack.isOurs) {
    // Deno compiles a program on its first start, and caches the code for later starts.
    await startMs(stack);
    sample["Start, ms"] = await startMs(stack);
  }
  await shell(`rm -f ${MARKS_FILE}`);
  await using process = start(stack);
  await using bridge = stack.bridge ? new Process(["sh", "-c", stack.bridge]) : undefined;
  await sleep(5000);
  const early = await turn(2, USUAL_GAP, stack);
  const [first] = (bridge ? early.streams[0]! : early.packets).trips;
  if (!first) throw new Error(`${stack.name} sent no packet: ${process.stderr}`);
  const { packets, streams: [stream] } = await turn(300, USUAL_GAP, stack);
  if (!bridge) Object.assign(sample, latenciesOf("Latency", packets));
  if (stream) Object.assign(sample, latenciesOf("To a client", stream));
  sample["First packet after start, µs"] = latencyUs(first);
  sample["Resident memory, MB"] = residentMb(process.pid) + (bridge ? residentMb(bridge.pid) : 0);

  if (stack.measures.includes("idle")) Object.assign(sample, await measureIdle(stack, process.pid));
  if (stack.measures.includes("rate")) {
    sample["Highest exact rate, edges/s"] = await highestExactRate(stack, process);
    // By now the status socket's store of recent edges is full.
    sample["Memory after the rates, MB"] = residentMb(process.pid);
  }
  if (stack.measures.includes("crowd")) Object.assign(sample, await measureCrowd(process.pid));
  await process.signal("SIGTERM");
  await process.ended();
  if (exists(MARKS_FILE)) Object.assign(sample, partsOf(packets.trips, readJson(MARKS_FILE)));
  return sample;
}

/** Each recording is played into a fresh start of the stack, with the lines at their first levels. */
async function countErrors(stack: Stack): Promise<Sample> {
  const errors: Sample = {};
  for (const { knob, edges, edgesPerDetent, labels } of readJson<Recording[]>("/recordings.json")) {
    // The edges at time 0 set the first levels. The others wait until the stack has started.
    const played = play(
      edges.map((edge) => ({ ...edge, time: edge.time && edge.time + 10 * SECOND })),
    );
    await sleep(2000);
    await using _process = start(stack, { RENC_EDGES_PER_DETENT: `${edgesPerDetent}` });
    const events = (await played).heard[0]!.map(({ event }) => event);
    const detentsPerEvent = stack.hasFixedDetent ? 4 / edgesPerDetent : 1;
    const row = `${knob}, errors`;
    errors[row] = (errors[row] ?? 0) + errorsIn(events, labels, detentsPerEvent);
  }
  return errors;
}

const job = readJson<Job>("/job.json");
for (let run = 0; run < job.runs; run++) {
  for (const stack of stacksFor(job, exists("/suite/earlier"))) {
    if (stack.measures.length === 0) continue;
    const errors = stack.measures.includes("errors") ? await countErrors(stack) : {};
    const speed = stack.measures.some((name) => name !== "errors") ? await measureSpeed(stack) : {};
    console.log(`${PROGRESS}${stack.name}: ${JSON.stringify({ ...speed, ...errors })}`);
    report([stack.name, { ...speed, ...errors }]);
  }
}
