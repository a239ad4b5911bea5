import { inTempFolder, ROOT, run } from "./script.ts";

/** Creates `folder`, and fills it with the project's files as they were at `commit`. */
export async function checkOut(commit: string, folder: string): Promise<void> {
  const script = 'mkdir -p "$2"; git -C "$0" archive "$1" | tar -xC "$2"';
  await run("bash", "-eo", "pipefail", "-c", script, ROOT, commit, folder);
}

/** The last commit of each version from which the package must upgrade. */
const RELEASES = { "0.1": "262e1c2", "0.2": "db8edab" };

export function buildEarlierPackage(
  version: keyof typeof RELEASES,
  target: string,
  output: string,
): Promise<void> {
  return inTempFolder(async (folder) => {
    await checkOut(RELEASES[version], folder);
    const task = ["task", "--quiet", "--config", `${folder}/deno.json`, "deb"];
    await run(Deno.execPath(), ...task, "--target", target, "--output", output);
  });
}
