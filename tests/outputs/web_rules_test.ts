import assert from "node:assert/strict";
import { it } from "node:test";
import { MAX_CLIENTS, refusalOf } from "../../src/outputs/web/rules.ts";
import { EventStream, MAX_KNOBS, positionOf } from "../../src/outputs/web/stream.ts";
import { ORIGIN } from "../../src/settings/values.ts";
import { fc } from "../support.ts";

function statusOf(
  { host = "localhost", path = "/events", method = "GET", origin = null, ...more },
) {
  const server = { address: "127.0.0.1:8080", origins: [], clients: 0, ...more };
  return refusalOf({ method, url: `http://${host}${path}`, origin }, server)?.[0] ?? 200;
}

const LOCAL = ["localhost", "LOCALHOST:1", "127.0.0.1:3000", "127.0.1.1", "[::1]:65535"];
const FOREIGN = ["a.test", "localhost.a.test", "alocalhost", "127.0.0.1.a.test", "192.0.2.1", "["];

it("on loopback, the Host must be a local name", () => {
  for (const address of ["127.0.0.1:80", "127.0.1.1:80", "[::1]:80"]) {
    for (const host of LOCAL) assert.equal(statusOf({ host, address }), 200, host);
    for (const host of FOREIGN) assert.equal(statusOf({ host, address }), 403, host);
  }
  for (const address of ["0.0.0.0:80", "[::]:80", "192.0.2.1:80"]) {
    for (const host of [...LOCAL, ...FOREIGN]) assert.equal(statusOf({ host, address }), 200, host);
  }
});

it("a page must be local or listed, wherever the server is bound", () => {
  for (const address of ["127.0.0.1:80", "0.0.0.0:80"]) {
    for (const host of LOCAL) assert.equal(statusOf({ origin: `http://${host}`, address }), 200);
    for (const origin of ["null", "", ...FOREIGN.map((host) => `https://${host}`)]) {
      assert.equal(statusOf({ origin, address, origins: ["http://a.test"] }), 403, origin);
      assert.equal(statusOf({ origin, address, origins: ["http://a.test", origin] }), 200, origin);
    }
  }
});

it("no site is local, whatever its name begins with", async () => {
  const start = fc.constantFrom("", "localhost.", "127.0.0.1.", "localhost@");
  await fc.assert(fc.property(start, fc.domain(), (start, domain) => {
    assert.equal(statusOf({ host: start + domain }), 403);
    assert.equal(statusOf({ origin: `http://${start}${domain}` }), 403);
  }));
});

it("only reading is allowed", () => {
  assert.equal(statusOf({ method: "HEAD" }), 200);
  for (const method of ["POST", "PUT", "DELETE"]) assert.equal(statusOf({ method }), 405);
});

it("the limit refuses the stream, and not the page", () => {
  assert.equal(statusOf({ clients: MAX_CLIENTS - 1 }), 200);
  assert.equal(statusOf({ clients: MAX_CLIENTS, path: "/events?a" }), 503);
  assert.equal(statusOf({ clients: MAX_CLIENTS, path: "/" }), 200);
});

it("an origin is read as a browser writes it", () => {
  const good = ["HTTP://Pi.local:80/", "https://[::1]:8443", "null"];
  assert.deepEqual(good.map(ORIGIN.read), ["http://pi.local", "https://[::1]:8443", "null"]);
  for (const text of ["*", "a.test", "http://*.test", "http://a/b", "http://a:b", "file://a", ""]) {
    assert.equal(ORIGIN.read(text), undefined, text);
  }
});

it("of too many knobs, the one that has been silent longest is forgotten", async () => {
  const stream = new EventStream(assert.fail);
  const names = Array.from({ length: MAX_KNOBS }, (_, i) => `k${i}`);
  for (const name of [...names, "k0", "new"]) stream.send(positionOf(name, 1));
  const text = new Response(stream.join()).text();
  stream.close();
  assert.deepEqual((await text).match(/(?<="knob":")\w+/g), ["k0", ...names.slice(2), "new"]);
});

it("a timer runs only for a client, however that client goes", async (t) => {
  const timers = new Set();
  const real = { setInterval, clearInterval };
  t.after(() => Object.assign(globalThis, real));
  globalThis.setInterval = (probe) => (timers.add(probe), probe);
  globalThis.clearInterval = (probe) => timers.delete(probe);
  const stream = new EventStream(() => {});
  assert.equal(timers.size, 0);
  const reader = stream.join().getReader();
  await reader.read();
  timers.forEach((probe) => probe());
  assert.equal(new TextDecoder().decode((await reader.read()).value), ":\n\n");
  await reader.cancel();
  assert.equal(timers.size, 0);

  stream.join();
  for (let i = 0; i < 10_000; i++) stream.send(positionOf("", i));
  assert.equal(timers.size, 0);
  stream.join();
  stream.close();
  assert.equal(timers.size, 0);
});
