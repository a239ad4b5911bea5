// The address and login of an MQTT broker, and what to tell the user when it refuses them.
import { causeOf, InputError } from "../../errors.ts";
import { withoutLocalhost } from "../../net/socket.ts";
import type { Settings } from "../../settings/table.ts";
import type { IClientOptions } from "./mqtt_library.ts";

/** The brackets in a URL's IPv6 address, as in `[::1]`. */
const BRACKETS = /^\[|\]$/g;
/** What an editor adds around a password: a byte-order mark, and line ends after it. */
const EDITOR_EXTRAS = /^\ufeff|\r?\n\s*$/g;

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
