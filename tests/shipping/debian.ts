// The Debian package on Debian 12, and its lint. `deno task hil --board` runs it on Debian 13.
import assert from "node:assert/strict";
import { it } from "node:test";
import { variableOf } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";
import { buildEarlierPackage, RELEASES, withoutCommit } from "../../tools/earlier.ts";
import { ROOT, run } from "../../tools/script.ts";
import { tempFile, without } from "../support.ts";

async function built(target) {
  const path = `${tempFile()}.deb`;
  const task = ["task", "--quiet", "--config", `${ROOT}deno.json`, "deb"];
  await run(Deno.execPath(), ...task, "--target", target, "--output", path);
  return path;
}

const [amd64, arm64] = await Promise.all(["x86_64", "aarch64"].map(built));

it(
  "lintian finds no error or warning in either package",
  { skip: without("lintian") },
  async () => {
    const lint = (deb) => run("lintian", "--allow-root", "--fail-on", "error,warning", deb);
    await Promise.all([amd64, arm64].map(lint));
  },
);

const fileIn = (path) =>
  run("sh", "-c", 'dpkg-deb --fsys-tarfile "$0" | tar -xO ".$1" | gunzip -f', arm64, path);

it("its defaults file has every setting, and sets none", async () => {
  const text = await fileIn("/usr/share/rotary-knob/defaults");
  assert.deepEqual(
    text.match(/(?<=^#)[A-Z_]+(?==)/gm),
    Object.keys(SETTINGS).map((key) => variableOf(key)),
  );
  assert.doesNotMatch(text, /^[^#\n]/m);
});

it("its copyright file has the notice of Deno, and of each package in the bundle", async () => {
  const notices = await fileIn("/usr/share/doc/rotary-knob/copyright");
  assert.match(notices, /the Deno authors[^]*Permission is hereby granted/);
  const paths = /^\/\/ .*?\/((?:@[\w-]+\/)?[\w.-]+)\/(\d+\.\d+\.\d+)\//gm;
  const bundled = [...(await fileIn("/usr/lib/rotary-knob/mqtt.js")).matchAll(paths)];
  assert.ok(bundled.some(([, name]) => name === "mqtt-packet"));
  for (const [, name, version] of bundled) {
    assert.ok(notices.includes(`${name} ${version}\n`), name);
  }
});

it("its manual page names its files and its service", { skip: without("man") }, async () => {
  const page = await run(
    "man",
    "-l",
    tempFile(await fileIn("/usr/share/man/man1/rotary-knob.1.gz")),
  );
  assert.match(page, /SERVICE\s+rotary-knob.service[^]*FILES\s+\/etc\/default\/rotary-knob/);
  assert.match(await fileIn(page.match(/SEE ALSO[^/]*(\S+)/)[1]), /docs\/setup.md/);
  assert.match(await fileIn("/usr/share/doc/rotary-knob/docs/setup.md"), /^# Setup/);
});

it("bash completes its commands, their flags and the flags' values", async () => {
  const completion = tempFile(await fileIn("/usr/share/bash-completion/completions/rotary-knob"));
  const script = `. "$0"; COMP_WORDS=(rotary-knob "$@"); COMP_CWORD=$#
    _rotary_knob rotary-knob "\${COMP_WORDS[-1]}" "\${COMP_WORDS[-2]}"; echo -n "\${COMPREPLY[*]}"`;
  const offered = {
    "se": "setup set",
    "--vol": "--volume --volume-max --volume-floor",
    "replay --sp": "--speed",
    "doctor --sp": "",
    "--bias pull": "pull-up pull-down",
    "--bias = as": "as-is",
    "replay re": "",
  };
  for (const [typed, words] of Object.entries(offered)) {
    assert.equal(await run("bash", "-c", script, completion, ...typed.split(" ")), words, typed);
  }
});

const needsRoot = { skip: Deno.uid() !== 0 && "it needs root" };

/** Runs commands in a new Debian 12, which has the packages as /0.deb, /1.deb and so on. */
function onDebian12(commands, ...packages) {
  const script = `. "$0"; unpack_system bookworm bookworm amd64 apt passwd libgpiod2
    cp -a "$cache/bookworm" "$1"; touch "$1/dev/null"
    n=0; for deb in "\${@:3}"; do cp "$deb" "$1/$((n++)).deb"; done
    unshare -m sh -ec 'mount --bind /dev/null "$0/dev/null"; mount -t proc proc "$0/proc"
      chroot "$0" sh -ec "$1" 2>&1' "$1" "$2"`;
  return run("bash", "-ec", script, `${ROOT}tools/debian.sh`, tempFile(), commands, ...packages);
}

it("apt installs it on Debian 12", needsRoot, async () => {
  const commands =
    "apt-get install -y -qq /0.deb; id rotary-knob; getent group gpio; ! rotary-knob doctor";
  const output = await onDebian12(commands, amd64);
  assert.match(output, /\(rotary-knob\).*\ngpio:[^]*ok +library: libgpiod 1\.6/);
});

const needsHistory = { skip: needsRoot.skip || withoutCommit(RELEASES["0.1"]) };

it("an upgrade from 0.1 keeps edited settings unasked, and hides them", needsHistory, async () => {
  const earlier = `${tempFile()}.deb`;
  await buildEarlierPackage("0.1", "x86_64", earlier);
  const commands = `apt-get install -y -qq /0.deb; file=/etc/default/rotary-knob
    echo "RENC_CONTROL_PORT='8123'" >>$file; cp $file /before
    apt-get install -y -qq /1.deb; cmp $file /before; stat -c '%U %G %a' $file
    ! rotary-knob get --timeout-ms 1; apt-get purge -y -qq rotary-knob; [ ! -e $file ]`;
  const output = await onDebian12(commands, earlier, amd64);
  assert.match(output, /root rotary-knob 640\n[^]*no answer from 127.0.0.1:8123/);
});
