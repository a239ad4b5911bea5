// In the guest: measures each stack in turn, several times over.
import { Process, sleep } from "../../tools/process.ts";
import { setUpBench, sysfsBase } from "../../hil/benches/virtual/chips.ts";
import { report } from "../../hil/benches/virtual/console.ts";
import { residentMb, shell, wakeUps } from "../../hil/benches/virtual/system.ts";
import { CLK, DT, type Edge, LINE_NAMES, MS, SECOND, US } from "../../src/core/edge.ts";
import { exists } from "../../src/system/files.ts";
import { launchCommands } from "../../tools/script.ts";
import { libc } from "../../src/system/libc.ts";
import { errorsIn, type Recording } from "./recorded.ts";
import { percentile, type Sample } from "./table.ts";

interface Stack {
  readonly name: string;
  readonly command: string[];
  readonly libgpiod?: number;
  /** Which of a detent's four edges makes it send. */
  readonly decidesAt: number;
  /** Only its start and its memory are measured. */
  readonly isBrief?: boolean;
  /** It is also played the recorded knobs. */
  readonly isCounted?: boolean;
}

/** In edges a second, each about 1.4 times the one before. */
const RATES = Array.from({ length: 18 }, (_, i) => Math.round(125 * 2 ** (i / 2)));
const HAND_SPEED = 10 * MS;

setUpBench(2);
const pins = [17, 27].map((pin) => `${sysfsBase() + pin}`);
const peer = ["node", "/peer/peer.cjs", ...pins];
/** The first knob is the one that is turned. */
const eightKnobs = Array.from({ length: 7 }, (_, i) => [
  `RENC_K${i + 1}_LISTENER_PORT=${8002 + i}`,
  ...LINE_NAMES.map((name, line) => `RENC_K${i + 1}_${name}_GPIO_PIN=${28 + 3 * i + line}`),
]).flat().concat("RENC_KNOBS=k0,k1,k2,k3,k4,k5,k6,k7");
const earlier = ["sh", "-c", launchCommands("/suite/earlier", "deno")];
const STACKS: Stack[] = [
  { name: "Node stack", command: [...peer, "localhost"], decidesAt: 1, isCounted: true },
  // Given a name, Node looks it up for each packet. An address spares it that.
  { name: "Node stack, to an address", command: [...peer, "127.0.0.1"], decidesAt: 1 },
  { name: "gpiozero", command: ["python3", "/peer/peer.py"], decidesAt: 3, isCounted: true },
  { name: "libgpiod 2", command: ["rotary-knob"], libgpiod: 2, decidesAt: 3, isCounted: true },
  { name: "libgpiod 1.6", command: ["rotary-knob"], libgpiod: 1, decidesAt: 3 },
  // The original has no spike filter, so this is the like-for-like column.
  {
    name: "No spike filter",
    command: ["env", "RENC_DEBOUNCE_MS=0", "rotary-knob"],
    libgpiod: 2,
    decidesAt: 3,
  },
  {
    name: "Status socket",
    command: ["env", "RENC_STATUS_SOCKET=/run/status", "rotary-knob"],
    libgpiod: 2,
    decidesAt: 3,
  },
  { name: "8 knobs", command: ["env", ...eightKnobs, "rotary-knob"], libgpiod: 2, decidesAt: 3 },
  ...exists("/suite/earlier")
    ? [{ name: "The other commit", command: earlier, libgpiod: 2, decidesAt: 3 }]
    : [],
  ...["VOLUME=alsa", "MQTT_URL=mqtt://127.0.0.1"].map((setting) => (
    {
      name: setting,
      command: ["env", `RENC_${setting}`, "rotary-knob"],
      libgpiod: 2,
      decidesAt: 3,
      isBrief: true,
    }
  )),
  { name: "C floor", command: ["floor", "/dev/gpiochip4"], libgpiod: 2, decidesAt: 3 },
];

/** Gives the time at which each edge was set, and each packet's event, time and value. */
async function play(edges: readonly Edge[]): Promise<[number[], string[][]]> {
  const lines = edges.map(({ time, line, level }) =>
    `${Math.round(time)} ${line === CLK ? 17 : 27} ${level}\n`
  );
  Deno.writeTextFileSync("/tmp/edges", lines.join(""));
  const args = ["/dev/gpiochip16", "/tmp/edges"], env = { LD_LIBRARY_PATH: "/opt/libgpiod2" };
  const { stdout } = await new Deno.Command("probe", { args, env, stderr: "inherit" }).output();
  const rows = new TextDecoder().decode(stdout).trim().split("\n").map((row) => row.split(" "));
  return [rows.splice(0, edges.length).map(([, time]) => Number(time)), rows];
}

