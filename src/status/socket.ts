// The daemon's end of the status socket. It writes to each client once, and never reads.
import { MS } from "../core/edge.ts";
import { causeOf, DeviceError } from "../errors.ts";
import { nanosleep } from "../gpio/waiter.ts";
import { libc } from "../system/libc.ts";
import type { Report } from "./report.ts";

/** Under a flood, clients get the same text for this long, and the knob gets the time between two. */
const FRESH_MS = 20, REST = 1 * MS;

export interface StatusSocket extends AsyncDisposable {
  /** Each knob adds what gives its report. */
  readonly knobs: (() => Promise<Report>)[];
}

export async function openStatusSocket(path: string): Promise<StatusSocket> {
  const listener = await listenAt(path);
  const knobs: StatusSocket["knobs"] = [];
  let isOpen = true;
  let last = { bytes: new Uint8Array(), at: -Infinity };

  async function answer(): Promise<void> {
    using client = await listener.accept().catch(() => undefined);
    if (!client) return;
    if (performance.now() - last.at > FRESH_MS) {
      last = {
        bytes: new TextEncoder().encode(
          JSON.stringify(await Promise.all(knobs.map((report) => report()))),
        ),
        at: performance.now(),
      };
    }
    // It fits into the kernel's buffer, so a client that never reads holds nothing up.
    await client.write(last.bytes).catch(() => {});
  }

  const answering = (async () => {
    while (isOpen) await answer().then(() => nanosleep(REST));
  })();
  return {
    knobs,
    async [Symbol.asyncDispose]() {
      isOpen = false;
      // This also removes the file.
      listener.close();
      await answering;
    },
  };
}

async function listenAt(path: string): Promise<Deno.Listener> {
  try {
    const old = await Deno.lstat(path).catch(() => undefined);
    if (old && !old.isSocket) throw new Error("a file of another kind is there");
    if (old) await removeIfDead(path);
    // With this mask the socket is its owner's alone from its first moment.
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
  if (live) throw new Error("it is in use by another daemon; give each its own");
  await Deno.remove(path);
}
