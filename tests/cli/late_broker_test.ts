// Events wait for the first connection to a broker only if no user is waiting for them.
import assert from "node:assert/strict";
import { it } from "node:test";
import { MAX_AGE_MS } from "../../src/outputs/output.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { sleep } from "../../tools/process.ts";
import { toVcd } from "../../tools/vcd.ts";
import { freeTcpPort, needsBroker, startBroker, subscribe } from "../outputs/broker.ts";
import { start, tempFile } from "../support.ts";

it(
  "a script and a file are recordings, and lines of input and a pipe are not",
  needsBroker,
  async () => {
    const port = freeTcpPort();
    await using broker = await startBroker(port);
    await using subscriber = await subscribe(port);
    await broker.signal("SIGSTOP");
    const vcd = toVcd(sketch("baBA 100s"), "");
    const flags = ["--listener-address", "none", "--mqtt-url", `mqtt://127.0.0.1:${port}`];
    const sending = (topic, ...words) => start([...words, ...flags, "--mqtt-topic", topic]);
    await using script = sending("script", "simulate", "R");
    await using file = sending("file", "replay", tempFile(vcd), "--send");
    await using lines = sending("lines", "simulate");
    await using pipe = sending("pipe", "replay", "-", "--send");
    await Promise.all([lines.write("R\n"), pipe.write(vcd)]);
    await Promise.all([script, file, lines, pipe].map((one) => one.printed(/R value 1/)));
    // This is only a least age, so a busy machine does not change the result.
    await sleep(MAX_AGE_MS + 50);
    await broker.signal("SIGCONT");

    const topics = ["script", "file", "lines", "pipe"];
    for (const topic of topics) await subscriber.printed(new RegExp(`${topic}/position 1`));
    for (const topic of topics.slice(0, 2)) await subscriber.printed(new RegExp(`${topic}/event`));
    const hasTurn = (topic) => subscriber.on(`${topic}/event`).join().includes('"R"');
    assert.deepEqual(topics.filter(hasTurn), ["script", "file"]);
  },
);
