// The address and login of an MQTT broker, and what to tell the user when it refuses them.
import { causeOf, InputError } from "../../errors.ts";
import { withoutLocalhost } from "../../net/socket.ts";
import type { Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import type { IClientOptions } from "./mqtt_library.ts";

/** The brackets in a URL's IPv6 address, as in `[::1]`. */
const BRACKETS = /^\[|\]$/g;
/** What an editor adds around a password: a byte-order mark, and line ends after it. */
const EDITOR_EXTRAS = /^\ufeff|\r?\n\s*$/g;

const HANDSHAKE_MS = 2000;

let library: Promise<typeof import("./mqtt_library.ts")> | undefined;

/** DEBUG is hidden while the library loads, because its debug log would show the password. */
export function loadMqtt(): NonNullable<typeof library> {
  if (library) return library;
  const debug = Deno.env.get("DEBUG");
  Deno.env.delete("DEBUG");
  return library = import("./mqtt_library.ts").finally(() => debug && Deno.env.set("DEBUG", debug));
}

export async function loginOf(options: Settings): Promise<IClientOptions> {
  const { mqttPasswordFile, mqttCa } = options;
  const url = options.mqttUrl!;
  const read = (path: string, flag: string) =>
    Deno.readTextFile(path).catch((error) => {
      throw new InputError(`cannot read the file of ${flag}: ${causeOf(error)}`);
    });
  const isTls = url.protocol === "mqtts:";
  const ca = mqttCa && await read(mqttCa, "--mqtt-ca");
  if (ca !== undefined && !ca.includes("BEGIN CERTIFICATE")) {
    throw new InputError("the file of --mqtt-ca must hold a certificate in PEM form");
  }
  const fromFile = mqttPasswordFile && await read(mqttPasswordFile, "--mqtt-password-file");
  const host = url.hostname.replace(BRACKETS, "");
  return {
    protocol: isTls ? "mqtts" : "mqtt",
    // With TLS the name must stay as the user gave it, because the certificate is checked against it.
    host: isTls ? host : withoutLocalhost(host),
    port: Number(url.port) || (isTls ? 8883 : 1883),
    username: options.mqttUsername ?? (decodeURIComponent(url.username) || undefined),
    password: fromFile?.replace(EDITOR_EXTRAS, "") ?? options.mqttPassword ??
      (decodeURIComponent(url.password) || undefined),
    ca,
    rejectUnauthorized: true,
  };
}

/** The remedy for a refused login or certificate. Other errors may go away, and have none. */
export function remedyFor({ message }: Error): string | undefined {
  if (/authorized|password/i.test(message)) return "check the user name and the password";
  if (/certificate.?required|handshake.?failure/i.test(message)) {
    return "the broker seems to want a client certificate, which rotary-knob cannot send; " +
      "use one of its ports that takes a password";
  }
  if (/certificate|issuer/i.test(message)) {
    return "check the host name, and name a private CA with --mqtt-ca";
  }
}

/** The cause of a failed connection, with its remedy if it has one. */
export async function explain(error: Error, login: IClientOptions): Promise<string> {
  const verdict = /certificate/i.test(error.message) ? await handshakeError(login) : "";
  const clock = `this machine's clock says ${new Date().toISOString().slice(0, 10)}`;
  if (/not valid yet/.test(verdict)) {
    return `its certificate is not valid yet, and ${clock}; a Pi sets its clock only once it is online`;
  }
  if (/expired/.test(verdict)) {
    return `its certificate has expired, and ${clock}; renew the certificate, or set the clock`;
  }
  return [causeOf(error), remedyFor(error)].filter(Boolean).join("; ");
}

/**
 * MQTT.js uses node:tls, which in Deno gives a certificate with wrong dates the same error as one
 * from an unknown CA. Deno's own TLS tells them apart, so try its handshake. No login is sent.
 */
async function handshakeError({ host: hostname, port, ca }: IClientOptions): Promise<string> {
  try {
    const signal = AbortSignal.timeout(HANDSHAKE_MS);
    const tcp = await Deno.connect({ hostname, port: port!, signal });
    using tls = await Deno.startTls(tcp, { hostname, caCerts: ca ? [`${ca}`] : [] });
    await within(HANDSHAKE_MS, tls.handshake());
    return "";
  } catch (error) {
    return causeOf(error);
  }
}
