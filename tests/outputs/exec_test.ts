import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { open } from "../../src/outputs/exec.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { Listener } from "../../tools/listener.ts";
import { toVcd } from "../../tools/vcd.ts";
import {
  eventually,
  freePort,
  knob,
  PATIENCE_MS,
  settingsOf,
  start,
  tempFile,
  values,
} from "../support.ts";

/**
 * Sends events such as `R1` all at once. Returns the lines that the command wrote to $0, and the
 * warnings. With `stopAfterLines`, the daemon stops once the command has written that many.
 */
async function ran(command, events, { stopAfterLines, graceMs, ...options } = {}) {
  const [file, warnings, stop] = [tempFile(""), [], new AbortController()];
  const lines = () => Deno.readTextFileSync(file).match(/.+/g) ?? [];
  const exec = command.replaceAll("$0", file);
  const settings = { ...settingsOf({ exec, execTimeoutMs: PATIENCE_MS, ...options }), name: "a;b" };
  const output = open(settings, { warn: (message) => warnings.push(message) }, graceMs);
  output.moveTo(10, settings);
  for (const text of events.split(" ")) {
    const turn = { R: 3, L: -3 }[text[0]] ?? 0;
    output.send({ knob: settings.name, event: text[0], value: +text.slice(1), lapse: 7, turn });
  }
  if (stopAfterLines) {
    await eventually(() => lines().length, stopAfterLines);
    stop.abort();
  }
  await output.close(stop.signal);
  return { lines: lines(), warnings };
}

const isAlive = (pid) => {
  const { stdout } = new Deno.Command("sh", { args: ["-c", `cat /proc/${pid}/stat`] }).outputSync();
  return /\) [^Z]/.test(new TextDecoder().decode(stdout));
};

it("the command gets its values in the environment", async () => {
  const command =
    'echo "$KNOB_EVENT $KNOB_VALUE $KNOB_TURN $KNOB_CHANGE $KNOB_LAPSE $KNOB_NAME" >>$0';
  assert.deepEqual(await ran(command, "L8"), { lines: ["L 8 -3 -2 7 a;b"], warnings: [] });
});

it("one runs at a time; turns in a row merge, and button events keep their order", async () => {
  const command =
    "mkdir $0.lock && sleep 0.02 && echo $KNOB_EVENT$KNOB_VALUE $KNOB_CHANGE >>$0; rmdir $0.lock";
  const { lines, warnings } = await ran(command, "R11 R12 R13 R14 L13 C13 C13 r13 r13 L12 L11");
  assert.deepEqual(lines, ["R11 1", "L13 2", "C13 0", "C13 0", "r13 0", "r13 0", "L11 -2"]);
  assert.deepEqual(warnings, []);
});

it("a command that fails gets a warning, and the next one runs", async () => {
  const { lines, warnings } = await ran("echo x >>$0; exit 3", "C1 C1");
  assert.deepEqual([lines.length, warnings[0]], [2, "the command failed with exit status 3"]);
});

it("a command that hangs is ended at its timeout, and the next one runs", async () => {
  const { warnings } = await ran("sleep 600", "C1 C1", { execTimeoutMs: 30 });
  assert.deepEqual(warnings, Array(2).fill("the command was ended after 30 ms"));
});

it("merged turns are summed, though the position stands at a limit", async () => {
  const { lines } = await ran("echo $KNOB_TURN $KNOB_CHANGE >>$0", "R10 R10 R10 R10 L10 C10");
  assert.deepEqual(lines, ["3 0", "6 0", "0 0"]);
});

it("the command gets SIGTERM first", async () => {
  const command =
    'trap "echo term >>$0; exit" TERM; echo $$ >>$0; while :; do sleep 1; done 2>/dev/null';
  const { lines } = await ran(command, "C1", { stopAfterLines: 1, graceMs: PATIENCE_MS });
  assert.deepEqual([lines[1], isAlive(lines[0])], ["term", false]);
});

it("processes that ignore SIGTERM are killed, also in another process group or session", async () => {
  const child = `sh -c 'trap "" TERM; echo $$ >>$0; exec sleep 600'`;
  const command =
    `(timeout 600 ${child} &); setsid ${child} & ${child} & trap "" TERM; echo $$ >>$0; wait`;
  const { lines } = await ran(command, "C1", { stopAfterLines: 4 });
  await eventually(() => lines.filter(isAlive), []);
});

