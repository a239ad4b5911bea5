// The actions that a test can take on a bench. Whatever a test starts is stopped when it ends.
import assert from "node:assert/strict";
import { type Edge, LINE_NAMES, US } from "../../src/core/edge.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import type { Bench } from "./bench_file.ts";
import { BenchFault, type Expectation, faultInPackets, type Played } from "./checker.ts";
import type { Driver } from "./driver.ts";
import { Listener } from "../../tools/listener.ts";
import { type Launch, Process, sleep, waitFor } from "../../tools/process.ts";
import type { Scenario, Waveform } from "./scenario.ts";

/** If the driver is later than this, a failure is blamed on the bench and not on the daemon. */
const TOO_LATE = 200 * US;

export interface Test {
  readonly name: string;
  /** Throws if it fails. May return a note for the table of results. */
  run(session: Session): Promise<string | void>;
}

export class Session {
  bench: Bench;
  readonly driver: Driver;
  readonly cleanUp = new AsyncDisposableStack();
  /** The last waveform played, and the longest delay of any edge in this session. */
  played: Played | undefined;
  late = 0;
  readonly #processes: Process[] = [];

  constructor(bench: Bench, driver: Driver) {
    this.bench = bench;
    this.driver = driver;
  }

  async listen(address?: string, port?: number): Promise<Listener> {
    return this.cleanUp.use(await Listener.open(address, port));
  }

  /** Runs any program on the device. */
  spawn(command: readonly string[], launch: Launch = {}): Process {
    const process = new Process(command, { ssh: this.bench.device.ssh, ...launch });
    this.#processes.push(process);
    return this.cleanUp.use(process);
  }

  /** Runs the program under test, set up for this bench's pins. */
  knob(args: readonly string[], launch: Launch = {}): Process {
    const { command, pins, env, replyTo = "127.0.0.1" } = this.bench.device;
    const wiring = pins.map((pin, line) => [`RENC_${LINE_NAMES[line]}_GPIO_PIN`, `${pin}`]);
    const base = { ...Object.fromEntries(wiring), RENC_LISTENER_ADDRESS: replyTo, ...env };
    return this.spawn([...command, ...args], { ...launch, env: { ...base, ...launch.env } });
  }

  /** Starts the daemon, and waits for the first line of its log. */
  async start(port: number, args: readonly string[] = [], launch: Launch = {}): Promise<Process> {
    const env = { LOG_ENABLED: "1", RENC_LISTENER_PORT: `${port}`, ...launch.env };
    const daemon = this.knob(args, { ...launch, env });
    await daemon.printed(/^(\S+: )?reading /);
    await sleep(100);
    return daemon;
  }

  async stop(daemon: Process, signal: Deno.Signal = "SIGTERM"): Promise<void> {
    await daemon.signal(signal);
    assert.equal(await daemon.ended(1000), 0, `${signal} must give exit 0: ${daemon.stderr}`);
  }

  /** Sets the lines to where `edges` start, or all high. */
  async rest(edges: readonly Edge[] = []): Promise<void> {
    const first = (line: number) => edges.find((edge) => edge.line === line && edge.time === 0);
    await this.driver.play(sketch("").map((high) => first(high.line) ?? high));
  }

  async play(edges: readonly Edge[]): Promise<Played> {
    this.played = await this.driver.play(edges);
    this.late = Math.max(this.late, this.played.late);
    return this.played;
  }

  /** Plays a waveform. Each listener must receive exactly the waveform's expected events. */
  async expect(waveform: Waveform & Expectation, ...listeners: Listener[]): Promise<void> {
    for (const { heard } of listeners) heard.length = 0;
    const played = await this.play(waveform.edges);
    await waitFor(
      () => listeners.every(({ heard }) => heard.length >= waveform.truth.length),
      2000,
    );
    await sleep(150);
    for (const { heard } of listeners) {
      const wrong = faultInPackets(heard, waveform, played);
      if (wrong) throw this.blame(wrong, played);
    }
  }

  /** Makes the error for wrong packets. It is a `BenchFault` if the driver ran late. */
  blame(wrong: string, { late }: Played): Error {
    const fault = [wrong, ...this.#processes.flatMap(({ stderr }) => stderr || [])].join("; ");
    if (late <= TOO_LATE) return new Error(fault);
    return new BenchFault(`the driver ran ${Math.round(late / US)} µs late, and ${fault}`);
  }
}

export function testOf(scenario: Scenario): Test {
  return {
    name: scenario.name,
    async run(session) {
      await session.rest(scenario.edges);
      const listener = await session.listen();
      const daemon = await session.start(listener.port, scenario.args);
      await session.expect(scenario, listener);
      await session.stop(daemon);
    },
  };
}
