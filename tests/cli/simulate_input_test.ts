// `simulate` with input that is empty, wrong or not text, and with its output in JSON.
import assert from "node:assert/strict";
import { it } from "node:test";
import { inTerminal, KNOB, pipeline, without } from "../support.ts";

const SIMULATE = '"$@" simulate --listener-address none';

it("standard input may be empty, blank, wrong or unreadable, and each gets its answer", async () => {
  const cases = [
    [`${SIMULATE} </dev/null`, /^0 rotary-knob: note: .*nothing was played\n$/],
    [`echo | ${SIMULATE} - --json`, /^0 \{"done":1\}\n$/],
    [`printf 'R\\nspin\\n' | ${SIMULATE}`, /^2 .* s {2}R value 1 .*\ndone 1\n.*: line 2: .*"spin"/],
    [`${SIMULATE} <.`, /^2 rotary-knob: cannot read standard input: Is a directory/],
    [`${SIMULATE} R --json --knobs a,b --knob b`, /^0 \{"knob":"b","event":"R"/],
  ];
  await Promise.all(cases.map(async ([script, expected]) => {
    const { status, stdout, stderr } = await pipeline(script);
    assert.match(`${status} ${stdout}${stderr}`, expected);
  }));
});

it("at a terminal, a key that the knob cannot obey is a warning, and JSON has no status line", {
  skip: without("script"),
}, async () => {
  const flags = ["--listener-address", "none", "--sw-gpio-pin", "none", "--json"];
  await using terminal = inTerminal([...KNOB, "simulate", ...flags]);
  await terminal.printed(/q: quit/);
  await terminal.write(" \x1b[Cq");
  assert.equal(await terminal.ended(), 0);
  assert.match(terminal.stdout, /warning: .*button/);
  assert.match(terminal.stdout, /^\{"knob":"","event":"R"/m);
  assert.doesNotMatch(terminal.stdout, /Position|Tab/);
});
