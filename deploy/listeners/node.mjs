// node node.mjs [PORT...]
import { createSocket } from "node:dgram";
import { argv } from "node:process";

for (const port of argv.length > 2 ? argv.slice(2) : [8001]) {
  createSocket("udp4").bind(Number(port)).on("message", (packet) => {
    if (packet.length !== 9) return;
    console.log(port, packet.toString("ascii", 0, 1), packet.readInt32BE(1), packet.readInt32BE(5));
  });
}
