// Everything that `setup` asks of systemd and udev. Each change adds its reverse step to `undo`.
import { causeOf, DeviceError } from "../errors.ts";
import { type Device, outputsOf } from "../outputs/table.ts";
import type { Settings } from "../settings/table.ts";
import { sleep } from "../waiting.ts";
import { changeFiles } from "./files.ts";

const UNIT = "rotary-knob.service";
/** How long the daemon may take to open its lines, and how long it must then keep running. */
const START_MS = 90_000, STAY_MS = 3000;

// The package's postrm removes these at a purge.
const DROP_IN = "/etc/systemd/system/rotary-knob.service.d/setup.conf";
const UDEV_RULE = "/etc/udev/rules.d/60-rotary-knob-keys.rules";
const HEADER = "# Written by `rotary-knob setup`, which replaces this file each time.\n";

/** The files that let the service open the devices that its knobs need. An unneeded file has no text. */
export function accessFiles(knobs: readonly Settings[]): Map<string, string | undefined> {
  const devices = knobs.flatMap((knob) =>
    outputsOf(knob).flatMap((row) => row.device?.(knob) ?? [])
  );
  const text = (parts: string[]) =>
    parts.length > 0 ? HEADER + [...new Set(parts)].join("") : undefined;
  return new Map([
    [DROP_IN, text(devices.map(unitLinesFor))],
    [UDEV_RULE, text(devices.flatMap(({ udevRule }) => udevRule ? `${udevRule}\n` : []))],
  ]);
}

/** systemd allows only devices that the kernel knows as the unit starts, so the module is loaded first. */
function unitLinesFor({ module, group, allow }: Device): string {
  const loader = `modprobe@${module}.service`;
  return `[Unit]\nWants=${loader}\nAfter=${loader}\n` +
    `[Service]\nSupplementaryGroups=${group}\nDeviceAllow=${allow} rw\n`;
}

/** Returns whether the service was running. */
export async function stopService(undo: AsyncDisposableStack): Promise<boolean> {
  // A service that keeps failing and restarting is "activating" most of the time.
  if (/^(inactive|failed)$/.test(await property("ActiveState"))) return false;
  undo.defer(async () => void await run("systemctl", "start", UNIT));
  await run("systemctl", "stop", UNIT);
  return true;
}

/** The service reads its settings file as the user rotary-knob, and not as root. */
export async function letServiceRead(path: string): Promise<void> {
  if ((await Deno.stat(path)).mode! & 0o004) return;
  await run("chgrp", "rotary-knob", path);
  await run("chmod", "g+r", path);
}

export async function grantAccess(
  files: ReadonlyMap<string, string | undefined>,
  undo: AsyncDisposableStack,
): Promise<void> {
  undo.defer(reload);
  await changeFiles(files, 0o644, undo);
  await reload();
}

/** Starts the service now and at each boot. Returns its log so far, or throws if it stops again. */
export async function startService(
  undo: AsyncDisposableStack,
  signal: AbortSignal,
): Promise<string> {
  if (await property("UnitFileState") === "disabled") {
    undo.defer(async () => void await run("systemctl", "disable", UNIT));
    await run("systemctl", "enable", UNIT);
  }
  const since = `--since=@${Date.now() / 1000}`;
  undo.defer(async () => {
    await run("systemctl", "stop", UNIT);
    await run("systemctl", "reset-failed", UNIT).catch(() => {});
  });
  const isUp = await run("systemctl", "start", UNIT).then(() => staysUp(signal), () => false);
  signal.throwIfAborted();
  await run("journalctl", "--sync").catch(() => {});
  const journal = await run("journalctl", "--unit", UNIT, since, "--output=cat").catch(() => "");
  const own = journal.match(/^rotary-knob: .*/gm)?.join("\n").replace(/^rotary-knob: /gm, "") ?? "";
  if (isUp) return own;
  throw new DeviceError(`the service did not stay up: ${(own || journal).replaceAll("\n", "; ")}`);
}

async function staysUp(signal: AbortSignal): Promise<boolean> {
  const pid = await property("MainPID");
  let [end, isReading] = [performance.now() + START_MS, false];
  for (; performance.now() < end; await sleep(250)) {
    signal.throwIfAborted();
    if (pid === "0" || await property("MainPID") !== pid) return false;
    // The daemon opens the GPIO lines last, so their descriptors show that it has started.
    const files = isReading ? "" : await run("ls", "-l", `/proc/${pid}/fd`).catch(() => "");
    if (files.includes("anon_inode:gpio")) [end, isReading] = [performance.now() + STAY_MS, true];
  }
  return isReading;
}

async function reload(): Promise<void> {
  await run("systemctl", "daemon-reload");
  // If the module is not loaded yet, there is no device, and the rule applies when it comes.
  await run("udevadm", "control", "--reload").catch(() => {});
  await run("udevadm", "trigger", "--settle", "--sysname-match=uinput").catch(() => {});
}

function property(name: string): Promise<string> {
  return run("systemctl", "show", "--value", `--property=${name}`, UNIT);
}

async function run(program: string, ...args: string[]): Promise<string> {
  const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes).trim();
  try {
    // The program gets its own session, so that Ctrl-C cannot stop it half-way.
    const pipes = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
    const result = await new Deno.Command(program, { args, ...pipes, detached: true }).spawn()
      .output();
    if (result.success) return text(result.stdout);
    throw new Error(text(result.stderr));
  } catch (error) {
    throw new DeviceError(`${program} ${args.join(" ")} failed: ${causeOf(error)}`);
  }
}
