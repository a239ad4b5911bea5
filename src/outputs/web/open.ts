// The web server: the page at /, the events at /events, and the buttons' names at /buttons.
import { causeOf, DeviceError } from "../../errors.ts";
import { formatEndpoint, withoutLocalhost } from "../../net/socket.ts";
import type { Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import type { KnobInfo, Output } from "../output.ts";
import { PAGE } from "./page.ts";
import { MAX_CLIENTS, refusalOf } from "./rules.ts";
import { EventStream, positionOf } from "./stream.ts";

/** At the end, how long the clients get to take their last events. */
const PATIENCE_MS = 300;

export function open(settings: Settings, { warn }: KnobInfo): Output {
  const stream = new EventStream(warn);
  const buttons = new Set<string>();
  const server = serve(settings, answer);
  const address = formatEndpoint(server.addr);

  function answer({ method, url, headers }: Request): Response {
    const origin = headers.get("origin");
    const reply = (type: string, body: BodyInit | null, status = 200) =>
      new Response(body, {
        status,
        headers: {
          "content-type": `${type}; charset=utf-8`,
          "cache-control": "no-store",
          allow: "GET, HEAD",
          ...origin && status !== 403 && { "access-control-allow-origin": origin },
        },
      });
    const { webOrigins: origins = [] } = settings;
    const refusal = refusalOf({ method, url, origin }, {
      address,
      origins,
      clients: stream.clients,
    });
    // A browser hides a refusal from the page, so its author would otherwise never learn the cause.
    if (refusal?.[0] === 403) warn(`refused a web request. ${refusal[1].slice(0, -1)}`);
    if (refusal) return reply("text/plain", `${refusal[1]}\n`, refusal[0]);
    switch (URL.parse(url)?.pathname) {
      case "/":
        return reply("text/html", PAGE);
      case "/events":
        return reply("text/event-stream", method === "GET" ? stream.join() : null);
      case "/buttons":
        return reply("application/json", JSON.stringify([...buttons]));
      default:
        return reply("text/plain", "The page is at /, and the stream at /events.\n", 404);
    }
  }

  return {
    send: (event) => stream.send(event),
    moveTo(position, { name, isButton }) {
      if (isButton) buttons.add(name);
      stream.send(positionOf(name, position));
    },
    state: () => ({
      ok: true,
      detail: `http://${address}/, with ${stream.clients} of at most ${MAX_CLIENTS} clients`,
    }),
    close(hurry) {
      stream.close();
      // `shutdown` alone would wait for ever for a client that has stopped reading.
      return within(PATIENCE_MS, server.shutdown(), hurry);
    },
  };
}

function serve({ webAddress, webPort }: Settings, answer: (request: Request) => Response) {
  const local = { hostname: withoutLocalhost(webAddress), port: webPort! };
  try {
    return Deno.serve({ ...local, onListen() {} }, answer);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    const remedy = error instanceof Deno.errors.AddrInUse
      ? "choose another --web-port"
      : error instanceof Deno.errors.PermissionDenied
      ? "choose a --web-port from 1024 up"
      : "--web-address must be an address of this machine";
    throw new DeviceError(`cannot serve on ${formatEndpoint(local)}: ${causeOf(error)}; ${remedy}`);
  }
}
