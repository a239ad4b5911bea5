// What the build, the benchmarks and the virtual bench have in common.
import { fileURLToPath } from "node:url";
import { DeviceError } from "../src/errors.ts";

/** The checkout, with a slash at the end. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** What the program needs of Deno, however it is packaged. */
export const RUN_FLAGS = [
  "--unstable-net",
  "--allow-env",
  "--allow-ffi",
  "--allow-net",
  "--allow-read",
  "--allow-write",
];

/** Runs a program to its end, and gives its standard output. Its errors go to ours. */
export async function run(program: string, ...args: string[]): Promise<string> {
  const { success, stdout } = await new Deno.Command(program, { args, stderr: "inherit" }).output();
  if (!success) throw new DeviceError(`this failed: ${program} ${args.join(" ")}`);
  return new TextDecoder().decode(stdout);
}

/** One JavaScript file from a module of the checkout and all that it imports. */
export async function bundle(entry: string, output: string): Promise<void> {
  const config = ["--config", `${ROOT}deno.json`];
  await run(Deno.execPath(), "bundle", "--quiet", ...config, "--output", output, ROOT + entry);
}
