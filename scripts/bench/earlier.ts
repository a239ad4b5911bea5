import { ROOT, run } from "../../tools/script.ts";

/** Makes `folder`, with the project's files as they were at `commit`. */
export async function checkOut(commit: string, folder: string): Promise<void> {
  const script = 'mkdir -p "$2"; git -C "$0" archive "$1" | tar -xC "$2"';
  await run("bash", "-eo", "pipefail", "-c", script, ROOT, commit, folder);
}
