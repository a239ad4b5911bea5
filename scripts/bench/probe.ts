// In the guest: drives the knob's lines with probe.c, and collects the packets that result.
import { CLK, DT, type Edge } from "../../src/core/edge.ts";

export interface Heard {
  readonly event: string;
  readonly time: number;
  readonly value: number;
}

/** When the edge that decides a detent was set, and when its packet arrived, in nanoseconds. */
export interface Trip {
  readonly edgeAt: number;
  readonly packetAt: number;
}

/** What one receiver got from a turn. `isExact` says that every event was right. */
export interface Result {
  readonly trips: Trip[];
  readonly isExact: boolean;
}

/** `heard` has the packets first, and then the events of each client that reads the stream. */
export async function play(
  edges: readonly Edge[],
  clients = 0,
): Promise<{ setAt: number[]; heard: Heard[][] }> {
  const lines = edges.map(({ time, line, level }) =>
    `${Math.round(time)} ${line === CLK ? 17 : 27} ${level}\n`
  );
  Deno.writeTextFileSync("/tmp/edges", lines.join(""));
  const args = ["/dev/gpiochip16", "/tmp/edges", `${clients}`];
  const env = { LD_LIBRARY_PATH: "/opt/libgpiod2" };
  const probe = await new Deno.Command("probe", { args, env, stderr: "inherit" }).output();
  if (!probe.success) throw new Error("the probe failed");
  const rows = new TextDecoder().decode(probe.stdout).trim().split("\n");
  // If there are several clients, the last one never reads.
  const heard = Array.from({ length: clients > 1 ? clients : 1 + clients }, (): Heard[] => []);
  for (const row of rows.slice(0, -edges.length)) {
    const [source, event, time, value] = row.split(" ");
    heard[Number(source)]!.push({ event: event!, time: Number(time), value: Number(value) });
  }
  return { setAt: rows.slice(-edges.length).map(Number), heard };
}

/** Turns clockwise with clean edges `gap` ns apart. `lateness` is that of the probe's worst edge. */
export async function turn(
  detents: number,
  gap: number,
  { decidesAt = 3, clients = 0 } = {},
): Promise<{ packets: Result; streams: Result[]; lateness: number }> {
  const { setAt, heard } = await play(
    Array.from(
      { length: 4 * detents },
      (_, i) => ({ time: i * gap, line: i % 2 ? CLK : DT, level: i & 2 ? 1 : 0 }),
    ),
    clients,
  );
  const [packets, ...streams] = heard.map((events) => {
    // Events are matched from the end, because some stacks drop the first detent after their start.
    const dropped = detents - events.length;
    const trips = events.map(({ time }, i) => (
      { edgeAt: setAt[4 * (dropped + i) + decidesAt]!, packetAt: time }
    ));
    const countsUp = events.every(({ event, value }, i) =>
      event === "R" && value === events[0]!.value + i
    );
    return { trips, isExact: countsUp && dropped === 0 };
  });
  const lateness = setAt.reduce((most, time, i) => Math.max(most, time - setAt[0]! - i * gap), 0);
  return { packets: packets!, streams, lateness };
}
