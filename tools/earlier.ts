import { DeviceError } from "../src/errors.ts";
import { inTempFolder, ROOT, run } from "./script.ts";

/**
 * Why `commit` cannot be read, or `false` if it can. It is missing from a shallow clone and from an
 * unpacked archive, and git refuses to read a clone that belongs to another user.
 */
export function withoutCommit(commit: string, root = ROOT): string | false {
  // The ceiling keeps git from using a repository that merely surrounds an unpacked archive.
  const script = 'cd "$0" && GIT_CEILING_DIRECTORIES="${PWD%/*}" git cat-file -e "$1^{commit}"';
  const { success, stderr } = new Deno.Command("sh", { args: ["-c", script, root, commit] })
    .outputSync();
  const [cause] = new TextDecoder().decode(stderr).split("\n");
  return !success && `it needs ${commit} from the history of your own full git clone (${cause})`;
}

/** Creates `folder`, and fills it with the project's files as they were at `commit`. */
export async function checkOut(commit: string, folder: string): Promise<void> {
  const missing = withoutCommit(commit);
  if (missing) throw new DeviceError(`cannot build an earlier version: ${missing}`);
  const script = 'mkdir -p "$2"; git -C "$0" archive "$1" | tar -xC "$2"';
  await run("bash", "-eo", "pipefail", "-c", script, ROOT, commit, folder);
}

/** The last commit of each version from which the package must upgrade. */
export const RELEASES = { "0.1": "262e1c2", "0.2": "db8edab" };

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
