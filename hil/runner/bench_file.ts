// The description of a bench: which pins drive which, and how to start the daemon.
import { InputError, type Warn } from "../../src/errors.ts";
import { isStrings, readJson, warnOfUnknownKeys } from "./json_file.ts";

export interface Bench {
  /** The GPIO outputs on this machine that play the waveforms. */
  readonly driver: {
    /** The GPIO numbers for CLK, DT and SW. */
    readonly pins: readonly number[];
    readonly chip?: string;
    readonly libgpiod?: string;
  };
  readonly device: {
    /** The inputs that the driver's pins are wired to. */
    readonly pins: readonly number[];
    /** The daemon under test: its path, and any arguments. */
    readonly command: readonly string[];
    readonly env?: Record<string, string>;
    /** The arguments that make ssh reach the device. Without them, the device is this machine. */
    readonly ssh?: readonly string[];
    /** The device's address, and this machine's as the device sees it. Loopback by default. */
    readonly address?: string;
    readonly replyTo?: string;
  };
}

export async function readBench(path: string, warn: Warn): Promise<Bench> {
  const { driver, device } = (await readJson(path) ?? {}) as Partial<Bench>;
  function require(condition: unknown, rule: string): asserts condition {
    if (!condition) throw new InputError(`${path}: ${rule}`);
  }
  const arePins = (pins: unknown) =>
    Array.isArray(pins) && pins.length === 3 && new Set(pins.filter(Number.isInteger)).size === 3;
  require(driver && arePins(driver.pins), "driver.pins must be three GPIO numbers: CLK, DT, SW");
  require(device && arePins(device.pins), "device.pins must be three GPIO numbers: CLK, DT, SW");
  warnOfUnknownKeys(`${path}: driver`, driver, ["pins", "chip", "libgpiod"], warn);
  const keys = ["pins", "command", "env", "ssh", "address", "replyTo"];
  warnOfUnknownKeys(`${path}: device`, device, keys, warn);
  require(typeof (driver.libgpiod ?? "") === "string", "driver.libgpiod must name a library file");
  require(typeof (device.env ?? {}) === "object", 'device.env must be like { "NAME": "value" }');
  require(isStrings(device.command) && device.command[0], "device.command must be a list of words");
  require(
    !device.ssh || (isStrings(device.ssh) && device.address && device.replyTo),
    "device.ssh must be a list of words, with device.address and device.replyTo beside it",
  );
  return { driver: { ...driver, chip: driver.chip?.toString() }, device };
}
