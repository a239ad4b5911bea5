// Helpers for the board's tests: they turn the knob, and check what a Node listener printed.
import assert from "node:assert/strict";
import { MS } from "../../../src/core/edge.ts";
import { sketch } from "../../../src/waveform/sketch.ts";
import { sleep } from "../../../tools/process.ts";
import { faultInPackets } from "../../runner/checker.ts";
import { marked } from "../../runner/scenario.ts";
import type { Board } from "./machine.ts";

export interface BoardTest {
  readonly name: string;
  run(board: Board): Promise<string | void>;
}

export const APT = "DEBIAN_FRONTEND=noninteractive apt-get -y -qq";
export const FIRST_PINS = [0, 1, 2], SECOND_PINS = [4, 5, 6];

/**
 * Three detents right, a press, and two left. The edges are far apart, because a busy host can
 * pause the board for a quarter of a second, and the board would then miss their order.
 */
const BOTH_WAYS = marked("baBA=R baBA=R baBA=R s=C S abAB=L abAB=L", { step: 400 });
/** The board runs in real time, so a lapse is only as exact as the host's scheduling. */
const JITTER = 150 * MS;

/** The variables that put a knob on these pins of the board's chip. */
export function wiring([clk, dt, sw]: readonly number[], prefix = "RENC"): string[] {
  return Object.entries({ CHIP: 0, CLK_GPIO_PIN: clk, DT_GPIO_PIN: dt, SW_GPIO_PIN: sw })
    .map(([name, value]) => `${prefix}_${name}=${value}`);
}

/** Runs a command on the board until it succeeds, for up to two minutes. */
export function until(board: Board, command: string): Promise<string> {
  return board.shell(`end=$((SECONDS + 120))
    until ${command}; do [ $SECONDS -lt $end ]; sleep 1; done`);
}

/** Waits until the daemon holds this number of GPIO lines, and then lets it warm up. */
export async function untilReading(board: Board, lines = 3): Promise<void> {
  await board.shell("mountpoint -q /sys/kernel/debug || mount -t debugfs debug /sys/kernel/debug");
  await until(board, `[ $(grep -c rotary-knob /sys/kernel/debug/gpio) = ${lines} ]`);
  await sleep(4000);
}

interface Trial {
  /** A command that prints the output of deploy/listeners/node.mjs. */
  readonly log: string;
  /** The knob's position before the trial. */
  readonly from: number;
  readonly pins?: readonly number[];
  readonly port?: number;
}

/** Turns the knob both ways and presses it. The listener must get exactly those packets. */
export async function expectPackets(board: Board, trial: Trial): Promise<void> {
  const { log, from, pins = FIRST_PINS, port = 8001 } = trial;
  async function heardSoFar() {
    const rows = (await board.shell(log)).matchAll(
      new RegExp(`^${port} (\\w) (\\S+) (\\d+)`, "gm"),
    );
    return [...rows].map(([, event, value, lapse]) => (
      { event: event!, value: Number(value), lapse: Number(lapse), at: NaN }
    ));
  }
  const before = (await heardSoFar()).length;
  const played = await board.play(BOTH_WAYS.edges, pins);
  let heard = await heardSoFar();
  for (let tries = 0; tries < 10 && heard.length < before + BOTH_WAYS.truth.length; tries++) {
    await sleep(1000);
    heard = await heardSoFar();
  }
  const fault = faultInPackets(heard.slice(before), { ...BOTH_WAYS, from, jitter: JITTER }, played);
  if (fault) throw new Error(fault);
}

/**
 * Reads the web server's stream with `node`, a command that starts Node somewhere on the board. It
 * must get the position 0, and then a detent.
 */
export async function expectStream(board: Board, node: string, url: string): Promise<void> {
  const script = `http.get("${url}", (reply) => reply.on("data", (bytes) => {
    process.stdout.write(bytes);
    if (bytes.includes("R")) process.exit();
  }))`;
  await write(board, "/run/read.sh", `exec ${node} -e '${script}' >/run/stream 2>&1`);
  await board.shell("rm -f /run/stream; systemd-run -q bash /run/read.sh");
  await until(board, "grep -q data: /run/stream");
  await board.play(sketch("baBA", { step: 400 }), FIRST_PINS);
  await until(board, `grep -q '"R"' /run/stream`);
  assert.deepEqual((await board.shell("cat /run/stream")).match(/(?<=^data: ).*/gm), [
    '{"knob":"","event":"V","value":0,"lapse":0,"turn":0}',
    '{"knob":"","event":"R","value":1,"lapse":0,"turn":1}',
  ]);
}

/** A command that prints what a URL on the board gives to a page from `origin`, with its headers. */
export function getCommand(url: string, origin = "http://localhost"): string {
  return `node -e 'http.get("${url}", { headers: { origin: "${origin}" } }, (reply) => {
    console.log(reply.statusCode, reply.rawHeaders.join(" "));
    reply.once("data", (bytes) => process.stdout.write(bytes, () => process.exit()));
  })'`;
}

export function write(board: Board, path: string, text: string): Promise<string> {
  const base64 = new TextEncoder().encode(text).toBase64();
  return board.shell(`mkdir -p $(dirname ${path}); echo ${base64} | base64 -d >${path}`);
}

export async function expectPurged(board: Board): Promise<void> {
  await board.shell(`${APT} purge rotary-knob`);
  const left = "find /etc /usr/bin /usr/lib /usr/share /var/lib -name '*rotary-knob*'";
  assert.equal(await board.shell(left), "");
}
