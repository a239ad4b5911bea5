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

export async function play(edges: readonly Edge[]): Promise<{ setAt: number[]; heard: Heard[] }> {
  const lines = edges.map(({ time, line, level }) =>
    `${Math.round(time)} ${line === CLK ? 17 : 27} ${level}\n`
  );
  Deno.writeTextFileSync("/tmp/edges", lines.join(""));
  const args = ["/dev/gpiochip16", "/tmp/edges"], env = { LD_LIBRARY_PATH: "/opt/libgpiod2" };
  const { stdout } = await new Deno.Command("probe", { args, env, stderr: "inherit" }).output();
  const rows = new TextDecoder().decode(stdout).trim().split("\n").map((row) => row.split(" "));
  return {
    setAt: rows.slice(0, edges.length).map(([, time]) => Number(time)),
    heard: rows.slice(edges.length).map(([event, time, value]) => (
      { event: event!, time: Number(time), value: Number(value) }
    )),
  };
}

/** Turns clockwise with clean edges `gap` ns apart. `isExact` says that every packet was right. */
export async function turn(
  detents: number,
  gap: number,
  decidesAt = 3,
): Promise<{ trips: Trip[]; isExact: boolean }> {
  const { setAt, heard } = await play(
    Array.from(
      { length: 4 * detents },
      (_, i) => ({ time: i * gap, line: i % 2 ? CLK : DT, level: i & 2 ? 1 : 0 }),
    ),
  );
  // Packets are matched from the end, because some stacks drop the first detent after their start.
  const dropped = detents - heard.length;
  const trips = heard.map(({ time }, i) => (
    { edgeAt: setAt[4 * (dropped + i) + decidesAt]!, packetAt: time }
  ));
  const countsUp = heard.every(({ event, value }, i) =>
    event === "R" && value === heard[0]!.value + i
  );
  return { trips, isExact: countsUp && dropped === 0 };
}
