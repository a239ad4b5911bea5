// `deno task compile [--target aarch64|x86_64] [--output FILE] [--offline]` builds one executable.
import { createHash } from "node:crypto";
import { dirname } from "node:path";
import { anyText, oneOf, SWITCH } from "../src/cli/values.ts";
import { DeviceError } from "../src/errors.ts";
import { bundle, ROOT, run, RUN_FLAGS, runScript } from "../tools/script.ts";

const FLAGS = {
  target: { kind: oneOf("aarch64", "x86_64"), default: Deno.build.arch, help: "the device's CPU" },
  output: { kind: anyText("FILE"), default: "dist/rotary-knob", help: "where the executable goes" },
  offline: { kind: SWITCH, help: "use npm's build of Deno, and not `deno compile`" },
} as const;

async function compile(target: string, output: string): Promise<void> {
  const args = [
    ...["compile", "--no-npm", "--config", `${ROOT}deno.json`, ...RUN_FLAGS],
    ...["--target", `${target}-unknown-linux-gnu`, "--output", output, `${ROOT}src/main.ts`],
  ];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  if (success) return;
  const log = new TextDecoder().decode(stderr);
  throw new DeviceError(
    /denort|download/i.test(log)
      ? "deno compile could not download its runtime; use --offline, which needs only npm"
      : `deno compile failed:\n${log}`,
  );
}

/** scripts/unpack.sh, followed by an archive of Deno and the bundled program. */
async function selfExtracting(target: string, output: string): Promise<void> {
  const work = await Deno.makeTempDir();
  try {
    const runtime = `@deno/linux-${target === "aarch64" ? "arm64" : "x64"}-glibc`;
    const pack = ["pack", "--silent", "--pack-destination", work];
    const archive = (await run("npm", ...pack, `${runtime}@${Deno.version.deno}`)).trim();
    await run("tar", "-xzf", `${work}/${archive}`, "-C", work, "--strip-components=1");
    await Deno.chmod(`${work}/deno`, 0o755);
    await bundle("src/main.ts", `${work}/main.js`);
    const reproducible = ["--owner=0", "--group=0", "--mtime=@0"];
    await run("tar", "-czf", `${work}/payload`, ...reproducible, "-C", work, "deno", "main.js");

    const payload = await Deno.readFile(`${work}/payload`);
    const template = await Deno.readTextFile(`${ROOT}scripts/unpack.sh`);
    const header = template
      .replace("@ID@", createHash("sha256").update(payload).digest("hex").slice(0, 16))
      .replace("@LINE@", `${template.split("\n").length}`)
      .replace("@FLAGS@", RUN_FLAGS.join(" "));
    await Deno.writeTextFile(output, header, { mode: 0o755 });
    await Deno.writeFile(output, payload, { append: true });
  } finally {
    await Deno.remove(work, { recursive: true });
  }
}

await runScript("compile", FLAGS, async ({ target, output, offline }) => {
  await Deno.mkdir(dirname(output), { recursive: true });
  await (offline ? selfExtracting : compile)(target, output);
  console.log(`Built ${output} for ${target}`);
});
