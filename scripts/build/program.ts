// Builds the program for every kind of package: npm's build of Deno, next to the bundled source.
import { oneOf } from "../../src/settings/values.ts";
import { bundleProgram, launchCommands, run } from "../../tools/script.ts";
import { noticesFor } from "./notices.ts";

export type Target = "aarch64" | "x86_64";

export const TARGET_FLAG = {
  target: { kind: oneOf("aarch64", "x86_64"), default: Deno.build.arch, help: "the device's CPU" },
} as const;

/** Makes `folder`, with `deno`, the bundled program and their notices in it. */
export async function buildProgram(target: Target, folder: string): Promise<void> {
  await Deno.mkdir(folder, { recursive: true });
  const runtime = `@deno/linux-${
    target === "aarch64" ? "arm64" : "x64"
  }-glibc@${Deno.version.deno}`;
  const name = (await run("npm", "pack", "--silent", "--pack-destination", folder, runtime)).trim();
  await run(
    "tar",
    "-xzf",
    `${folder}/${name}`,
    "-C",
    folder,
    "--strip-components=1",
    "package/deno",
  );
  await Deno.remove(`${folder}/${name}`);
  await Deno.chmod(`${folder}/deno`, 0o755);
  await bundleProgram(folder);
  await Deno.writeTextFile(`${folder}/NOTICES`, await noticesFor(folder));
}

/** Installs the program below `root`, as /usr/bin/rotary-knob. Nothing is unpacked at run time. */
export async function installProgram(target: Target, root: string): Promise<void> {
  const folder = "/usr/lib/rotary-knob";
  await buildProgram(target, root + folder);
  await Deno.mkdir(`${root}/usr/bin`, { recursive: true });
  const launcher = `#!/bin/sh\n${launchCommands(folder)}\n`;
  await Deno.writeTextFile(`${root}/usr/bin/rotary-knob`, launcher, { mode: 0o755 });
}
