import assert from "node:assert/strict";
import { it } from "node:test";
import { checkOut, withoutCommit } from "../../tools/earlier.ts";
import { mpdOf } from "../../src/settings/table.ts";
import { fc, tempFile } from "../support.ts";
import { read, validFile } from "./files.ts";

const needsHistory = { skip: withoutCommit("db8edab") };

it("a valid file is read as release 0.2 read it", needsHistory, async () => {
  const folder = tempFile();
  await checkOut("db8edab", folder);
  const { fileAt } = await import(`file://${folder}/src/cli/config.ts`);
  const { readKnobs } = await import(`file://${folder}/src/cli/knobs.ts`);
  await fc.assert(
    fc.property(validFile, ({ text }) => {
      const [earlier] = readKnobs(new Map(), {}, fileAt("F", text));
      const now = read(text);
      // That release kept MPD's address in the volume itself.
      if (now.volume?.kind === "mpd") {
        const { at, password } = mpdOf(now.volume);
        now.volume = { kind: "mpd", ...at, password };
      }
      for (const key of Object.keys(earlier)) {
        // JSON leaves out the fields that are undefined.
        assert.equal(JSON.stringify(now[key]), JSON.stringify(earlier[key]), key);
      }
    }),
    { numRuns: 500 },
  );
});
