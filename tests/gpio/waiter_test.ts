// The wait, on an eventfd in place of a line.
import assert from "node:assert/strict";
import { it } from "node:test";
import { requireFree } from "../../src/gpio/find_chip.ts";
import { Waiter } from "../../src/gpio/waiter.ts";
import { libc } from "../../src/system/libc.ts";
import { PATIENCE_MS, tempFile } from "../support.ts";

it("it ends on an edge, on the time, when it is woken, and when the device is deleted", async () => {
  const endings = [
    ({ fd }) => libc().eventfd_write(fd, 1n),
    ({ waiter }) => waiter.wake(),
    ({ device }) => Deno.removeSync(device),
  ];
  for (const end of endings) {
    const [fd, device] = [libc().eventfd(0, 0), tempFile("")];
    using waiter = new Waiter([fd], device);
    assert.equal(await waiter.wait(2e6), 0);
    const waiting = waiter.wait(PATIENCE_MS * 1e6);
    end({ fd, waiter, device });
    assert.equal(await waiting, 1);
    libc().close(fd);
  }
});

it("only brief waits block this thread, and never two in a row", async () => {
  using waiter = new Waiter([], tempFile(""));
  const blocked = [];
  for (const ns of [1e6, 0, 0, 0, 1e6, 1e6]) {
    const result = waiter.wait(ns);
    blocked.push(typeof result === "number");
    await result;
  }
  assert.deepEqual(blocked, [false, true, false, true, false, false]);
});

it("a yield never ends before the event loop has run", async () => {
  using waiter = new Waiter([], tempFile(""));
  // Whether a helper thread finishes at once is up to the scheduler, so it needs many tries.
  for (let round = 0; round < 2000; round++) {
    let hasEnded = false;
    const yielding = waiter.yield().then(() => hasEnded = true);
    for (let microtask = 0; microtask < 50; microtask++) await undefined;
    assert.equal(hasEnded, false);
    await yielding;
  }
});

it("a pin that is busy, or that the chip lacks, is named with its remedy", () => {
  const users = ["sysfs", "rotary-knob", "spi0"];
  const chip = {
    path: "/dev/gpiochip9",
    label: "none such",
    lineCount: 4,
    userOf: (pin) => users[pin],
  };
  [/unexport/, /stop the other/, /"spi0".*overlay/].forEach((remedy, pin) =>
    assert.throws(() => requireFree(chip, "DT", pin), remedy)
  );
  requireFree(chip, "DT", 3);
  assert.throws(() => requireFree(chip, "DT", 4), /has pins 0 to 3/);
});
