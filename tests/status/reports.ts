// Made-up reports, and a real status socket that gives them.
import { openStatusSocket } from "../../src/status/socket.ts";
import { tempFile } from "../support.ts";

/** A knob that is well, except for what `changes` says. */
export function reportOf(changes = {}) {
  return {
    name: "",
    source: "a test",
    pins: { clk: 17, dt: 27, sw: 22 },
    levels: { clk: 1, dt: 1, sw: 1 },
    edges: { clk: 0, dt: 0, sw: 0 },
    position: 0,
    contacts: "sound",
    events: [],
    outputs: {},
    problems: [],
    notes: [],
    ...changes,
  };
}

/** The test may change `reports`. `asked` counts how often they were collected. */
export async function answering(reports, path = tempFile()) {
  const daemon = { path, reports, asked: 0 };
  const socket = await openStatusSocket(path, () => {
    daemon.asked++;
    return Promise.resolve(daemon.reports);
  });
  return Object.assign(daemon, socket);
}
