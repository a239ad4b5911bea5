// Other people's recordings, which stay outside the project. Without them, tests are skipped.
import { ROOT } from "./support.ts";

export const RECORDINGS = Deno.env.get("KNOB_RECORDINGS") ?? `${ROOT}../shared/recordings`;

export const rows = await Deno.readTextFile(`${RECORDINGS}/expected.json`).then(
  JSON.parse,
  () => [],
);
export const needsRecordings = { skip: rows.length === 0 && `${RECORDINGS} is absent` };
