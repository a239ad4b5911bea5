// The kinds of value that a setting or a flag takes.
import { INT32_MAX, INT32_MIN } from "../core/packet.ts";
import { sysfsHint } from "../gpio/sysfs.ts";
import type { Endpoint } from "../net/socket.ts";

export interface Kind<T> {
  /** The value's name in `--help`, such as FILE. A switch has none. */
  readonly placeholder?: string;
  /** What is allowed, in words. */
  readonly allowed: string;
  /** The values that shell completion offers. */
  readonly choices?: readonly (string | number)[];
  /** A flag of this kind can be given again, to add to its list. */
  readonly isList?: boolean;
  /** `none` is one of its values, with a meaning of its own. */
  readonly hasNone?: boolean;
  /** A password can only stand before an @, as in a URL, so `setup` may show the rest. */
  readonly isUrl?: boolean;
  /** `undefined` for text that is not allowed. */
  read(text: string): T | undefined;
  /** What was probably meant by text that is not allowed. */
  hint?(text: string): string | undefined;
}

export function integer(low: number, high: number, placeholder = "N"): Kind<number> {
  return {
    placeholder,
    allowed: `a whole number from ${low} to ${high}`,
    read: (text) =>
      /^[-+]?\d+$/.test(text) && +text >= low && +text <= high ? +text | 0 : undefined,
  };
}

export function decimal(low: number, high: number, placeholder: string): Kind<number> {
  return {
    placeholder,
    allowed: `a number from ${low} to ${high}`,
    read: (text) => /^[-+]?[\d.]+$/.test(text) && +text >= low && +text <= high ? +text : undefined,
  };
}

export function oneOf<const T extends string | number>(...choices: T[]): Kind<T> {
  return {
    placeholder: choices.join("|"),
    choices,
    allowed: `one of ${choices.join(", ")}`,
    read: (text) => choices.find((choice) => `${choice}` === text.toLowerCase()),
  };
}

export function listOf<T>(kind: Kind<T>, placeholder: string): Kind<T[]> {
  return {
    placeholder,
    isList: true,
    hasNone: kind.hasNone,
    choices: kind.choices,
    allowed: `${kind.allowed}, or a comma-separated list of those`,
    read(text) {
      const items = text.split(",").map((item) => kind.read(item.trim()));
      return items.every((item) => item !== undefined) ? items : undefined;
    },
  };
}

export function anyText(placeholder: string): Kind<string> {
  return { placeholder, allowed: "some text", read: (text) => text || undefined };
}

export const COMMAND: Kind<string> = {
  ...anyText("COMMAND"),
  read: (text) => /^(none)?$/i.test(text) ? undefined : text,
};

export const FILE_OR_NONE: Kind<string> = { ...COMMAND, placeholder: "PATH" };

export const SWITCH: Kind<boolean> = {
  allowed: "1 or 0",
  read: (text) =>
    /^(1|true|yes|on)$/i.test(text) ? true : /^(0|false|no|off)$/i.test(text) ? false : undefined,
};

export const MPD_PORT = 6600;
export const PORT = integer(1, 65535, "PORT");
export const PERCENT: Kind<number> = {
  ...integer(0, 100, "PERCENT"),
  read: (text) => integer(0, 100).read(text.replace(/(?<=\d)\s*%$/, "")),
};
export const INT32 = integer(INT32_MIN, INT32_MAX);

export const PIN_OR_NONE: Kind<number | "none"> = {
  placeholder: "PIN|none",
  hasNone: true,
  allowed: "a GPIO (BCM) number from 0 to 511, or none",
  read: (text) =>
    /^none$/i.test(text) ? "none" : integer(0, 511).read(text.replace(/^(gpio|bcm)[ _]?/i, "")),
  // Put "that" in place of the number, because messages never quote the settings file.
  hint: (text) => sysfsHint(Number(text))?.replace(/^\S+/, "that"),
};

export const HOST: Kind<string> = {
  placeholder: "HOST",
  allowed: "a host name or an address",
  read(text) {
    const bare = text.replace(/^\[(.*)\]$/, "$1");
    // The resolver would take 8001 or 10.1 for an address, which is never what was meant.
    if (/^[\d.]+$/.test(text)) return URL.parse(`http://${text}`)?.host === text ? text : undefined;
    if (/^\w[\w.-]{0,252}$/.test(text)) return text;
    return /^[\da-f:.]+(%[\w.-]+)?$/i.test(bare) && URL.canParse(`http://[${bare.split("%")[0]}]`)
      ? bare
      : undefined;
  },
};

