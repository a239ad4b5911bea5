// An emulated arm64 board with systemd and Docker. The host runs commands on it, and drives the
// lines of its GPIO controller, a PL061.
import { Buffer } from "node:buffer";
import type { Edge } from "../../../src/core/edge.ts";
import { MS } from "../../../src/core/edge.ts";
import { monotonic } from "../../../src/system/libc.ts";
import { linesOf } from "../../../src/waveform/text.ts";
import { Process, sleep, waitFor } from "../../../tools/process.ts";
import { BenchFault, type Played } from "../../runner/checker.ts";

/** Emulation on a busy host is slow. This timeout only stops a board that hangs. */
const TIMEOUT_MS = 600_000;
/** Line 3 is left out, because it is also the board's power button. */
const LINES = [0, 1, 2, 4, 5, 6];

/** A connection to one of QEMU's sockets, which carry lines of text. */
class Channel {
  readonly #socket: Deno.UnixConn;
  readonly #lines: string[] = [];
  #closed = false;

  private constructor(socket: Deno.UnixConn) {
    this.#socket = socket;
    // If the socket fails, the next call of `hear` reports that.
    this.#read().catch(() => {}).finally(() => this.#closed = true);
  }

  static async open(path: string): Promise<Channel> {
    for (let tries = 0;; tries++) {
      try {
        return new Channel(await Deno.connect({ transport: "unix", path }));
      } catch (error) {
        if (tries === 100) throw error;
        await sleep(200);
      }
    }
  }

  /** Sends a line, and waits for a reply that matches `answer`. */
  async ask(line: string, answer: RegExp): Promise<RegExpMatchArray> {
    const bytes = new TextEncoder().encode(`${line}\n`);
    for (let at = 0; at < bytes.length;) at += await this.#socket.write(bytes.subarray(at));
    return this.hear(answer);
  }

  async hear(answer: RegExp): Promise<RegExpMatchArray> {
    while (await waitFor(() => this.#lines.length || this.#closed, TIMEOUT_MS)) {
      if (this.#lines.length === 0) break;
      const match = this.#lines.shift()!.match(answer);
      if (match) return match;
    }
    throw new BenchFault(`the board did not answer with ${answer}`);
  }

  async #read(): Promise<void> {
    for await (const { lines } of linesOf(this.#socket.readable)) this.#lines.push(...lines);
  }
}

export class Board implements AsyncDisposable {
  #qemu!: Process;
  #agent!: Channel;
  #wires!: Channel;
  #controller = "";

  /** `system` is setup.sh's folder. `work` has the disk `files`, which the board mounts at /mnt. */
  async boot(system: string, work: string): Promise<void> {
    const socket = (name: string) => `unix:${work}/${name},server,nowait`;
    const masked = ["systemd-firstboot", "serial-getty@ttyAMA0", "serial-getty@hvc0", "getty@tty1"]
      .map((unit) => `systemd.mask=${unit}.service`).join(" ");
    this.#qemu = new Process([
      ..."qemu-system-aarch64 -M virt -accel tcg -cpu cortex-a76 -smp 2 -m 2048".split(" "),
      ...["-nodefaults", "-nic", "none", "-display", "none", "-serial", "stdio"],
      ...["-kernel", `${system}/kernel`, "-initrd", `${system}/initrd.cpio`],
      ...["-append", `console=ttyAMA0 rw quiet ${masked}`],
      // The board names the disks in reverse order, so the system's disk is vda.
      ...["-drive", `if=none,id=files,format=raw,readonly=on,file=${work}/files`],
      ...["-device", "virtio-blk-device,drive=files"],
      ...["-drive", `if=none,id=root,format=raw,snapshot=on,file=${system}/disk`],
      ...["-device", "virtio-blk-device,drive=root"],
      ...["-chardev", `socket,id=agent,path=${work}/agent,server=on,wait=off`],
      ...["-device", "virtio-serial-device", "-device", "virtconsole,chardev=agent"],
      ...["-qtest", socket("wires"), "-qtest-log", "none", "-monitor", socket("monitor")],
    ]);
    const open = (name: string) => Channel.open(`${work}/${name}`);
    [this.#agent, this.#wires] = [await open("agent"), await open("wires")];
    const found = await (await open("monitor")).ask("info qom-tree", /(device\[\d+\]) \(pl061\)/);
    this.#controller = `/machine/unattached/${found[1]}`;
    await this.#comeUp();
  }

  /** The end of what the board has printed on its console. */
  get console(): string {
    return (this.#qemu.stdout + this.#qemu.stderr).slice(-3000);
  }

  /** Runs a bash script as root, and gives what it printed. Throws if it fails. */
  async shell(script: string): Promise<string> {
    const [, status, answer] = await this.#agent.ask(btoa(script), /^status (\d+) (.*)/);
    const output = Buffer.from(answer!, "base64").toString();
    if (status !== "0") throw new Error(`${output.slice(-500)} (from: ${script.trim()})`);
    return output;
  }

  async reboot(): Promise<void> {
    await this.shell("systemd-run --on-active=1 systemctl reboot");
    await this.#comeUp();
  }

  /** Waits until the board has switched itself off. */
  async untilOff(): Promise<void> {
    await this.#qemu.ended(180_000);
  }

  /** Plays edges on the pins that are CLK, DT and SW. */
  async play(planned: readonly Edge[], pins: readonly number[]): Promise<Played> {
    const start = monotonic();
    const driven: Edge[] = [];
    let late = 0;
    for (const edge of planned) {
      // A late edge delays all later edges, so that no two edges come close together.
      await sleep(Math.max(0, start + late + edge.time - monotonic()) / MS);
      await this.#set(pins[edge.line]!, edge.level!);
      // The clock is read afterwards, because QEMU itself can stall before it sets the line.
      driven.push({ ...edge, time: monotonic() - start });
      late = Math.max(late, driven.at(-1)!.time - edge.time);
    }
    return { planned, driven, start, late };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#qemu?.[Symbol.asyncDispose]();
  }

  /** A reset pulls the lines low, so they are raised again and again until the board is up. */
  async #comeUp(): Promise<void> {
    let isUp = false;
    const ready = this.#agent.hear(/^ready/).finally(() => isUp = true);
    ready.catch(() => {});
    for (; !isUp; await sleep(500)) for (const pin of LINES) await this.#set(pin, 1);
    await ready;
    await this.shell("mount -o ro /dev/vdb /mnt").catch((error) => {
      throw new BenchFault(error.message);
    });
  }

  async #set(pin: number, level: number): Promise<void> {
    await this.#wires.ask(`set_irq_in ${this.#controller} unnamed-gpio-in ${pin} ${level}`, /^OK/);
  }
}