it("its queue is bounded, and a stop does not wait for it", async () => {
  const events = Array(300).fill("C1").join(" ");
  const { warnings } = await ran("echo x >>$0; sleep 600", events, { stopAfterLines: 1 });
  assert.match(warnings[0], /being dropped/);
  assert.deepEqual([warnings.length, warnings.at(-1)], [
    300 - 257 + 1,
    "the command was ended at exit",
  ]);
});

it("a slow command delays no packet, and a replay waits for its last run", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const [file, gate] = [tempFile(toVcd(sketch("baBA".repeat(5)), "")), tempFile()];
  const exec =
    `until [ -e ${gate} ]; do sleep 0.02; done; echo ran $KNOB_VALUE $RENC_MQTT_PASSWORD`;
  const env = { RENC_LISTENER_PORT: `${listener.port}`, RENC_MQTT_PASSWORD: "secret" };
  await using replay = start([
    "replay",
    file,
    "--send",
    "--exec",
    exec,
    "--exec-timeout-ms",
    `${PATIENCE_MS}`,
  ], env);
  await eventually(() => values(listener), "R1 R2 R3 R4 R5");
  Deno.writeTextFileSync(gate, "");
  assert.equal(await replay.ended(), 0);
  assert.deepEqual(replay.stdout.match(/ran.*/g), ["ran 1", "ran 5"]);
});

it("with none as the listener no packet is sent, and without --send no command runs", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const args = ["replay", tempFile(toVcd(sketch("baBA"), "")), "--exec", "echo ran"];
  const env = { RENC_LISTENER_PORT: `${listener.port}`, RENC_LISTENER_ADDRESS: "none" };
  const [sent, dry] = await Promise.all([knob([...args, "--send"], env), knob(args, env)]);
  assert.deepEqual([/ran/.test(sent.stdout), sent.stderr, /ran/.test(dry.stdout)], [
    true,
    "",
    false,
  ]);
  assert.deepEqual(listener.heard, []);
});

it("listen runs it for events alone, and is then bound to loopback", async () => {
  await using sender = await Listener.open("127.0.0.1");
  const port = await freePort();
  const exec = "echo ran $KNOB_EVENT $KNOB_CHANGE";
  await using listen = start(["listen", "--listener-port", `${port}`, "--exec", exec]);
  await listen.printed(/listening on 127\.0\.0\.1:/);
  for (const event of "SLC") {
    sender.socket.send(encodePacket({ event, value: 5, lapse: 0 }), port, "127.0.0.1");
  }
  await listen.printed(/ran C/);
  assert.deepEqual(listen.stdout.match(/ran.*/g), ["ran L -1", "ran C 0"]);
});

it("under listen, a slow detent is one step, whatever its value and its sender", async () => {
  const port = await freePort();
  const flags = ["--listener-port", `${port}`, "--accel", "9", "--exec", "echo ran $KNOB_TURN"];
  await using listen = start(["listen", ...flags]);
  await listen.printed(/listening/);
  await using first = await Listener.open("127.0.0.1");
  await using second = await Listener.open("127.0.0.1");
  const packets = [[first, "R", 1, 0], [first, "R", 5, 900], [second, "R", 9, 0]];
  for (const [i, [sender, event, value, lapse]] of packets.entries()) {
    sender.socket.send(encodePacket({ event, value, lapse }), port, "127.0.0.1");
    await listen.printed(new RegExp(`(ran[^]*){${i + 1}}`));
  }
  assert.deepEqual(listen.stdout.match(/ran.*/g), ["ran 1", "ran 1", "ran 1"]);
});

it("a command gets no variable that can hold a password, shared or a knob's own", async () => {
  const secrets = {
    VOLUME: "mpd://hunter2@127.0.0.1:9",
    MPD: "mpd://hunter2@127.0.0.1:9",
    MQTT_PASSWORD: "hunter2",
    MQTT_URL: "mqtt://me:hunter2@127.0.0.1:9",
  };
  const env = Object.entries(secrets).flatMap((
    [name, value],
  ) => [[`RENC_${name}`, value], [`RENC_A_${name}`, value]]);
  const flags = "--send --knobs a --listener-address none --volume none --mqtt-url none --exec env";
  const file = tempFile(toVcd(sketch("baBA"), ""));
  const { stdout } = await knob(["replay", file, ...flags.split(" ")], {
    ...Object.fromEntries(env),
    RENC_STEP: "3",
  });
  assert.match(stdout, /^RENC_STEP=3$/m);
  assert.doesNotMatch(stdout, /hunter2/);
});