/** Turns the knob. Gives each packet's latency in µs, and whether all packets were right. */
async function turn(stack: Stack, detents: number, gap: number): Promise<[number[], boolean]> {
  const [edges, rows] = await play(
    Array.from(
      { length: 4 * detents },
      (_, i) => ({ time: i * gap, line: i % 2 ? CLK : DT, level: i & 2 ? 1 : 0 }),
    ),
  );
  // Counted from the end, because the Node stack drops the first detent after its start.
  const latencies = rows.map(([, time], i) =>
    (Number(time) - edges[4 * (detents - rows.length + i) + stack.decidesAt]!) / US
  );
  const inStep = rows.every(([event, , value], i) =>
    event === "R" && +value! === +rows[0]![2]! + i
  );
  return [latencies, inStep && rows.length === detents];
}

function cpuMs(pid: number): number {
  const time = new BigInt64Array(2);
  // The clock of that process's CPU time, as clock_getcpuclockid makes it.
  libc().clock_gettime(~pid << 3 | 2, time);
  return Number(time[0]) * 1000 + Number(time[1]) / MS;
}

/** The ms until the daemon's first line of log. NaN for the others, which have none. */
async function startMs(
  { command: [program, ...args] }: Stack,
  env: Record<string, string>,
): Promise<number> {
  if (["node", "python3", "floor"].includes(program!)) return NaN;
  const started = performance.now();
  const child = new Deno.Command(program!, {
    args,
    env: { ...env, LOG_ENABLED: "1" },
    stdout: "piped",
  }).spawn();
  await child.stdout.getReader().read();
  const ms = performance.now() - started;
  child.kill();
  await child.status;
  return ms;
}

async function measure(stack: Stack): Promise<Sample> {
  const env = { LD_LIBRARY_PATH: `/opt/libgpiod${stack.libgpiod}` };
  // Deno compiles a program on its first start, and keeps the code for later ones.
  await startMs(stack, env);
  const start = await startMs(stack, env);
  await using daemon = new Process(stack.command, { env });
  await sleep(5000);
  const [[first]] = await turn(stack, 2, HAND_SPEED);
  const [latencies] = await turn(stack, 300, HAND_SPEED);
  const size = { "Resident memory, MB": residentMb(daemon.pid), "Start, ms": start };
  if (stack.isBrief) return size;

  await sleep(120_000);
  const before = [wakeUps(daemon.pid), cpuMs(daemon.pid)];
  await sleep(600_000);
  const after = [wakeUps(daemon.pid), cpuMs(daemon.pid)];
  const [[afterIdle]] = await turn(stack, 1, HAND_SPEED);

  let highest = 0;
  for (const rate of RATES) {
    const [, exact] = await turn(stack, Math.round(rate / 4), SECOND / rate);
    if (!exact) break;
    highest = rate;
  }
  return {
    "Highest exact rate, edges/s": highest,
    "Latency, median, µs": percentile(latencies, 0.5),
    "Latency, p99, µs": percentile(latencies, 0.99),
    "First packet after start, µs": first!,
    "First packet after 12 idle minutes, µs": afterIdle!,
    "Wake-ups in 10 idle minutes": after[0]! - before[0]!,
    "CPU in 10 idle minutes, ms": after[1]! - before[1]!,
    ...size,
  };
}

/** Each recording is played into a fresh start of the stack, with the lines at their first levels. */
async function countErrors({ command, libgpiod }: Stack): Promise<Sample> {
  const recordings: Recording[] = JSON.parse(Deno.readTextFileSync("/recordings.json"));
  const errors: Sample = {};
  for (const { knob, edges, edgesPerDetent, labels } of recordings) {
    const played = play(
      edges.map((edge) => ({ ...edge, time: edge.time && edge.time + 10 * SECOND })),
    );
    await sleep(2000);
    const env = {
      LD_LIBRARY_PATH: `/opt/libgpiod${libgpiod}`,
      RENC_EDGES_PER_DETENT: `${edgesPerDetent}`,
    };
    {
      await using _stack = new Process(command, { env });
      const events = (await played)[1].map(([event]) => event!);
      // The peers have no such setting, and count once for every four edges.
      const worth = libgpiod ? 1 : 4 / edgesPerDetent;
      errors[`${knob}, errors`] = (errors[`${knob}, errors`] ?? 0) +
        errorsIn(events, labels, worth);
    }
    await freePins();
  }
  return errors;
}

/** The Node stack leaves its pins exported. */
function freePins(): Promise<string> {
  return shell(pins.map((pin) => `echo ${pin} >/sys/class/gpio/unexport || true`).join(";"));
}

for (let run = 0; run < Number(Deno.args[0]); run++) {
  for (const stack of STACKS) {
    const errors = stack.isCounted ? await countErrors(stack) : {};
    report([stack.name, { ...await measure(stack), ...errors }]);
    await freePins();
  }
}
