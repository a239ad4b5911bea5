// The original's stack under Node, given the sysfs numbers of CLK and DT, and the listener.
const { Buffer } = require("node:buffer");
const { argv } = require("node:process");
const socket = require("node:dgram").createSocket("udp4");

let last = { value: 0, time: Date.now() };
require("nodary-encoder")(Number(argv[2]), Number(argv[3])).on("rotation", (direction, value) => {
  // The library reports every edge, but only one in four changes the value.
  if (value === last.value) return;
  const time = Date.now();
  const packet = Buffer.alloc(9, direction);
  packet.writeInt32BE(value, 1);
  packet.writeInt32BE(time - last.time, 5);
  last = { value, time };
  socket.send(packet, 8001, argv[4]);
});
