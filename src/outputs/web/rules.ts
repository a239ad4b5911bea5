// Which requests the web server refuses. These functions are pure.

/** The most clients that can read the stream at one time. */
export const MAX_CLIENTS = 64;

export interface Asked {
  readonly method: string;
  /** Its host is that of the `Host` header. */
  readonly url: string;
  /** The site whose script asks. A program, or the server's own page, sends none. */
  readonly origin: string | null;
}

export interface Server {
  /** Where it is bound, such as 127.0.0.1:8080 or [::]:8080. */
  readonly address: string;
  readonly origins: readonly string[];
  readonly clients: number;
}

export type Refusal = readonly [status: number, reason: string];

export function refusalOf({ method, url, origin }: Asked, server: Server): Refusal | undefined {
  // A site can point its own name at 127.0.0.1, and a browser then takes this server for that site.
  if (isLocal(`http://${server.address}`) && !isLocal(url)) {
    return [403, "Ask for localhost, or set --web-address."];
  }
  if (origin !== null && !isLocal(origin) && !server.origins.includes(origin)) {
    return [403, "This page's origin is not in --web-origins."];
  }
  if (method !== "GET" && method !== "HEAD") return [405, "This server is read-only."];
  if (URL.parse(url)?.pathname === "/events" && server.clients >= MAX_CLIENTS) {
    return [503, `The limit is ${MAX_CLIENTS} clients.`];
  }
}

function isLocal(url: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(URL.parse(url)?.hostname ?? "");
}
