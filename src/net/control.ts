// The server and the client of the control port. `G` gets the position and `S` sets it. Each is
// answered with one `V`.
import { encodePacket, type Packet } from "../core/packet.ts";
import { causeOf, DeviceError } from "../errors.ts";
import { receive } from "./receiver.ts";
import { addressesOf, choose } from "./resolve.ts";
import { type Endpoint, formatEndpoint, socketFor } from "./socket.ts";

/** Answers requests until `signal` aborts. Anything but a request gets no reply. */
export async function answerRequests(
  socket: Deno.DatagramConn,
  answer: (request: Packet) => Packet,
  signal: AbortSignal,
): Promise<void> {
  for await (const { packet, from } of receive(socket, signal)) {
    if (packet?.event !== "G" && packet?.event !== "S") continue;
    // A reply that cannot be delivered is dropped. The client times out, and can ask again.
    await socket.send(encodePacket(answer(packet)), from).catch(() => {});
  }
}

export async function ask(daemon: Endpoint, request: Packet, timeoutMs: number): Promise<Packet> {
  const signal = AbortSignal.timeout(timeoutMs);
  const timedOut = new Promise<undefined>((done) => signal.onabort = () => done(undefined));
  const where = formatEndpoint(daemon);
  const reply = await Promise.race([exchange(daemon, request, signal), timedOut]).catch((error) => {
    throw new DeviceError(`cannot reach ${where}: ${causeOf(error)}`);
  });
  if (reply) return reply;
  throw new DeviceError(
    `no answer from ${where} within ${timeoutMs} ms; ` +
      `is the daemon running with --control-port ${daemon.port}?`,
  );
}

async function exchange(
  { hostname: name, port }: Endpoint,
  request: Packet,
  signal: AbortSignal,
): Promise<Packet | undefined> {
  const hostname = choose(await addressesOf(name));
  const socket = socketFor(hostname);
  await socket.send(encodePacket(request), { transport: "udp", hostname, port });
  for await (const { packet } of receive(socket, signal)) {
    if (packet?.event === "V") return packet;
  }
}
