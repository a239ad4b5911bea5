// What the build, the benchmarks and the virtual bench have in common.
import { fileURLToPath } from "node:url";
import { requireKnownFlags, splitArguments } from "../src/cli/arguments.ts";
import { helpRows, USUAL_WIDTH } from "../src/cli/help.ts";
import { plain } from "../src/cli/terminal.ts";
import { DeviceError, InputError } from "../src/errors.ts";
import { readTable, type Table, type Values } from "../src/settings/options.ts";
import { wrap } from "../src/wrap.ts";

/** The checkout, with a slash at the end. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** What the program needs of Deno, however it is packaged. */
export const RUN_FLAGS = [
  "--unstable-net",
  "--allow-env",
  "--allow-ffi",
  "--allow-net",
  "--allow-read",
  "--allow-run",
  "--allow-write",
];

/** Runs a program to its end, and gives its standard output. Its errors go to ours. */
export async function run(program: string, ...args: string[]): Promise<string> {
  try {
    const result = await new Deno.Command(program, { args, stderr: "inherit" }).output();
    if (result.success) return new TextDecoder().decode(result.stdout);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
    throw new DeviceError(`${program} is not installed`);
  }
  throw new DeviceError(`this failed: ${program} ${args.join(" ")}`);
}

/** Runs `work` in a folder that is removed afterwards. */
export async function inTempFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "rotary-knob-build-" });
  await work(folder).finally(() => Deno.remove(folder, { recursive: true }));
}

/** One JavaScript file from a module of the checkout and all that it imports. */
export async function bundle(entry: string, output: string, ...flags: string[]): Promise<void> {
  const config = ["--config", `${ROOT}deno.json`];
  await run(
    Deno.execPath(),
    "bundle",
    "--quiet",
    ...config,
    ...flags,
    "--output",
    output,
    ROOT + entry,
  );
}

/** The program as `main.js` and `service.js`, beside the parts that are loaded only if used. */
export async function bundleProgram(folder: string): Promise<void> {
  const apart = "--external=./mqtt_library.ts";
  await bundle("src/main.ts", `${folder}/main.js`, apart);
  const split = ["--config", `${ROOT}deno.json`, "--code-splitting", apart, "--outdir", folder];
  await run(Deno.execPath(), "bundle", "--quiet", ...split, `${ROOT}src/service.ts`);
  // At its start Deno reads every module that is named by a plain string, even in a dynamic import.
  // The MQTT library alone would cost each daemon 6 MB, so an expression hides each name.
  for (const { name } of [...Deno.readDirSync(folder)].filter(({ name }) => name.endsWith(".js"))) {
    const text = (await Deno.readTextFile(`${folder}/${name}`))
      .replace(/import\("[^"]*mqtt_library\.ts"\)/, 'import("./mqtt.js")')
      .replace(/import\(("\.\/[^"]*")\)/g, "import(import.meta.resolve($1))");
    await Deno.writeTextFile(`${folder}/${name}`, text);
  }
  await bundle("src/outputs/mqtt/mqtt_library.ts", `${folder}/mqtt.js`);
}

export const V8_FLAGS = "--v8-flags=" + [
  // While edges keep coming, V8 would keep doubling its space for new objects.
  "--max-semi-space-size=1",
  // By default V8 fully optimizes a function only after 3,000 calls, and much of our code runs once
  // a detent. These make it do so within the first few turns of the knob.
  "--invocation-count-for-maglev=30",
  "--invocation-count-for-turbofan=100",
  "--minimum-invocations-after-ic-update=30",
].join();

/** The shell commands that start the bundled program in `folder`. */
export function launchCommands(folder: string, deno = `${folder}/deno`): string {
  const flags = ["--quiet", "--no-config", "--no-prompt", ...RUN_FLAGS].join(" ");
  return "export DENO_NO_UPDATE_CHECK=1 DENO_NO_PACKAGE_JSON=1\n" +
    "[ $# = 0 ] && entry=service || entry=main\n" +
    // A replay of a file is faster with V8's defaults, and soon ends. A pipe may be a live knob.
    `all=${V8_FLAGS}\n` +
    '[ "${1:-}" = replay ] && v8= || v8=$all\n' +
    'for word; do if [ "$word" = - ] || [ -p "$word" ] || [ -c "$word" ]; then v8=$all; fi; done\n' +
    `exec "${deno}" run ${flags} $v8 "${folder}/$entry.js" "$@"`;
}

/** Runs a task with its flags, and exits. An expected error is printed without a stack trace. */
export async function runScript<T extends Table>(
  name: string,
  table: T,
  main: (options: Values<T>) => Promise<number | void>,
): Promise<never> {
  try {
    const { flags, words } = await splitArguments(Deno.args, table);
    if (flags.has("--help") || words.length > 0) {
      const help = [`Usage: deno task ${name} [FLAGS]`, ...helpRows(table)].join("\n");
      console.log(wrap(help, USUAL_WIDTH));
      Deno.exit(words.length > 0 ? 2 : 0);
    }
    requireKnownFlags(flags, table, name);
    Deno.exit(await main(readTable(table, flags)) ?? 0);
  } catch (error) {
    if (!(error instanceof InputError || error instanceof DeviceError)) throw error;
    // The log of a tool that failed has line breaks, which must not be escaped.
    const badInput = error instanceof InputError;
    console.error(`${name}: ${badInput ? plain(error.message) : error.message}`);
    Deno.exit(badInput ? 2 : 1);
  }
}
