// The guest's simulated chips. Output N of the test driver's chip is wired to input N of the
// header.
import type { Bench } from "../../runner/bench_file.ts";

const CONFIG = "/sys/kernel/config/gpio-sim";
/** The chip that drives the wires gets a higher number than any test gives the header. */
const DRIVER_NUMBER = 16;
const DRIVER_CHIP = "hil-driver";

let plugged: string[] = [];

function plug(name: string, label: string): void {
  Deno.mkdirSync(`${CONFIG}/${name}/bank`, { recursive: true });
  Deno.writeTextFileSync(`${CONFIG}/${name}/bank/num_lines`, "54");
  Deno.writeTextFileSync(`${CONFIG}/${name}/bank/label`, label);
  Deno.writeTextFileSync(`${CONFIG}/${name}/live`, "1");
}

/** Removes every chip but the driver's. */
export function unplug(): void {
  for (const name of plugged) Deno.writeTextFileSync(`${CONFIG}/${name}/live`, "0");
  plugged = [];
}

/** Creates the header as gpiochip`number`, after that many other chips. Returns its path. */
export function plugHeader(number = 4, label = "pinctrl-bcm2711"): string {
  unplug();
  for (let i = 0; i <= number; i++) {
    plug(`chip${i}`, i === number ? label : `other-${i}`);
    plugged.push(`chip${i}`);
  }
  Deno.writeTextFileSync("/sys/module/gpio_sim/parameters/wire", `${number}`);
  return `/dev/gpiochip${number}`;
}

/** Plugs in both chips, and describes them as a bench that has only one version of libgpiod. */
export function setUpBench(version: number): Bench {
  plugHeader(DRIVER_NUMBER - 1);
  plug("driver", DRIVER_CHIP);
  plugHeader();
  const folder = `/opt/libgpiod${version}`;
  const pins = [17, 27, 22];
  return {
    driver: { pins, chip: DRIVER_CHIP, libgpiod: `${folder}/libgpiod.so.${version + 1}` },
    device: { pins, command: ["/usr/bin/rotary-knob"], env: { LD_LIBRARY_PATH: folder } },
  };
}

/** The header's first number in /sys/class/gpio. */
export function sysfsBase(): number {
  const chips = [...Deno.readDirSync("/sys/class/gpio")].filter(({ name }) => /chip/.test(name));
  const labelOf = (name: string) => Deno.readTextFileSync(`/sys/class/gpio/${name}/label`);
  return Number(chips.find(({ name }) => labelOf(name).startsWith("pinctrl"))!.name.slice(8));
}
