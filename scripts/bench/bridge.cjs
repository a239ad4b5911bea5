// The least that brings our packets to a page: UDP on port 8002, to server-sent events on 8080.
const clients = new Set();

require("node:http").createServer((_request, response) => {
  response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
  clients.add(response.on("close", () => clients.delete(response)));
}).listen(8080, "127.0.0.1");

require("node:dgram").createSocket("udp4").on("message", (packet) => {
  const event = String.fromCharCode(packet[0]);
  const json = JSON.stringify({
    event,
    value: packet.readInt32BE(1),
    lapse: packet.readInt32BE(5),
  });
  for (const client of clients) client.write(`data: ${json}\n\n`);
}).bind(8002, "127.0.0.1");
