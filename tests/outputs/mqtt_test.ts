import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { open } from "../../src/outputs/mqtt/open.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { Listener } from "../../tools/listener.ts";
import { sleep } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { toVcd } from "../../tools/vcd.ts";
import {
  eventually,
  freePort,
  knob,
  liveKnob,
  settingsOf,
  start,
  tempFile,
  without,
} from "../support.ts";
import {
  freeTcpPort,
  needsBroker,
  publish,
  startBroker,
  startBrokerWithLogin,
  subscribe,
} from "./broker.ts";

const SHORT = tempFile(toVcd(sketch("baBA baBA s 30S"), ""));
const ENDLESS = tempFile(toVcd(sketch("baBA 3600000b"), ""));
const sending = (
  file,
  url,
  ...flags
) => ["replay", file, "--send", "--listener-address", "none", "--mqtt-url", url, ...flags];

/** The output in this process, with the warnings that it has given. */
async function openOn(port, values = {}) {
  const warnings = [];
  const settings = settingsOf({ mqttUrl: `mqtt://127.0.0.1:${port}`, mqttTopic: "k", ...values });
  const output = await open(settings, { warn: (text) => warnings.push(text) });
  return { ...output, warnings, [Symbol.asyncDispose]: () => output.close(AbortSignal.abort()) };
}

it("a broker that shuts down is not taken for another program", needsBroker, async () => {
  const port = freeTcpPort();
  await using broker = await startBroker(port);
  await using mqtt = await openOn(port);
  // The answer also shows that the knob's subscription is in place.
  assert.deepEqual(await mqtt.state(), { ok: true });
  await broker.signal("SIGTERM");
  await eventually(() => mqtt.warnings.join(), /not connected/);
  assert.doesNotMatch(mqtt.warnings.join(), /another program/);
});

it("status sees at once that the broker has come, hangs, or has gone", needsBroker, async () => {
  const port = freeTcpPort();
  await using mqtt = await openOn(port);
  assert.deepEqual(await mqtt.state(), { ok: false });
  await using broker = await startBroker(port);
  assert.deepEqual(await Promise.all([mqtt.state(), mqtt.state()]), [{ ok: true }, { ok: true }]);
  await broker.signal("SIGSTOP");
  await eventually(() => run("cat", `/proc/${broker.pid}/stat`), /\) T /);
  // The connection is still open, so an answer that did not ask the broker would be "ok".
  const asked = mqtt.state();
  await broker.signal("SIGKILL");
  assert.deepEqual(await asked, { ok: false });
});

it(
  "a replay's events and position all arrive, between online and offline",
  needsBroker,
  async () => {
    const port = freeTcpPort();
    await using _ = await startBroker(port);
    await using heard = await subscribe(port);
    const { status, stderr } = await knob(
      sending(SHORT, `mqtt://localhost:${port}`, "--mqtt-topic", "k/"),
    );
    assert.deepEqual([status, stderr], [0, ""]);
    await heard.printed(/offline/);
    assert.deepEqual(heard.on("k/event"), [
      '0 {"knob":"","event":"R","value":1,"lapse":0,"turn":1}',
      '0 {"knob":"","event":"R","value":2,"lapse":20,"turn":1}',
      '0 {"knob":"","event":"C","value":2,"lapse":5,"turn":0}',
    ]);
    assert.equal(heard.on("k/position").at(-1), "1 2");
    assert.deepEqual(heard.on("k/availability"), ["1 online", "1 offline"]);
  },
);

it(
  "the default topic is the same at each start, and differs for each knob",
  needsBroker,
  async () => {
    const port = freeTcpPort();
    await using _ = await startBroker(port);
    await using heard = await subscribe(port);
    const args = sending(SHORT, `mqtt://127.0.0.1:${port}`);
    await Promise.all([knob(args).then(() => knob(args)), knob([...args, "--knobs", "Bass"])]);
    await heard.printed(/(offline[^]*){3}/);
    const topics = heard.stdout.match(/\S+(?=\/availability offline)/g).sort();
    assert.match(topics.join(), /^(rotary-knob\/\w{10})\/bass,\1\/gpio17,\1\/gpio17$/);
  },
);

