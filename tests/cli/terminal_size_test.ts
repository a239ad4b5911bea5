import assert from "node:assert/strict";
import { it } from "node:test";
import { sizeOf } from "../../src/cli/terminal.ts";

it("a pipe has no size, and neither has a serial console that gives 0", (t) => {
  const sizes = [{ columns: 60, rows: 9 }, { columns: 0, rows: 0 }];
  t.mock.method(Deno, "consoleSize", () => sizes.shift());
  const seen = [true, true, false].map((is) => sizeOf({ isTerminal: () => is }));
  t.mock.restoreAll();
  assert.deepEqual(seen, [{ columns: 60, rows: 9 }, { columns: undefined, rows: undefined }, {}]);
});
