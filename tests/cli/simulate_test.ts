import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import {
  eventually,
  freePort,
  inTerminal,
  jsonLines,
  KNOB,
  knob,
  PATIENCE_MS,
  pipeline,
  ROOT,
  start,
  tempFile,
  values,
  without,
} from "../support.ts";
import { brief } from "../waveform/samples.ts";

const to = ({ port }) => ["--listener-address", `127.0.0.1:${port}`];
const NO_UDP = ["--listener-address", "none"];

it("a script sends its packets with exact lapses, and needs no FFI", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const deno = [
    Deno.execPath(),
    "run",
    "--unstable-net",
    "--allow-env",
    "--allow-net",
    "--deny-ffi",
  ];
  const args = [
    "simulate",
    "3R click",
    "2L",
    "--invert",
    "--edges-per-detent",
    "2",
    ...to(listener),
  ];
  await using program = new Process([...deno, `${ROOT}src/main.ts`, ...args]);
  assert.deepEqual([await program.ended(), program.stderr], [0, ""]);
  await eventually(
    () => brief(listener.heard).join(" "),
    "R1+0 R2+200 R3+200 C3+200 L2+280 L1+200",
  );
});

it("a script's last click is sent, although it first waits for a double click", async () => {
  const { stdout } = await knob([
    "simulate",
    "click",
    "--button-events",
    "click,double",
    ...NO_UDP,
  ]);
  assert.match(stdout, /^ +[\d.]+ s {2}K value 0 lapse 0 ms\n$/);
});

it("a wrong word gives exit status 2 before anything is sent", async () => {
  for (const [word, ...flags] of [["clik"], ["click", "--sw-gpio-pin", "none"]]) {
    const { status, stdout, stderr } = await knob(["simulate", `R ${word}`, ...flags, ...NO_UDP]);
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, new RegExp(`^rotary-knob: .*"${word}".*\n$`));
  }
});

it("a huge count starts at once, and a signal ends it with the position saved", async () => {
  const state = tempFile();
  await using program = start(["simulate", "1000000R", "--json", "--state-file", state, ...NO_UDP]);
  await program.printed(/"value":2/);
  await program.signal("SIGTERM");
  assert.equal(await program.ended(), 0);
  const { position } = JSON.parse(Deno.readTextFileSync(state));
  assert.equal(position, jsonLines(program.stdout).at(-1).value);
});

it("each line of input is answered with done, after its events", async () => {
  await using program = start(["simulate", "--button-events", "click,double,hold", ...NO_UDP]);
  const lines = ["", "2R", "click", "press"];
  for (const [i, line] of lines.entries()) {
    await program.write(`${line}\n`);
    await program.printed(new RegExp(`done ${i + 1}`));
  }
  // The hold comes while no line does.
  await program.printed(/H value/);
  await program.write("clik\n");
  assert.equal(await program.ended(), 2);
  assert.equal(
    program.stdout.match(/done \d|\w(?= value)/g).join(),
    "done 1,R,R,done 2,K,done 3,done 4,H",
  );
  assert.match(program.stderr, /^rotary-knob: line 5: unknown word "clik"/);
});

it("lines that are already waiting get exact lapses, and the end of the input ends it", async () => {
  const script = tempFile("R\r\n150ms\r\nR # a comment\r\n10/s\r\nL");
  const { status, stdout } = await pipeline(`"$@" simulate --json ${NO_UDP.join(" ")} <${script}`);
  const lines = jsonLines(stdout).map(({ done, event, lapse }) => done ?? `${event}+${lapse}`);
  assert.deepEqual([status, ...lines], [0, "R+0", 1, 2, "R+150", 3, 4, "L+100", 5]);
});

it("it answers status, get and set, and a lapse includes the time between two lines", async () => {
  const env = { RENC_CONTROL_PORT: `${await freePort()}`, RENC_STATUS_SOCKET: tempFile() };
  await using program = start(["simulate", "--json", ...NO_UDP], env);
  await program.write("R\n");
  await program.printed(/"done":1/);
  const since = performance.now();
  assert.equal((await knob(["set", "40", "--timeout-ms", `${PATIENCE_MS}`], env)).stdout, "40\n");
  assert.match((await knob(["status"], env)).stdout, /a simulated knob[^]*Position +40/);
  const waited = Math.floor(performance.now() - since);
  await program.write("0ms R\n");
  await program.printed(/"done":2/);
  const { value, lapse } = jsonLines(program.stdout).at(-2);
  assert.equal(value, 41);
  assert.ok(lapse >= waited, `${lapse} ms is less than ${waited} ms`);
});

