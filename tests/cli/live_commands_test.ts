// The wiring of the commands that read GPIO lines, with synthetic lines. hil/ has a real kernel's.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { Process } from "../../tools/process.ts";
import { eventually, KNOB, ROOT, tempFile, values } from "../support.ts";

const LINES = `${ROOT}tests/cli/synthetic_lines.ts`;
const IMPORT_MAP = tempFile(JSON.stringify({
  imports: { [`${ROOT}src/gpio/live.ts`]: LINES, [`${ROOT}src/doctor/checks.ts`]: LINES },
}));
const TWO = {
  RENC_KNOBS: "a,b",
  RENC_B_CLK_GPIO_PIN: "5",
  RENC_B_DT_GPIO_PIN: "6",
  RENC_B_SW_GPIO_PIN: "none",
};

async function live(sketch, args, env) {
  const command = KNOB.toSpliced(2, 0, `--import-map=${IMPORT_MAP}`);
  await using program = new Process([...command, ...args], {
    env: { SKETCH: sketch, RENC_CONFIG: "none", RENC_LISTENER_ADDRESS: "none", ...env },
  });
  await program.ended();
  return program;
}

it("run is the default command, sends the events, logs them if asked, and frees the lines", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const address = `127.0.0.1:${listener.port}`;
  const [quiet, logging] = await Promise.all([
    live("baBA", []),
    live("baBA 50s", ["run", "--log-enabled", "--listener-address", address]),
  ]);
  assert.deepEqual([quiet.status, quiet.stdout], [0, ""]);
  assert.match(quiet.stderr, /^.*warning: opened alone\n.*warning: closed\n$/);
  const [first, ...events] = logging.stdout.split("\n");
  assert.equal(first, `reading GPIO 17,27,22, sending to ${address}`);
  assert.match(events.join(), /^R value 1 lapse 0 ms,C value 1 lapse \d+ ms,$/);
  await eventually(() => values(listener), "R1 C1");
});

it("run reads every knob or the chosen one, and names the one that fails", async () => {
  const [both, chosen, failing] = await Promise.all([
    live("baBA", ["--log-enabled"], TWO),
    live("baBA", ["--log-enabled", "--knob", "b"], TWO),
    live("baBA", [], { ...TWO, RENC_B_CHIP: "/gone" }),
  ]);
  assert.deepEqual(both.stdout.match(/^\w(?=: R value 1)/gm).sort(), ["a", "b"]);
  assert.match(both.stderr, /b: opened shared/);
  assert.match(chosen.stdout, /^b: reading GPIO 5,6, sending to nothing\nb: R value 1 .*\n$/);
  assert.match(`${failing.status} ${failing.stderr}`, /^1 [^]*rotary-knob: b: no chip\n$/);
});

it("record writes the knob's edges, the time twice a second, and its end", async () => {
  const [file, old] = [tempFile(), tempFile("old")];
  const [saved, piped, failed] = await Promise.all([
    live("b 700a", ["record", file, "--knob", "b"], TWO),
    live("b 700a", ["record", "-", "--knob", "b"], TWO),
    live("b", ["record", old, "--force", "--chip", "/gone"]),
  ]);
  assert.match(saved.stderr, /^recording GPIO 5,6; Ctrl-C ends it\n.*closed\n$/m);
  assert.equal(Deno.readTextFileSync(file), piped.stdout);
  const [header, body] = piped.stdout.split("$enddefinitions $end\n");
  assert.match(header, /rotary-knob record: GPIO 5,6 [^]* CLK [^]* DT \$end\n\$upscope/);
  assert.equal(
    body.replaceAll("\n", " "),
    "#0 1a 1b #5000 0b #455000 #705000 0a #1155000 #1655000 #2155000 #2655000 #2705000 ",
  );
  assert.deepEqual([failed.status, Deno.readTextFileSync(old)], [1, "old"]);
});

it("doctor lists its checks, asks for the detents, and judges what it then sees", async () => {
  const halves = (detents) => `${"400ba 400BA ".repeat(detents / 2)} 400s 80S`;
  const [ten, twelve, unmoved] = await Promise.all([
    live(halves(10), ["doctor"]),
    live(halves(12), ["doctor", "--detents", "12", "--json"]),
    live("400baBA ".repeat(10), ["doctor"]),
  ]);
  assert.match(ten.stderr, /^Turn the knob clockwise by exactly 10 detents/m);
  assert.match(ten.stdout, /^ok {5}line: It is free\. Go on\nEdges per detent {2}2\n/);
  assert.match(twelve.stderr, /exactly 12 detents/);
  const { settings, checks } = JSON.parse(twelve.stdout);
  assert.deepEqual([ten.status, settings[0], checks.length], [0, "RENC_EDGES_PER_DETENT=2", 1]);
  assert.match(unmoved.stdout, /^Problem: SW /m);
});
