// The Debian package on Debian 12, and its lint. `deno task hil --board` runs it on Debian 13.
import assert from "node:assert/strict";
import { it } from "node:test";
import { variableOf } from "../../src/cli/options.ts";
import { SETTINGS } from "../../src/cli/settings.ts";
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

it("its defaults file has every setting, and sets none", async () => {
  const script = 'dpkg-deb --fsys-tarfile "$0" | tar -xO ./etc/default/rotary-knob';
  const text = await run("sh", "-c", script, arm64);
  assert.deepEqual(
    text.match(/(?<=^#)[A-Z_]+(?==)/gm),
    Object.keys(SETTINGS).map((key) => variableOf(key)),
  );
  assert.doesNotMatch(text, /^[^#\n]/m);
});

it("apt installs it on Debian 12", { skip: Deno.uid() !== 0 && "it needs root" }, async () => {
  const script = `. "$0"; unpack_system bookworm bookworm amd64 apt passwd libgpiod2
    cp -a "$cache/bookworm" "$1"; cp "$2" "$1/knob.deb"; touch "$1/dev/null"
    unshare -m sh -ec 'mount --bind /dev/null "$0/dev/null"; mount -t proc proc "$0/proc"
      chroot "$0" sh -c "apt-get install -y -qq ./knob.deb 2>&1 && id rotary-knob &&
        getent group gpio && { rotary-knob doctor || true; }"' "$1"`;
  const output = await run("bash", "-ec", script, `${ROOT}tools/debian.sh`, tempFile(), amd64);
  assert.match(output, /\(rotary-knob\).*\ngpio:.*\nok +library: libgpiod 1\.6/);
});
