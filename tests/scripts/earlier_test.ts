import assert from "node:assert/strict";
import { it } from "node:test";
import { withoutCommit } from "../../tools/earlier.ts";
import { run } from "../../tools/script.ts";
import { tempFile, without } from "../support.ts";

it(
  "a test that needs history is skipped only where it is missing",
  { skip: without("git") },
  async () => {
    const folder = tempFile();
    const script = `git init -q "$0/full"; cd "$0/full"; mkdir archive
    for n in 1 2; do git -c user.name=test -c user.email=test@localhost commit -qm $n --allow-empty; done
    git clone -q --depth 1 "file://$PWD" ../shallow; git rev-parse HEAD~`;
    const first = (await run("sh", "-ec", script, folder)).trim();
    assert.equal(withoutCommit(first, `${folder}/full/`), false);
    assert.equal(withoutCommit("HEAD", `${folder}/shallow/`), false);
    for (const copy of ["shallow/", "full/archive/"]) {
      assert.match(withoutCommit(first, `${folder}/${copy}`), /full git clone \(.+\)$/, copy);
    }
  },
);