it(
  "set works only if asked for, and never from a retained or malformed message",
  needsBroker,
  async () => {
    const port = freeTcpPort();
    await using _ = await startBroker(port);
    await using heard = await subscribe(port);
    await publish(port, "k/set", "70", "-r");
    const url = `mqtt://127.0.0.1:${port}`;
    await using deaf = start(sending(ENDLESS, url, "--mqtt-topic", "deaf"));
    await using daemon = start(
      sending(ENDLESS, url, "--mqtt-topic", "k", "--mqtt-set", "--max", "99"),
    );
    await heard.printed(/k\/position 1/);
    await heard.printed(/deaf\/position 1/);
    await publish(port, "deaf/set", "5");
    await publish(port, "k/set", "71", "-r");
    for (const text of ["", "1.5", "0x10", "1e1", "4294967297", "-7", "500"]) {
      await publish(
        port,
        "k/set",
        text,
      );
    }
    await heard.printed(/k\/position 99/);
    assert.deepEqual(heard.on("k/position").slice(-3), ["1 1", "1 -7", "1 99"]);

    await daemon.signal("SIGKILL");
    await deaf.signal("SIGTERM");
    assert.equal(await deaf.ended(), 0);
    await heard.printed(/(offline[^]*){2}/);
    assert.deepEqual([heard.on("k/availability").at(-1), heard.on("deaf/position").at(-1)], [
      "1 offline",
      "1 1",
    ]);
  },
);

it("after an outage it publishes the position again, but no stale press", needsBroker, async () => {
  const [port, udp] = [freeTcpPort(), await freePort()];
  await using sender = await Listener.open("127.0.0.1");
  const flags = ["--mqtt-url", `mqtt://127.0.0.1:${port}`, "--mqtt-topic", "k"];
  await using listen = start([
    "listen",
    "--bind",
    "127.0.0.1",
    "--listener-port",
    `${udp}`,
    ...flags,
  ]);
  await listen.printed(/listening/);
  await listen.printed(/warning: MQTT broker/);
  const send = (event, value) =>
    sender.socket.send(encodePacket({ event, value, lapse: 0 }), udp, "127.0.0.1");
  // First absent at the start, and then restarted.
  for (const value of [4, 5]) {
    send("C", value);
    await listen.printed(new RegExp(`C value ${value}`));
    // Stopped, so that the subscriber is there first and would see a stale press.
    await listen.signal("SIGSTOP");
    await using _ = await startBroker(port);
    await using heard = await subscribe(port);
    await listen.signal("SIGCONT");
    await heard.printed(new RegExp(`k/position ${value}`));
    send("U", value);
    await heard.printed(/"U"/);
    assert.equal(heard.on("k/event").length, 1);
  }
  assert.ok(listen.stderr.split("\n").length < 7, listen.stderr);
});

it(
  "a refused password is named but never shown, and is read again from its file",
  needsBroker,
  async () => {
    const [anonymous, locked, file] = [freeTcpPort(), freeTcpPort(), tempFile("wrong-one\n")];
    await using _ = await startBrokerWithLogin(anonymous, locked, "r@ght one");
    await using heard = await subscribe(anonymous);
    const flags = ["--mqtt-username", "pi", "--mqtt-password-file", file, "--mqtt-topic", "file"];
    await using daemon = start(sending(ENDLESS, `mqtt://127.0.0.1:${locked}`, ...flags));
    await daemon.printed(/check the user name and the password/);
    const refused = await knob(sending(SHORT, `mqtt://127.0.0.1:${locked}`, ...flags), {
      DEBUG: "*",
    });
    assert.deepEqual([refused.status, /wrong-one/.test(refused.stderr)], [1, false]);
    Deno.writeTextFileSync(file, "r@ght one\r\n");
    await knob(
      sending(SHORT, `mqtt://pi:r%40ght%20one@127.0.0.1:${locked}`, "--mqtt-topic", "url"),
    );
    await heard.printed(/url\/position 2/);
    await heard.printed(/file\/position 1/);
    assert.doesNotMatch(daemon.stdout + daemon.stderr, /wrong-one|ght one/);
  },
);

it(
  "a broker that stops reading loses events, with a warning",
  needsBroker,
  async () => {
    const port = freeTcpPort();
    await using broker = await startBroker(port);
    // A long topic fills the kernel's buffers after fewer events.
    await using mqtt = await openOn(port, { mqttTopic: "k".repeat(200) });
    const { warnings } = mqtt;
    assert.deepEqual(await mqtt.state(), { ok: true });
    await broker.signal("SIGSTOP");
    for (let value = 0; warnings.length === 0 && value < 1e6; await sleep(0)) {
      for (let i = 0; i < 1000; i++) {
        mqtt.send({ knob: "", event: "R", value: ++value, lapse: 0, turn: 1, madeAt: 0 });
      }
    }
    assert.match(warnings[0], /reads too slowly/);
    assert.deepEqual(await mqtt.state(), { ok: false });
    await broker.signal("SIGCONT");
    await eventually(mqtt.state, { ok: true });
  },
);

