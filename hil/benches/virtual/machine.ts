// The host's side of a guest: prepares its files, boots it, and reads the JSON that it reports.
import { DeviceError } from "../../../src/errors.ts";
import { bundle, bundleProgram, launchCommands, ROOT, run } from "../../../tools/script.ts";
import { linesOf } from "../../../src/waveform/text.ts";
import { PROGRESS, REPORT } from "./console.ts";

export class Guest {
  readonly root = Deno.makeTempDirSync({ prefix: "rotary-knob-guest-" });
  cache = "";

  /**
   * The guest runs `entry`, and has `daemon` (by default this checkout) as /usr/bin/rotary-knob.
   */
  async prepare(entry: string, daemon?: string): Promise<void> {
    this.cache = (await run("bash", `${ROOT}hil/benches/virtual/setup.sh`)).trim();
    await Deno.mkdir(`${this.root}/usr/bin`, { recursive: true });
    await Deno.copyFile(Deno.execPath(), `${this.root}/usr/bin/deno`);
    await bundle(entry, `${this.root}/suite/main.js`);
    await bundle("hil/runner/driver_worker.ts", `${this.root}/suite/driver_worker.js`);
    await this.#script("job", 'exec deno run -A --unstable-net /suite/main.js "$@"');
    if (daemon) {
      return await Deno.copyFile(daemon, `${this.root}/usr/bin/rotary-knob`).catch(() => {
        throw new DeviceError(`cannot read the daemon ${daemon}`);
      });
    }
    await bundleProgram(`${this.root}/suite/daemon`);
    await this.#script(
      "usr/bin/rotary-knob",
      launchCommands("/suite/daemon", "deno"),
    );
  }

  /** Boots the guest, and yields each report. Throws if the guest's job fails. */
  async *boot<Report>(argument: string): AsyncGenerator<Report> {
    const args = [`${ROOT}hil/benches/virtual/boot.sh`, this.cache, this.root, argument];
    const child = new Deno.Command("bash", { args, stdout: "piped" }).spawn();
    let chatter: string[] = [];
    let report = "";
    for await (const { lines } of linesOf(child.stdout)) {
      for (const line of lines) {
        if (line.startsWith(PROGRESS)) console.error(line);
        else if (!line.startsWith(REPORT)) chatter = [...chatter.slice(-30), line];
        else if (line !== REPORT) report += line.slice(REPORT.length);
        else {
          yield JSON.parse(report);
          report = "";
        }
      }
    }
    await child.status;
    if (chatter.includes("job ended with 0")) return;
    throw new DeviceError(`the guest failed:\n${chatter.join("\n")}`);
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.root, { recursive: true });
  }

  #script(path: string, command: string): Promise<void> {
    return Deno.writeTextFile(`${this.root}/${path}`, `#!/bin/sh\n${command}\n`, {
      mode: 0o755,
    });
  }
}
