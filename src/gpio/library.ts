// Finds libgpiod and picks the binding for its version.
import { causeOf, DeviceError, InputError, quote } from "../errors.ts";
import type { Libgpiod } from "./chip.ts";
import { fromC, libc } from "../system/libc.ts";
import { bindVersion1 } from "./libgpiod1.ts";
import { bindVersion2 } from "./libgpiod2.ts";

/** Newest first. Version 2.x is `.so.3`, and 1.6 is `.so.2`. */
const FILES = ["libgpiod.so.3", "libgpiod.so.2"];

const VERSION_SYMBOLS = {
  // const char *(void), in version 2 and in version 1
  gpiod_api_version: { parameters: [], result: "pointer", optional: true },
  gpiod_version_string: { parameters: [], result: "pointer", optional: true },
} as const;

/** Loading a library takes most of a knob's start time, so knobs share it. */
const loaded = new Map<string, Libgpiod>();

export function loadLibgpiod(file?: string): Libgpiod {
  if (Deno.build.os !== "linux") throw new DeviceError(`GPIO needs Linux, not ${Deno.build.os}`);
  libc();
  const reasons: string[] = [];
  let cause: unknown;
  for (const name of file === undefined ? FILES : [file]) {
    try {
      if (!loaded.has(name)) loaded.set(name, load(name));
      return loaded.get(name)!;
    } catch (error) {
      cause = error;
      // Check which file the loader could not find: it may be a dependency of libgpiod.
      const isNotInstalled = causeOf(error).includes(
        `${name}: cannot open shared object file: No such`,
      );
      if (!isNotInstalled || file !== undefined) reasons.push(causeOf(error).replace(/\s+/g, " "));
    }
  }
  if (file !== undefined) {
    throw new InputError(
      `cannot load libgpiod from ${quote(file)}: ${reasons}; ` +
        "--libgpiod must name the library file of version 1.6 or 2.x",
      { cause },
    );
  }
  throw new DeviceError(
    reasons.length > 0
      ? `libgpiod is there, but cannot be loaded: ${reasons.join("; ")}`
      : `cannot load ${FILES.join(" or ")}; install the package libgpiod3 (Debian 13) ` +
        "or libgpiod2 (Debian 12), or name the file with --libgpiod",
    { cause },
  );
}

function load(file: string): Libgpiod {
  const { gpiod_api_version, gpiod_version_string } = Deno.dlopen(file, VERSION_SYMBOLS).symbols;
  if (gpiod_api_version) return { version: fromC(gpiod_api_version()), open: bindVersion2(file) };
  if (!gpiod_version_string) throw new Error("that file is another library");
  return { version: fromC(gpiod_version_string()), open: bindVersion1(file) };
}
