// deno run --allow-net --unstable-net deno.ts [PORT]
const port = Number(Deno.args[0] ?? 8001);

for await (const [packet] of Deno.listenDatagram({ transport: "udp", hostname: "0.0.0.0", port })) {
  if (packet.length !== 9) continue;
  const view = new DataView(packet.buffer, packet.byteOffset);
  console.log(port, String.fromCharCode(view.getUint8(0)), view.getInt32(1), view.getInt32(5));
}
