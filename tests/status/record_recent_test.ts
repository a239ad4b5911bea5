// `record --recent`, against daemons that run.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { eventually, freePort, jsonLines, knob, start, tempFile, values } from "../support.ts";
import { running } from "./daemon.ts";

const recent = (socket, ...more) =>
  knob(["record", "--recent", "--status-socket", socket, ...more]);

it("the command that it prints replays the events that were sent, and the daemon goes on", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const settings = "--invert --step 5 --initial -7 --button-events press,release --knobs bass";
  await using daemon = await running([
    "--listener-port",
    `${listener.port}`,
    ...settings.split(" "),
  ]);
  const file = tempFile();
  assert.match((await recent(daemon.path, file)).stderr, /has not moved/);
  await daemon.play("baBA baBA 100s 80S 100abAB");
  await eventually(() => values(listener), "L-12 L-17 C-17 U-17 R-12");

  const { status, stderr } = await recent(daemon.path, file, "--knob", "bass");
  assert.equal(status, 0, stderr);
  assert.match(stderr, /Saved 14 edges/);
  const plot = tempFile();
  const words = stderr.match(/rotary-knob (replay .*)/)[1].replace("knob.svg", plot).split(" ");
  const replayed = jsonLines((await knob([...words, "--json"])).stdout);
  const packets = (events) => events.map(({ event, value, lapse }) => [event, value, lapse]);
  assert.deepEqual(packets(replayed), packets(listener.heard));
  assert.match(Deno.readTextFileSync(plot), /<svg/);
  assert.equal((await knob(["doctor", file, "--config", "none"])).status, 0);

  assert.match((await recent(daemon.path, file)).stderr, /exists.*--force/);
  assert.equal((await recent(daemon.path, "-", "--knob", "treble")).status, 2);
  await daemon.play("abAB");
  await eventually(() => listener.heard.length, 6);
});

it("with no daemon, or one that has no knob, it says so and writes no file", async () => {
  const [socket, file] = [tempFile(), tempFile()];
  assert.match((await recent(socket, file)).stderr, /no daemon is running/);
  const port = `${await freePort()}`;
  await using listen = start(
    ["listen", "--bind", "127.0.0.1", "--listener-port", port, "--status-socket", socket],
  );
  await listen.printed(/listening/);
  assert.match((await recent(socket, file)).stderr, /reads no knob/);
  assert.throws(() => Deno.statSync(file));
});