/** `simulate` in a real terminal. Afterwards, the shell prints the exit status and the modes. */
async function inTmux(...flags) {
  const [socket, pidFile] = [tempFile(), tempFile()];
  const tmux = (...args) => run("tmux", "-S", socket, "-f", "/dev/null", ...args);
  const script = `before=$(stty -g); sh -c 'echo $$ >${pidFile}; exec "$@"' - "$@"; status=$?
    [ "$before" = "$(stty -g)" ] && echo "exit $status, restored"; read`;
  await tmux("new-session", "-d", "bash", "-c", script, "-", ...KNOB, "simulate", ...flags);
  const screen = () => tmux("capture-pane", "-p");
  return {
    screen,
    shows: (text) =>
      eventually(async () => (await screen()).includes(text) || await screen(), true),
    type: (...keys) => tmux("send-keys", ...keys),
    signal: (name) => Deno.kill(Number(Deno.readTextFileSync(pidFile)), name),
    [Symbol.asyncDispose]: () => tmux("kill-server"),
  };
}

it("keys work the knob at a terminal", { skip: without("tmux") }, async () => {
  await using listener = await Listener.open("127.0.0.1");
  const flags = ["--button-events", "press,release", "--pressed-turns", "apart", "--initial", "5"];
  await using terminal = await inTmux(...flags, ...to(listener));
  await terminal.shows("q: quit\nPosition 5, button up");
  await terminal.type("Right", "Up", "Left", "Home", "Space", "p");
  await terminal.shows("Position 6, button down");
  await terminal.type("Down", "p", "q");
  await terminal.shows("Position 6, button up\nexit 0, restored");
  assert.match(await terminal.screen(), /R value 7 lapse \d+ ms\n/);
  await eventually(() => values(listener), "R6 R7 L6 C6 U6 C6 l6 U6");
});

it(
  "Ctrl-C and SIGTERM restore the terminal, even in a hold",
  { skip: without("tmux") },
  async () => {
    for (const stop of [(one) => one.type("C-c"), (one) => one.signal("SIGTERM")]) {
      await using terminal = await inTmux("--hold-ms", "3600000", ...NO_UDP);
      await terminal.shows("Position 0");
      await terminal.type("h");
      await terminal.shows("button down");
      await stop(terminal);
      await terminal.shows("exit 0, restored");
    }
  },
);

const TWO_KNOBS = {
  RENC_LISTENER_ADDRESS: "none",
  RENC_KNOBS: "left,right",
  RENC_RIGHT_CLK_GPIO_PIN: "5",
  RENC_RIGHT_DT_GPIO_PIN: "6",
  RENC_RIGHT_SW_GPIO_PIN: "none",
  RENC_RIGHT_STEP: "10",
};

it("NAME: chooses a knob, and the hand takes its pauses and its speed along", async () => {
  const { stdout } = await knob(["simulate", "R 50ms RIGHT: 100/s 2R left: L"], TWO_KNOBS);
  assert.deepEqual(stdout.match(/\w+: .*/g), [
    "left: R value 1 lapse 0 ms",
    "right: R value 10 lapse 0 ms",
    "right: R value 20 lapse 10 ms",
    "left: L value 0 lapse 260 ms",
  ]);
});

it("a wrong knob, or a move that the chosen knob cannot make, sends nothing", async () => {
  for (
    const [args, error] of [
      [["R middle: R"], /no knob "middle" here; use left: or right:/],
      [["click right: click"], /right: "click" needs a button/],
      [["left: R", "--knob", "right"], /no knob "left" here; use right:/],
    ]
  ) {
    const { status, stdout, stderr } = await knob(["simulate", ...args], TWO_KNOBS);
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, error);
  }
});

it("settings that run refuses get a warning, and the exit code stays", async () => {
  const env = { ...TWO_KNOBS, RENC_RIGHT_CLK_GPIO_PIN: "17" };
  const { status, stdout, stderr } = await knob(["simulate", "R", "--knob", "right"], env);
  assert.deepEqual([status, stdout.match(/s {2}(.*)/)[1]], [0, "R value 10 lapse 0 ms"]);
  assert.match(stderr, /`run` would refuse these settings: .*same pin, GPIO 17/);
});

it("Tab goes to the next knob, and round again", { skip: without("script") }, async () => {
  await using terminal = inTerminal([...KNOB, "simulate"], { env: TWO_KNOBS });
  await terminal.printed(/Tab: go to the next of left, right[^]*left: Position 0/);
  await terminal.write("\t");
  await terminal.printed(/right: Position 0/);
  await terminal.write("\x1b[C\t\x1b[Dq");
  assert.equal(await terminal.ended(), 0);
  assert.match(terminal.stdout, /right: R value 10[^]*left: L value -1/);
});
