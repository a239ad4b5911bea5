// Both ends of the status socket, in this process.
import assert from "node:assert/strict";
import { it } from "node:test";
import { askForRecentEdges, askForReports, requireHealthy } from "../../src/status/ask.ts";
import { replaceTimers, withoutLongTimers } from "../daemon/timers.ts";
import { eventually, tempFile } from "../support.ts";
import { answering, reportOf } from "./reports.ts";

const connect = (path) => Deno.connect({ transport: "unix", path });
const textFrom = (client) => new Response(client.readable).text();

/** Asks a server that reads nothing, and answers with this text. */
async function askingOneThatSays(text, ask) {
  const path = tempFile();
  using server = Deno.listen({ transport: "unix", path });
  server.accept().then((client) => new Blob([text]).stream().pipeTo(client.writable));
  return await ask(path);
}

it("a daemon that is starting is healthy, and has no report yet", async () => {
  await using daemon = await answering([]);
  await requireHealthy(daemon.path);
  for (const ask of [askForReports, askForRecentEdges]) {
    await assert.rejects(ask(daemon.path), { name: "DeviceError", message: /still starting/ });
  }
  daemon.reports = [reportOf({ notes: undefined })];
  await eventually(() => askForReports(daemon.path).catch(() => {}), [reportOf()]);
});

it("each knob's edges come only to a client that asks for them", async () => {
  await using daemon = await answering([{ name: "a" }, { name: "b", recent: () => "edges" }]);
  assert.deepEqual(await askForRecentEdges(daemon.path), [
    { name: "a", recent: null },
    { name: "b", recent: "edges" },
  ]);
  const other = await connect(daemon.path);
  await other.write(new TextEncoder().encode("something else\n"));
  assert.equal(await textFrom(other), '[{"name":"a"},{"name":"b"}]\n');
});

it("each reason why there is no answer has its own message", async (t) => {
  for (const text of ["hello\n", "{}\n", "[]\n{}\n"]) {
    await assert.rejects(askingOneThatSays(text, askForReports), /is not a rotary-knob status/);
  }
  await assert.rejects(askForReports(tempFile()), /no daemon is running.*--status-socket PATH/);
  await assert.rejects(askForReports(`${tempFile("")}/a`), /cannot use .*: Not a directory/);
  t.mock.method(Deno, "connect", () => Promise.reject(new Deno.errors.PermissionDenied()));
  await assert.rejects(askForReports(tempFile()), /may not use .*; try sudo/)
    .finally(() => t.mock.restoreAll());
});

it("a daemon of an older release is said to keep no edges", async () => {
  const path = tempFile();
  using server = Deno.listen({ transport: "unix", path });
  const refused = assert.rejects(askForRecentEdges(path), /older release/);
  const client = await server.accept();
  await client.write(new TextEncoder().encode("[{}]\n"));
  await textFrom(client);
  await refused;
});

it("a path that cannot be the socket is refused with its cause", async () => {
  await assert.rejects(answering([], tempFile("mine")), /--status-socket: .*is not a socket/);
  await assert.rejects(answering([], `${tempFile()}/a`), /--status-socket: No such file/);
});

it("opening the socket leaves the mode of later files as it was", async () => {
  await using _ = await answering([]);
  const folder = tempFile();
  Deno.mkdirSync(folder);
  assert.ok(Deno.statSync(folder).mode & 0o100);
});

it("of clients that stay, the oldest is dropped at the limit, and the others at the end", async () => {
  // No client is then dropped for its silence.
  using _ = withoutLongTimers();
  const clients = [];
  {
    await using daemon = await answering([]);
    for (let i = 0; i < 33; i++) {
      clients.push(await connect(daemon.path));
      await clients[i].read(new Uint8Array(3));
    }
    assert.equal(await textFrom(clients.shift()), "");
    await clients[0].write(new TextEncoder().encode("recent\n"));
    assert.equal(await textFrom(clients.shift()), "[]\n");
  }
  assert.equal((await Promise.all(clients.map(textFrom))).join(""), "");
});

it("clients that come together share one report", async () => {
  await using daemon = await answering([]);
  // The time for which a report is shared then never ends.
  using _ = replaceTimers((real, act, ms) => ms <= 1 ? real(act, ms) : undefined);
  for (let i = 0; i < 3; i++) await requireHealthy(daemon.path);
  assert.equal(daemon.asked, 1);
});

it("a silent client is disconnected, and a silent daemon is given up on", async () => {
  using _ = replaceTimers((real, act) => real(act));
  await using daemon = await answering([]);
  assert.equal(await textFrom(await connect(daemon.path)), "[]\n");
  using silent = Deno.listen({ transport: "unix", path: tempFile() });
  await assert.rejects(requireHealthy(silent.addr.path), /does not answer; it may be suspended/);
});
