// `deno task compile [--target aarch64|x86_64] [--output FILE] [--offline]` builds one executable.
import { createHash } from "node:crypto";
import { dirname } from "node:path";
import { anyText, SWITCH } from "../../src/settings/values.ts";
import { DeviceError } from "../../src/errors.ts";
import {
  inTempFolder,
  launchCommands,
  ROOT,
  run,
  RUN_FLAGS,
  runScript,
  V8_FLAGS,
} from "../../tools/script.ts";
import { faultOnLargePages } from "./pages.ts";
import { buildProgram, type Target, TARGET_FLAG } from "./program.ts";

const FLAGS = {
  ...TARGET_FLAG,
  output: { kind: anyText("FILE"), default: "dist/rotary-knob", help: "where the executable goes" },
  offline: { kind: SWITCH, help: "use npm's build of Deno, and not `deno compile`" },
} as const;

async function compile(target: Target, output: string): Promise<void> {
  const args = [
    ...["compile", "--config", `${ROOT}deno.json`, ...RUN_FLAGS, V8_FLAGS],
    ...["--target", `${target}-unknown-linux-gnu`, "--output", output, `${ROOT}src/main.ts`],
  ];
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args }).output();
  if (!success) {
    const log = new TextDecoder().decode(stderr);
    throw new DeviceError(
      /denort|download/i.test(log)
        ? "deno compile could not download its runtime; use --offline, which needs only npm"
        : `deno compile failed:\n${log}`,
    );
  }
  const fault = target === "aarch64" && faultOnLargePages(await Deno.readFile(output));
  if (!fault) return;
  await Deno.remove(output);
  throw new DeviceError(
    `the output of deno compile would crash on a Pi 5, because ${fault}; ` +
      "build it with --offline, or use `deno task deb`",
  );
}

/** Writes one file that holds unpack.sh, followed by an archive of Deno and the bundled program. */
function selfExtracting(target: Target, output: string): Promise<void> {
  return inTempFolder(async (work) => {
    await buildProgram(target, `${work}/program`);
    const names = [...Deno.readDirSync(`${work}/program`)].map(({ name }) => name).sort();
    const reproducible = ["--owner=0", "--group=0", "--mtime=@0"];
    await run("tar", "-czf", `${work}/payload`, ...reproducible, "-C", `${work}/program`, ...names);

    const payload = await Deno.readFile(`${work}/payload`);
    const header = (await Deno.readTextFile(`${ROOT}scripts/build/unpack.sh`))
      .replace("@ID@", createHash("sha256").update(payload).digest("hex").slice(0, 16))
      .replace("@CPU@", target)
      .replace("@LAUNCH@", () => launchCommands("$home/$id"));
    const firstLineAfter = `${header.split("\n").length}`;
    await Deno.writeTextFile(output, header.replace("@LINE@", firstLineAfter), { mode: 0o755 });
    await Deno.writeFile(output, payload, { append: true });
  });
}

await runScript("compile", FLAGS, async ({ target, output, offline }) => {
  await Deno.mkdir(dirname(output), { recursive: true });
  await (offline ? selfExtracting : compile)(target, output);
  console.log(`Built ${output} for ${target}`);
});
