import assert from "node:assert/strict";
import { it } from "node:test";
import { loginOf } from "../../src/outputs/mqtt/broker.ts";
import { topicsToRemove } from "../../src/outputs/mqtt/discovery.ts";
import { OUTPUTS, outputsOf } from "../../src/outputs/table.ts";
import { flagOf } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";
import { freePort, settingsOf, start, tempFile } from "../support.ts";

const ON = {
  volume: "mpd://hunter2@127.0.0.1:9",
  keys: "R=A",
  mqttUrl: "mqtt://me:hunter2@127.0.0.1:9",
  exec: "true",
  player: "C=toggle",
  webPort: 8080,
};

it("each row is turned on by its own setting alone, and its label has no password", () => {
  for (const row of OUTPUTS.slice(1)) {
    const settings = settingsOf({ listenerAddress: "none", [row.key]: ON[row.key] });
    assert.deepEqual(outputsOf(settings), [row]);
    assert.doesNotMatch(row.label(settings), /hunter2/);
  }
});

it("every setting with a password or a URL is marked as secret", () => {
  for (const [key, { kind, isSecret }] of Object.entries(SETTINGS)) {
    if (kind.isUrl || /password/i.test(key)) assert.ok(isSecret, key);
  }
});

it("only UDP and MQTT leave listen open to the network", async () => {
  assert.deepEqual(OUTPUTS.filter((row) => !row.actsHere).map((row) => row.name), ["udp", "mqtt"]);
  await using listen = start([
    "listen",
    "--listener-port",
    `${await freePort()}`,
    flagOf("volume"),
    ON.volume,
  ]);
  await listen.printed(/listening on 127\.0\.0\.1:/);
});

it("a password's file wins over its setting, and that over the URL", async () => {
  const password = async (more) =>
    (await loginOf(settingsOf({ mqttUrl: ON.mqttUrl, ...more }))).password;
  assert.equal(await password({}), "hunter2");
  assert.equal(await password({ mqttPassword: "a" }), "a");
  assert.equal(await password({ mqttPassword: "a", mqttPasswordFile: tempFile("b\n") }), "b");
});

it("of the knobs that are offline, only those with no name leave Home Assistant", async () => {
  const removed = async (knob) =>
    (await topicsToRemove(`rotary-knob/x/${knob}`, settingsOf())).length;
  assert.deepEqual(
    await Promise.all(["gpio5", "bass", "gpio5a", "my-gpio5", "port8001"].map(removed)),
    [4, 0, 0, 0, 0],
  );
});
