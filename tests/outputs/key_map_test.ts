// The setting --keys. The virtual bench reads the device itself with evtest.
import assert from "node:assert/strict";
import { it } from "node:test";
import { keyMapOf } from "../../src/outputs/key_map.ts";
import { KEY_CODES } from "../../src/system/key_codes.ts";
import { knob } from "../support.ts";

/** `type:code:value` for each event, and `|` for each report. */
const strokeOf = (entry) =>
  [...keyMapOf([entry]).values()][0].map((event) => event[0] ? event.join(":") : "|").join(" ");

it("a key goes down and up, and a combination comes up in reverse", () => {
  assert.equal(strokeOf("R=VolumeUp"), "1:115:1 | 1:115:0 |");
  assert.equal(strokeOf("L = shift + KEY_TAB"), "1:42:1 | 1:15:1 | 1:15:0 | 1:42:0 |");
  assert.equal(strokeOf("r=CTRL+WHEELDOWN"), "1:29:1 | 2:8:-1 | 1:29:0 |");
});

it("r and l are letters of their own, and others may be in either case", () => {
  assert.deepEqual([...keyMapOf(["R=A", "r=B", "c=1"]).keys()], ["R", "r", "C"]);
});

it("a wrong entry is refused, with the nearest name", async () => {
  assert.throws(() => keyMapOf(["X=A"]), /LETTER=KEY/);
  assert.throws(() => keyMapOf(["VOLUMEUP"]), /LETTER=KEY/);
  assert.throws(() => keyMapOf(["R=A", "R=B"]), /gives R twice/);
  assert.throws(() => keyMapOf(["R=PGDOWN"]), /did you mean (PAGE)?DOWN\?/);
  for (const entry of ["R=A MPD_HOST=hunter2@host", "hunter2"]) {
    assert.throws(() => keyMapOf([entry]), ({ message }) => !/hunter2/i.test(message));
  }
  const { status, stderr } = await knob(["--keys", "R=VOLUMUP"]);
  assert.deepEqual([status, /key for R; did you mean VOLUMEUP\?/.test(stderr)], [2, true]);
});

const header = await Deno.readTextFile("/usr/include/linux/input-event-codes.h").catch(() => "");

it("the codes are the kernel's", { skip: !header && "linux-libc-dev is not installed" }, () => {
  const defined = [...header.matchAll(/#define KEY_(\w+)\s+(0x\w+|\d+)/g)]
    .filter(([, name]) => KEY_CODES.has(name));
  assert.ok(defined.length > 400);
  for (const [, name, code] of defined) assert.equal(KEY_CODES.get(name), Number(code), name);
});
