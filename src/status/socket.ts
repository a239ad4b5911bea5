// The daemon's end of the status socket.
//
// Every client gets one line of JSON: a list with a report for each knob. A client that has sent the
// line "recent" gets a second line, with each knob's last edges. No client can change anything.
import { causeOf, DeviceError } from "../errors.ts";
import { sleep, within } from "../waiting.ts";
import { libc } from "../system/libc.ts";
import { RECENT_REQUEST, type RecentReport } from "./recent.ts";
import type { Report } from "./report.ts";

/** A flood of clients must leave time for the knob, so there is a pause between two of them. */
const PAUSE_MS = 1;
/** For the same reason, clients that come within this time of each other share one report. */
const SHARE_MS = 20;
/** A client that neither sends a request nor closes its end is disconnected after this time. */
const REQUEST_MS = 1000;
/** When more clients than this have had their report and are still connected, the oldest is dropped. */
const MAX_CLIENTS = 32;

/** JSON leaves `recent` out of the report, because it is a function. */
export type LiveReport = Report & { readonly recent?: () => RecentReport };

/** `reportsOf` gives a report for each knob, or none while the daemon is starting. */
export async function openStatusSocket(
  path: string,
  reportsOf: () => Promise<LiveReport[]>,
): Promise<AsyncDisposable> {
  const listener = await listenAt(path);
  const answered = new Set<Deno.Conn>();
  let isOpen = true;
  let shared: Promise<{ reports: LiveReport[]; line: Uint8Array }> | undefined;

  async function collect(): Promise<{ reports: LiveReport[]; line: Uint8Array }> {
    const reports = await reportsOf();
    sleep(SHARE_MS).then(() => shared = undefined);
    return { reports, line: jsonLine(reports) };
  }

  function drop(client: Deno.Conn): void {
    if (answered.delete(client)) client.close();
  }

  async function answer(client: Deno.Conn): Promise<void> {
    const { reports, line } = await (shared ??= collect());
    if (answered.add(client).size > MAX_CLIENTS) drop(answered.values().next().value!);
    try {
      await writeAll(client, line);
      if (await requestOf(client) === RECENT_REQUEST) {
        await writeAll(client, jsonLine(reports.map(({ recent }) => recent?.() ?? null)));
      }
    } catch {
      // The client has gone, or was dropped.
    }
    drop(client);
  }

  const accepting = (async () => {
    while (isOpen) {
      await listener.accept().then((client) => void answer(client), () => {});
      await sleep(PAUSE_MS);
    }
  })();
  return {
    async [Symbol.asyncDispose]() {
      isOpen = false;
      // This also removes the file.
      listener.close();
      await accepting;
      answered.forEach(drop);
    },
  };
}

function jsonLine(value: unknown): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(value)}\n`);
}

async function writeAll(client: Deno.Conn, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await client.write(bytes.subarray(at));
}

async function requestOf(client: Deno.Conn): Promise<string> {
  const bytes = new Uint8Array(64);
  const length = await within(REQUEST_MS, client.read(bytes));
  return new TextDecoder().decode(bytes.subarray(0, length ?? 0));
}

async function listenAt(path: string): Promise<Deno.Listener> {
  try {
    const old = await Deno.lstat(path).catch(() => undefined);
    if (old && !old.isSocket) throw new Error("that file exists, and is not a socket");
    if (old) await removeIfDead(path);
    // With this mask, only the socket's owner can use it, from the moment that it is created.
    const mask = libc().umask(0o177);
    try {
      return Deno.listen({ transport: "unix", path });
    } finally {
      libc().umask(mask);
    }
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new DeviceError(`cannot use ${path} as --status-socket: ${causeOf(error)}`);
  }
}

async function removeIfDead(path: string): Promise<void> {
  using live = await Deno.connect({ transport: "unix", path }).catch((error) => {
    if (!(error instanceof Deno.errors.ConnectionRefused)) throw error;
  }) ?? undefined;
  if (live) throw new Error("it is in use by another daemon; give each daemon its own socket");
  await Deno.remove(path);
}
