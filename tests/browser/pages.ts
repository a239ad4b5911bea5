// The built-in page and the example kiosk in a real browser. browser_test.ts runs this file.
import assert from "node:assert/strict";
import { after, it } from "node:test";
import { launchChromium } from "../../scripts/screenshot/chromium.ts";
import { MAX_KNOBS } from "../../src/outputs/web/stream.ts";
import { open } from "../../src/outputs/web/open.ts";
import { buttons, freeTcpPort, webKnob } from "../outputs/web.ts";
import { eventually, PATIENCE_MS, ROOT, settingsOf } from "../support.ts";

const browser = await launchChromium();
after(() => browser.close());

/** A page that fails its test if a script throws, or if it asks any other host for something. */
async function visit(url, viewport = { width: 800, height: 480 }) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    if (!["localhost", ""].includes(new URL(request.url()).hostname)) faults.push(request.url());
  });
  await page.goto(url);
  const texts = async (selector) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " "));
  return {
    page,
    shows: (selector, ...expected) =>
      eventually(async () => (await texts(selector)).sort(), expected),
    async [Symbol.asyncDispose]() {
      await page.close();
      assert.deepEqual(faults, []);
    },
  };
}

it("the page shows knobs and buttons, and follows a daemon that comes back with others", async () => {
  const port = freeTcpPort();
  await using first = await webKnob(port, { ...buttons("next"), RENC_STEP: "5" });
  await using tab = await visit(`http://localhost:${port}/`);
  await tab.shows("#link", "Live");
  await tab.shows("#knobs article", "0 Knob Ready");
  await first.play("next: click knob: click 20/s 7R L");
  await tab.shows("#knobs article", "30 Knob Left by 5 R R R R R R L");
  await tab.shows("#buttons article", "next Press C");
  assert.match(await tab.page.locator("#knobs .pointer").getAttribute("style"), /108deg/);

  await first.signal("SIGKILL");
  await tab.shows("#link", "Lost the daemon");
  {
    // A proxy, or a daemon at its limit of clients, refuses like this. A browser then gives up.
    const { promise: refused, resolve } = Promise.withResolvers();
    const refuse = () => (resolve(), new Response("", { status: 503 }));
    await using _ = Deno.serve({ hostname: "127.0.0.1", port, onListen() {} }, refuse);
    await refused;
  }
  await using second = await webKnob(port, { RENC_KNOBS: "next", RENC_INITIAL: "-4" });
  await tab.shows("#link", "Live");
  await second.play("click");
  await tab.shows("article", "-4 next Press C");
});

it("on a phone, any name stays text, and the cards are bounded and fit", async () => {
  const port = freeTcpPort();
  const web = open(settingsOf({ webPort: port }), { warn: assert.fail });
  await using tab = await visit(`http://localhost:${port}/`, { width: 320, height: 640 });
  await tab.shows("#link", "Live");
  const send = (knob) => web.send({ knob, event: "L", value: -(2 ** 31), lapse: 0, turn: -1 });
  const name = `<b>${"x".repeat(200)}</b>`;
  for (let i = 0; i < MAX_KNOBS; i++) send(`k${i}`);
  send(name);
  await tab.shows("h2:has-text('x')", name);
  await eventually(() => tab.page.locator("article").count(), MAX_KNOBS);
  assert.equal(await tab.page.evaluate("document.documentElement.scrollWidth"), 320);
  await web.close(new AbortController().signal);
});

it("the kiosk moves its list by the letter and its slider by the turn, across a restart", async () => {
  const port = freeTcpPort();
  const html = Deno.readTextFileSync(`${ROOT}examples/kiosk/index.html`);
  await using site = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(html, { headers: { "content-type": "text/html" } }),
  );
  await using tab = await visit(`http://localhost:${site.addr.port}/?port=${port}`);
  // The position is always at a limit or wraps, so an app that used the value would go wrong.
  const settings = { RENC_STEP: "20", RENC_MIN: "0", RENC_MAX: "25" };
  await using first = await webKnob(port, settings);
  await tab.shows("p", "Turn to move. Press to switch sides.");
  await first.play("20/s L 8R L click 2R");
  await tab.shows("output, [aria-current]", "70", "Rock");
  assert.ok(await tab.page.locator("ul").evaluate((list) => list.scrollTop > 0));

  await first.signal("SIGTERM");
  await tab.shows("p", "Waiting for the knob");
  await using second = await webKnob(port, { ...settings, RENC_WRAP: "1" });
  await tab.shows("p", "Turn to move. Press to switch sides.");
  await second.play("20/s 3R L click L");
  await tab.shows("output, [aria-current]", "80", "Reggae");
});

it("a page that is a file reads the stream only if null is listed", async () => {
  const port = freeTcpPort();
  const kiosk = `file://${ROOT}examples/kiosk/index.html?port=${port}`;
  {
    await using daemon = await webKnob(port, { RENC_WEB_ORIGINS: "http://a.test" });
    await using tab = await visit(kiosk);
    await daemon.printed(/origin is not in --web-origins/);
    await tab.shows("p", "Waiting for the knob");
  }
  await using _daemon = await webKnob(port, { RENC_WEB_ORIGINS: "null" });
  await using tab = await visit(kiosk);
  await tab.shows("p", "Turn to move. Press to switch sides.");
});
