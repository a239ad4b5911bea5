// Collects the licence notices of the bundled software: Deno, MQTT.js and its dependencies.
import { ROOT, run } from "../../tools/script.ts";

interface Package {
  readonly name: string;
  readonly version: string;
  readonly localPath: string;
}

/** `folder` has the bundled program, whose comments name each file that went into it. */
export async function noticesFor(folder: string): Promise<string> {
  const info = ["info", "--json", "--config", `${ROOT}deno.json`];
  const graph = await run(Deno.execPath(), ...info, `${ROOT}src/outputs/mqtt/mqtt_library.ts`);
  const bundle = await Deno.readTextFile(`${folder}/mqtt.js`);
  const bundled = Object.values<Package>(JSON.parse(graph).npmPackages)
    .filter(({ name, version }) => bundle.includes(`/${name}/${version}/`));
  if (!bundled.some(({ name }) => name === "mqtt")) throw new Error("the bundle names no package");

  const deno = `deno@${Deno.version.deno}`;
  const script =
    'cd "$0"; npm pack --silent "$1" >/dev/null; tar -xzOf deno-*.tgz package/LICENSE; rm deno-*.tgz';
  return [
    section(
      `The file deno is the runtime ${deno}, unchanged from npm`,
      await run("sh", "-ec", script, folder, deno),
    ),
    ...bundled.map((one) => section(`mqtt.js contains ${one.name} ${one.version}`, licenceOf(one))),
  ].join("\n");
}

function section(title: string, text: string): string {
  return `${title}\n${"=".repeat(title.length)}\n\n${text.trim().replaceAll("\r", "")}\n`;
}

function licenceOf({ localPath }: Package): string {
  const texts = [...Deno.readDirSync(localPath)].map(({ name }) => name).sort()
    .filter((name) => /^(licen[cs]e|copying|copyright|notice)/i.test(name))
    .map((name) => Deno.readTextFileSync(`${localPath}/${name}`));
  if (texts.length > 0) return texts.join("\n");
  const { license, author } = JSON.parse(Deno.readTextFileSync(`${localPath}/package.json`));
  return `It has no licence file. It states ${license}, and its author as ${
    author?.name ?? author
  }.`;
}
