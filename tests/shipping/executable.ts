// The --offline executable, for both CPUs. These download from npm and Debian, so only CI runs
// them.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { freeTcpPort, needsBroker, startBroker, subscribe } from "../outputs/broker.ts";
import { CORPUS, ROOT, tempFile, without } from "../support.ts";

const FILE = `${CORPUS}rocking.vcd`;

async function built(target) {
  const output = tempFile();
  const flags = ["--offline", "--target", target, "--output", output];
  await run(
    Deno.execPath(),
    "task",
    "--quiet",
    "--config",
    `${ROOT}deno.json`,
    "compile",
    ...flags,
  );
  return output;
}

function folder() {
  const path = tempFile();
  Deno.mkdirSync(path);
  return path;
}

/** From another folder, with no variable but these. */
function bare(variables, ...command) {
  return new Process(["env", "-i", "-C", "/", ...variables, ...command]);
}

async function ended(process) {
  await using _ = process;
  await process.ended();
  return process;
}

/** A PATH on which these commands print these answers. */
function pathWith(answers) {
  const bin = folder();
  for (const [name, answer] of Object.entries(answers)) {
    Deno.writeTextFileSync(`${bin}/${name}`, `#!/bin/sh\necho ${answer}\n`, { mode: 0o755 });
  }
  return `PATH=${bin}:/usr/bin:/bin`;
}

const executable = await built(Deno.build.arch);

it("it unpacks once, to a private folder, though several start at once", async () => {
  const home = folder();
  const replay = () => ended(bare([`HOME=${home}`], executable, "replay", FILE));
  for (const { stdout, stderr } of await Promise.all([replay(), replay(), replay()])) {
    assert.match(stdout, /R value 1.*L value 0/s, stderr);
  }
  const runtime = `${home}/.cache/rotary-knob-runtime`;
  const [only, ...others] = Deno.readDirSync(runtime);
  assert.deepEqual([Deno.statSync(runtime).mode & 0o777, others], [0o700, []]);
  const inode = () => Deno.statSync(`${runtime}/${only.name}/deno`).ino;
  const before = inode();
  await replay();
  assert.equal(inode(), before);
});

it("with no home, exit codes and signals pass through", async () => {
  const variables = [`TMPDIR=${folder()}`];
  assert.equal((await ended(bare(variables, executable, "--listener-port", "0"))).status, 2);
  await using slow = bare(
    variables,
    executable,
    "replay",
    FILE,
    "--send",
    "--speed",
    "0.1",
    "--listener-port",
    "9",
  );
  await slow.printed(/R value/);
  await slow.signal("SIGTERM");
  assert.equal(await slow.ended(), 0);
});

it("it does not run from a folder that others can write, or from a link", async () => {
  const [open, linked] = [folder(), folder()];
  const name = `rotary-knob-runtime-${Deno.uid()}`;
  await run("mkdir", "-m", "777", `${open}/${name}`);
  await run("ln", "-s", Deno.makeTempDirSync({ dir: linked }), `${linked}/${name}`);
  for (const place of [open, linked]) {
    const { status, stderr } = await ended(bare([`TMPDIR=${place}`], executable, "--version"));
    assert.deepEqual([status, [...Deno.readDirSync(`${place}/${name}`)]], [1, []]);
    assert.match(stderr, /cannot unpack; set XDG_CACHE_HOME/);
  }
});

it(
  "the aarch64 one replays, and loads arm64 libgpiod",
  { skip: without("qemu-aarch64-static") },
  async () => {
    const script =
      '. "$0"; unpack arm64 bookworm arm64 libc6 libgcc-s1 libgpiod2; echo "$cache/arm64"';
    const system = (await run("bash", "-ec", script, `${ROOT}tools/debian.sh`)).trim();
    const arm = await built("aarch64");
    // The launcher runs as it is, but for its `exec`: no kernel handler for arm64 can be counted
    // on.
    const bytes = Deno.readFileSync(arm);
    const at = new TextDecoder("latin1").decode(bytes.subarray(0, 4096)).indexOf('exec "') + 5;
    const emulator = new TextEncoder().encode(`qemu-aarch64-static -L ${system} `);
    await Deno.writeFile(
      arm,
      new Blob([bytes.subarray(0, at), emulator, bytes.subarray(at)]).stream(),
    );

    const variables = [`HOME=${folder()}`, pathWith({ uname: "aarch64" })];
    assert.match(
      (await ended(bare(variables, arm, "replay", FILE))).stdout,
      /R value 1.*L value 0/s,
    );
    const doctor = await ended(bare(variables, arm, "doctor", "--chip", "/no/chip"));
    assert.match(doctor.stdout, /^ok +library: libgpiod 1\.6/);
  },
);

it("the systemd unit verifies", { skip: without("systemd-analyze") }, async () => {
  const unit = `${folder()}/rotary-knob.service`;
  const text = Deno.readTextFileSync(`${ROOT}deploy/rotary-knob.service`);
  Deno.writeTextFileSync(unit, text.replace("/usr/local/bin/rotary-knob", executable));
  const { status, stdout, stderr } = await ended(new Process(["systemd-analyze", "verify", unit]));
  assert.deepEqual([status, stdout + stderr], [0, ""]);
});

it("on another CPU or a 32-bit system it says so in one line, and unpacks nothing", async () => {
  const systems = [
    [{ uname: "riscv64" }, /this build is for \w+, but the machine is riscv64/],
    [{ uname: "armv7l" }, /32-bit/],
    [{ getconf: 32 }, /32-bit/],
  ];
  for (const [answers, reason] of systems) {
    const home = folder();
    const { status, stderr } = await ended(bare([`HOME=${home}`, pathWith(answers)], executable));
    assert.match(stderr, /^rotary-knob: .*\n$/);
    assert.match(stderr, reason);
    assert.deepEqual([status, [...Deno.readDirSync(home)]], [1, []]);
  }
});

const asRoot = { skip: Deno.uid() !== 0 && "it needs root" };

it("once unpacked, it starts from a read-only folder", asRoot, async () => {
  const home = folder();
  const script = `"$0" --version && mount --bind -o ro "$HOME" "$HOME" && "$0" --version`;
  const variables = [`HOME=${home}`, `TMPDIR=${home}`];
  const { stdout, stderr } = await ended(
    bare(variables, "unshare", "-m", "sh", "-c", script, executable),
  );
  assert.match(stdout, /^(rotary-knob [\d.]+\n){2}$/, stderr);
});

it("it has the MQTT library with it", needsBroker, async () => {
  const port = freeTcpPort();
  await using _ = await startBroker(port);
  await using heard = await subscribe(port);
  const flags = ["--send", "--listener-address", "none", "--mqtt-url", `mqtt://127.0.0.1:${port}`];
  const { stderr } = await ended(bare([`HOME=${folder()}`], executable, "replay", FILE, ...flags));
  assert.equal(stderr, "");
  await heard.printed(/"event":"L".*offline/s);
});