export const HOST_AND_PORT: Kind<{ hostname: string; port?: number }> = {
  allowed: "a host name or an address with an optional :PORT, as app or [::1]:9000",
  hasNone: true,
  read(text) {
    const [, host = text, digits] = text.match(/^(\[.*\]|[^:]*):(\d+)$/) ?? [];
    const hostname = HOST.read(host);
    const port = digits === undefined ? undefined : PORT.read(digits);
    return hostname && (port || !digits) ? { hostname, port } : undefined;
  },
};

/** Where a web page comes from, as a browser writes it. A page that is a file has the origin `null`. */
export const ORIGIN: Kind<string> = {
  allowed: "like http://HOST[:PORT] or https://HOST[:PORT], with no path, or null",
  read(text) {
    if (text === "null") return text;
    return /^https?:\/\/[^/\\?#@*]+\/?$/i.test(text) ? URL.parse(text)?.origin : undefined;
  },
};

export const KNOB_NAME: Kind<string> = {
  allowed: "a name of letters, digits, - and _",
  read: (text) => /^[a-z\d][\w-]{0,39}$/i.test(text) ? text : undefined,
};

export const MQTT_URL: Kind<URL> = {
  placeholder: "URL",
  allowed: "like mqtt://HOST[:PORT], mqtts://HOST[:PORT] or HOST:PORT, with no path; " +
    "give a password with special characters in --mqtt-password",
  isUrl: true,
  read(text) {
    const { port } = HOST_AND_PORT.read(text) ?? {};
    const url = URL.parse(port ? `${port === 8883 ? "mqtts" : "mqtt"}://${text}` : text);
    if (!url || !/^mqtts?:$/.test(url.protocol) || !/^[^=]+$/.test(url.host)) return undefined;
    try {
      decodeURIComponent(url.username + url.password);
    } catch {
      return undefined;
    }
    // An unescaped / ? or # in a password would make the password's first part look like the port.
    return /^\/?$/.test(url.pathname + url.search + url.hash) ? url : undefined;
  },
};

export const MQTT_TOPIC: Kind<string> = {
  placeholder: "TOPIC",
  allowed: "a topic of up to 200 characters, with no + or #, and no $ at its start",
  read: (text) =>
    /^(?!\$)[^+#\p{Cc}]{1,200}$/u.test(text) ? text.replace(/\/+$/, "") || undefined : undefined,
};

/** The volume that `--volume` names. */
export type VolumeTarget = AlsaTarget | MpdTarget;

export interface AlsaTarget {
  readonly kind: "alsa";
  readonly card?: string;
  readonly control?: string;
}

export interface MpdTarget {
  readonly kind: "mpd";
  /** An endpoint or the path of a Unix socket. `undefined` means: see `mpdOf`. */
  readonly at?: Endpoint | string;
  readonly password?: string;
}

/** `mpd://secret@host:6600`. The password has no escapes, as in MPD_HOST. */
const MPD_URL = /^mpd:\/\/(?:(\P{Cc}+)@)?([^@]+?)\/?$/iu;
/** `/run/mpd/socket`, with an empty group where MPD_URL has the password. */
const MPD_SOCKET = /^(?:mpd:)?()(\/[^@]+)$/i;

export const MPD: Kind<MpdTarget> = {
  placeholder: "URL|SOCKET",
  allowed: "mpd://[PASSWORD@]HOST[:PORT], a socket's /PATH or mpd://[PASSWORD@]/PATH",
  isUrl: true,
  read(text) {
    if (/^mpd$/i.test(text)) return { kind: "mpd" };
    const [, password, place = ""] = text.match(MPD_URL) ?? text.match(MPD_SOCKET) ?? [];
    if (/^\/[^\s#=]+$/.test(place)) {
      return { kind: "mpd", at: place, password: password || undefined };
    }
    const host = HOST_AND_PORT.read(place);
    return host &&
      { kind: "mpd", at: { hostname: host.hostname, port: host.port ?? MPD_PORT }, password };
  },
};

export const VOLUME: Kind<VolumeTarget> = {
  placeholder: "WHICH",
  choices: ["alsa", "mpd"],
  allowed: `alsa, alsa:CARD, alsa:CARD:CONTROL, mpd, ${MPD.allowed}`,
  isUrl: true,
  read(text) {
    const alsa = text.match(/^alsa(?::(?:hw:)?([\w-]+)(?::([^=\n]+))?)?$/i);
    return alsa ? { kind: "alsa", card: alsa[1], control: alsa[2] } : MPD.read(text);
  },
};