it("no error repeats a password", async () => {
  const mistakes = [
    ["--mqtt-url", "mqtt://pi:hunter2/x@localhost"],
    ["--mqtt-url", "http://pi:hunter2@localhost"],
    ["mqtt://pi:hunter2@localhost"],
    ["--mqtt-pasword", "hunter2"],
    ["--mqtt-url", "mqtt://localhost", "--mqtt-password", "hunter2"],
  ];
  for (const { status, stderr } of await Promise.all(mistakes.map((args) => knob(args)))) {
    assert.deepEqual([status, stderr.includes("hunter2")], [2, false], stderr);
  }
});

it("TLS is verified, with a private CA if one is named", {
  skip: needsBroker.skip || without("openssl"),
}, async () => {
  const [anonymous, secure, at] = [freeTcpPort(), freeTcpPort(), tempFile()];
  const request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1";
  await run(
    "sh",
    "-ec",
    `exec 2>/dev/null
    ${request} -subj /CN=ca -keyout $0.ca.key -out $0.ca
    ${request} -subj /CN=localhost -keyout $0.key -out $0.crt -CA $0.ca -CAkey $0.ca.key \\
      -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE`,
    at,
  );
  const listener = (port) =>
    `listener ${port} 127.0.0.1\nallow_anonymous true\ncertfile ${at}.crt\nkeyfile ${at}.key\n`;
  const strict = freeTcpPort();
  await using _ = await startBroker(
    anonymous,
    `${listener(secure)}${listener(strict)}cafile ${at}.ca\nrequire_certificate true\n`,
  );
  await using heard = await subscribe(anonymous);
  const to = (host, topic, ...flags) =>
    knob(sending(SHORT, `mqtts://${host}:${secure}`, "--mqtt-topic", topic, ...flags));
  const [trusted, ...refused] = await Promise.all([
    to("localhost", "trusted", "--mqtt-ca", `${at}.ca`),
    to("localhost", "refused"),
    to("127.0.0.1", "refused", "--mqtt-ca", `${at}.ca`),
  ]);
  assert.equal(trusted.stderr, "");
  await heard.printed(/trusted\/position 2/);
  for (const { stderr } of refused) assert.match(stderr, /check the host name.*--mqtt-ca/);
  assert.doesNotMatch(heard.stdout, /refused/);

  const { stderr } = await knob(
    sending(SHORT, `mqtts://localhost:${strict}`, "--mqtt-ca", `${at}.ca`),
  );
  assert.match(stderr, /client certificate/);
  assert.doesNotMatch(stderr, /--mqtt-ca/);
});

it("a certificate that is not valid today is blamed on its dates and the clock", {
  skip: needsBroker.skip || without("openssl"),
}, async () => {
  const dates = { "is not valid yet": [2090, 2091], "has expired": [2001, 2002] };
  for (const [cause, [from, to]] of Object.entries(dates)) {
    const [port, at] = [freeTcpPort(), tempFile()];
    const key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    // Before OpenSSL 3.4, only `openssl ca` can set both dates.
    const config = `[ca]\ndefault_ca=c\n[c]\ndatabase=index\nnew_certs_dir=.\nrand_serial=yes
      default_md=sha256\npolicy=p\ncopy_extensions=copy\n[p]\ncommonName=supplied`;
    await run(
      "sh",
      "-ec",
      `exec 2>/dev/null; mkdir $0; cd $0; touch index
      openssl req -x509 ${key} -days 1 -subj /CN=ca -keyout ca.key -out ca
      openssl req ${key} -subj /CN=localhost -addext subjectAltName=DNS:localhost -keyout key -out csr
      openssl ca -batch -config $1 -cert ca -keyfile ca.key -in csr -out crt \\
        -startdate ${from}0101000000Z -enddate ${to}0101000000Z`,
      at,
      tempFile(config),
    );
    await using _ = await startBroker(port, `certfile ${at}/crt\nkeyfile ${at}/key\n`);
    const { stderr } = await knob(
      sending(SHORT, `mqtts://localhost:${port}`, "--mqtt-ca", `${at}/ca`),
    );
    assert.match(stderr, new RegExp(`certificate ${cause}.*clock`));
    assert.doesNotMatch(stderr, /host name|--mqtt-ca/);
  }
});

