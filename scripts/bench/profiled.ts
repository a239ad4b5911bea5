// The daemon with a stopwatch: for each packet, it notes when each part of the work ended.
// profile.ts turns those times into the parts of the latency.
import { Timeline } from "../../src/gpio/timeline.ts";
import { Sender } from "../../src/net/sender.ts";
import { libc } from "../../src/system/libc.ts";
import { MARKS_FILE } from "./profile.ts";

const CLOCK_REALTIME = 0;
const timespec = new Uint32Array(4);
const marks: number[][] = [];
let wokeAt = 0, readAt = 0, decodedAt = 0;

/** Nanoseconds since the last whole second, on the clock that probe.c uses. */
function now(): number {
  libc().clock_gettime(CLOCK_REALTIME, timespec);
  return timespec[2]!;
}

const { read } = Timeline.prototype;
Timeline.prototype.read = function () {
  wokeAt = now();
  const batch = read.call(this);
  readAt = now();
  return batch;
};

const { send } = Sender.prototype;
Sender.prototype.send = function (packet) {
  decodedAt = now();
  send.call(this, packet);
};

const socket = Deno.listenDatagram({ transport: "udp", hostname: "127.0.0.1", port: 0 });
const sockets: Deno.DatagramConn = Object.getPrototypeOf(socket), sendDatagram = sockets.send;
socket.close();
sockets.send = function (bytes, to) {
  const queuedAt = now();
  const sent = sendDatagram.call(this, bytes, to);
  marks.push([wokeAt, readAt, decodedAt, queuedAt]);
  return sent;
};

addEventListener("unload", () => Deno.writeTextFileSync(MARKS_FILE, JSON.stringify(marks)));
await import("../../src/service.ts");
