import assert from "node:assert/strict";
import { it } from "node:test";
import { sysfsBase, sysfsHint } from "../../src/gpio/sysfs.ts";
import { knob, tempFile } from "../support.ts";

it("the header's base is read from the system", () => {
  const root = tempFile();
  for (const [base, label] of [[512, "gpio-brcmstb@107d508500"], [569, "pinctrl-rp1"]]) {
    Deno.mkdirSync(`${root}/gpiochip${base}`, { recursive: true });
    Deno.writeTextFileSync(`${root}/gpiochip${base}/label`, `${label}\n`);
    Deno.writeTextFileSync(`${root}/gpiochip${base}/base`, `${base}\n`);
  }
  assert.equal(sysfsBase(["pinctrl-rp1"], root), 569);
  assert.equal(sysfsBase(["other"], root), undefined);
  assert.equal(sysfsBase(["pinctrl-rp1"], `${root}/absent`), undefined);
});

it("a sysfs number's pin is named only where it is known", () => {
  assert.match(sysfsHint(586, 569), /so 17 was probably meant/);
  assert.match(sysfsHint(586, 571), /so 15 was probably meant/);
  assert.match(sysfsHint(529, 0), /so 17 was probably meant/);
  assert.match(sysfsHint(586, 0), /subtract the header's base/);
  assert.match(sysfsHint(529, 571), /subtract the header's base/);
  assert.equal(sysfsHint(-1, 571), undefined);
});

it("a libgpiod that cannot be loaded is not called absent", async () => {
  const folder = tempFile();
  Deno.mkdirSync(folder);
  for (const n of [2, 3]) Deno.writeTextFileSync(`${folder}/libgpiod.so.${n}`, "junk".repeat(99));
  const { status, stderr } = await knob([], { LD_LIBRARY_PATH: folder });
  assert.equal(status, 1);
  assert.match(stderr, /^rotary-knob: libgpiod is there, .*invalid ELF header.*\n$/);
});