it("discovery announces one device, with what the knob has", needsBroker, async () => {
  const port = freeTcpPort();
  await using _ = await startBroker(port);
  async function announced(...flags) {
    await knob(sending(SHORT, `mqtt://127.0.0.1:${port}`, "--mqtt-discovery", ...flags));
    await using heard = await subscribe(port);
    await publish(port, "end", "1");
    await heard.printed(/ end /);
    const configs = heard.stdout.matchAll(/^1 homeassistant\/(\w+)\/\w+\/(\w+)\/config (.*)/gm);
    return [...configs].map(([, kind, name, json]) => ({
      is: `${kind} ${name}`,
      ...JSON.parse(json),
    }))
      .sort((a, b) => a.is.localeCompare(b.is));
  }
  const kinds = (entities) => entities.map(({ is }) => is).join();
  const all = await announced("--button-events", "click,hold");
  assert.equal(kinds(all), "event button,event turn,sensor position");
  assert.deepEqual(all[0].event_types, ["hold", "click"]);
  for (const { device } of all) assert.deepEqual(device, all[0].device);
  assert.equal(new Set(all.map(({ unique_id }) => unique_id)).size, 3);

  const range = ["--mqtt-set", "--min", "0", "--max", "50"];
  const noButton = await announced(...range, "--sw-gpio-pin", "none");
  assert.equal(kinds(noButton), "event turn,number position");
  assert.match(noButton[1].command_topic, /gpio17\/set$/);
  assert.deepEqual([noButton[1].min, noButton[1].max], [0, 50]);

  // Its first pin, and so its topic, is now another.
  const onlyButton = await announced("--clk-gpio-pin", "none", "--dt-gpio-pin", "none");
  assert.equal(kinds(onlyButton), "event button,sensor position");
  assert.match(onlyButton[0].state_topic, /gpio22\/event$/);
});

it("a replay on a daemon's topic leaves it connected and online", needsBroker, async () => {
  const port = freeTcpPort();
  await using broker = await startBroker(port);
  await using heard = await subscribe(port);
  const url = `mqtt://127.0.0.1:${port}`;
  await using daemon = start(sending(ENDLESS, url, "--mqtt-topic", "k", "--initial", "40"));
  await heard.printed(/k\/position 41/);
  await knob(sending(SHORT, url, "--mqtt-topic", "k"));
  await heard.printed(/offline\n.* online\n.*position 41\n$/);
  await daemon.printed(/another program.* has used the topic k/);
  assert.doesNotMatch(daemon.stderr + broker.stderr, /not connected|already connected/);
});

it("an interval merges turns, and keeps the button's place and the last", needsBroker, async () => {
  const port = freeTcpPort();
  await using _ = await startBroker(port);
  await using heard = await subscribe(port);
  const flags = ["--mqtt-url", `mqtt://127.0.0.1:${port}`, "--mqtt-topic", "k", "--max", "2"];
  const env = { RENC_LISTENER_ADDRESS: "none", RENC_MQTT_INTERVAL_MS: "60000" };
  await using daemon = await liveKnob(flags, env);
  await heard.printed(/online/);
  await daemon.play(`baBA s 30S 30${"baBA".repeat(4)} s 30S 30abAB abAB`);
  await daemon.printed(/L value 0/);
  await heard.printed(/"C"/);
  const events = () =>
    heard.on("k/event").map((line) => JSON.parse(line.slice(2)))
      .map(({ event, turn }) => event + turn).join(" ");
  assert.equal(events(), "R1 C0");
  await daemon.signal("SIGTERM");
  await heard.printed(/offline/);
  assert.deepEqual([events(), heard.on("k/position").at(-1)], ["R1 C0 R4 C0 L-2", "1 0"]);
});

it(
  "turns that wait for an interval are dropped with an outage, as are those made during it",
  needsBroker,
  async () => {
    const port = freeTcpPort();
    const flags = ["--mqtt-url", `mqtt://127.0.0.1:${port}`, "--mqtt-topic", "k"];
    await using first = await startBroker(port);
    await using before = await subscribe(port);
    await using daemon = await liveKnob(flags, {
      RENC_LISTENER_ADDRESS: "none",
      RENC_MQTT_INTERVAL_MS: "60000",
    });
    await before.printed(/online/);
    await daemon.play("baBA baBA");
    await daemon.printed(/value 2/);
    await first.signal("SIGTERM");
    await daemon.printed(/not connected/);
    await daemon.play("baBA baBA");
    await daemon.printed(/value 4/);
    await using _ = await startBroker(port);
    await using heard = await subscribe(port);
    await heard.printed(/position 4/);
    await daemon.signal("SIGTERM");
    await heard.printed(/offline/);
    assert.deepEqual(heard.on("k/event"), []);
  },
);
