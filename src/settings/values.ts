// The kinds of value that a setting or a flag takes.
import { INT32_MAX, INT32_MIN } from "../core/packet.ts";
import { sysfsHint } from "../gpio/sysfs.ts";
import type { Endpoint } from "../net/socket.ts";

export interface Kind<T> {
  /** What stands for the value in `--help`. A switch has none. */
  readonly placeholder?: string;
  /** What is allowed, in words. */
  readonly allowed: string;
  /** The words that a shell can complete it to. */
  readonly choices?: readonly (string | number)[];
  /** A flag of this kind can be given again, to add to its list. */
  readonly isList?: boolean;
  /** `none` is one of its values, with a meaning of its own. */
  readonly hasNone?: boolean;
  /** The text may hold a password, so no message repeats it. */
  readonly isSecret?: boolean;
  /** How a second setting shows in its text, if that may have what looks like one. */
  readonly secondSetting?: RegExp;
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
    allowed: `${kind.allowed}, or several with commas between`,
    read(text) {
      const items = text.split(",").map((item) => kind.read(item.trim()));
      return items.every((item) => item !== undefined) ? items : undefined;
    },
  };
}

export function anyText(placeholder: string): Kind<string> {
  return { placeholder, allowed: "not empty", read: (text) => text || undefined };
}

export const COMMAND: Kind<string> = {
  ...anyText("COMMAND"),
  // Before a program, it is a variable for that program.
  secondSetting: /RENC_\w+=\S*$|[\w/]RENC_\w+=/,
  read: (text) => /^(none)?$/i.test(text) ? undefined : text,
};

export const FILE_OR_NONE: Kind<string> = { ...anyText("PATH"), read: COMMAND.read };

export const PASSWORD: Kind<string> = { ...anyText("TEXT"), isSecret: true, secondSetting: /(?!)/ };

export const SWITCH: Kind<boolean> = {
  allowed: "1 or 0",
  read: (text) =>
    /^(1|true|yes|on)$/i.test(text) ? true : /^(0|false|no|off)$/i.test(text) ? false : undefined,
};

export const MPD_PORT = 6600;
export const PORT = integer(1, 65535, "PORT");
export const PERCENT: Kind<number> = {
  ...integer(0, 100, "PERCENT"),
  read: (text) => integer(0, 100).read(text.replace(/\s*%$/, "")),
};
export const INT32 = integer(INT32_MIN, INT32_MAX);

const PIN_NUMBER = integer(0, 511, "PIN");

const PIN: Kind<number> = {
  ...PIN_NUMBER,
  allowed: "a GPIO (BCM) number from 0 to 511",
  read: (text) => PIN_NUMBER.read(text.replace(/^(gpio|bcm)[ _]?/i, "")),
  hint: (text) => sysfsHint(Number(text)),
};

export const PIN_OR_NONE: Kind<number | "none"> = {
  ...PIN,
  placeholder: "PIN|none",
  hasNone: true,
  allowed: `${PIN.allowed}, or none`,
  read: (text) => text.toLowerCase() === "none" ? "none" : PIN.read(text),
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

export const KNOB_NAME: Kind<string> = {
  allowed: "a name of letters, digits, - and _",
  read: (text) => /^[a-z\d][\w-]{0,39}$/i.test(text) ? text : undefined,
};

export const MQTT_URL: Kind<URL> = {
  placeholder: "URL",
  allowed: "like mqtt://HOST[:PORT], mqtts://HOST[:PORT] or HOST:PORT, with no path; " +
    "a password with special characters is best given by itself",
  isSecret: true,
  read(text) {
    const { port } = HOST_AND_PORT.read(text) ?? {};
    const url = URL.parse(port ? `${port === 8883 ? "mqtts" : "mqtt"}://${text}` : text);
    if (!url || !/^mqtts?:$/.test(url.protocol) || !url.hostname) return undefined;
    try {
      decodeURIComponent(url.username + url.password);
    } catch {
      return undefined;
    }
    // An unescaped / ? or # in a password would make its first part pass for the port.
    return /^\/?$/.test(url.pathname + url.search + url.hash) ? url : undefined;
  },
};

export const MQTT_TOPIC: Kind<string> = {
  placeholder: "TOPIC",
  allowed: "a topic of up to 200 characters, with no + or #, and no $ at its start",
  read: (text) =>
    /^(?!\$)[^+#\p{Cc}]{1,200}$/u.test(text) ? text.replace(/\/+$/, "") || undefined : undefined,
};

/** As `--volume` names it. */
export type VolumeTarget = AlsaTarget | MpdTarget;

export interface AlsaTarget {
  readonly kind: "alsa";
  readonly card?: string;
  readonly control?: string;
}

export interface MpdTarget {
  readonly kind: "mpd";
  /** An endpoint or the path of a Unix socket. `undefined` leaves it to the other setting. */
  readonly at?: Endpoint | string;
  readonly password?: string;
}

export const MPD: Kind<MpdTarget> = {
  placeholder: "URL|SOCKET",
  allowed: "mpd://[PASSWORD@]HOST[:PORT], a socket's /PATH or mpd://[PASSWORD@]/PATH",
  isSecret: true,
  read(text) {
    if (/^mpd$/i.test(text)) return { kind: "mpd" };
    // The password is taken as it is written, as in MPD_HOST.
    const url = text.match(/^mpd:\/\/(?:(\P{Cc}+)@)?([^@]+?)\/?$/iu);
    const [, password, place] = url ??
      ["", undefined, text.match(/^(?:mpd:)?(\/[^@]+)$/i)?.[1] ?? ""];
    if (/^\/[^\s#]+$/.test(place!)) return { kind: "mpd", at: place, password };
    const host = HOST_AND_PORT.read(place!);
    return host &&
      { kind: "mpd", at: { hostname: host.hostname, port: host.port ?? MPD_PORT }, password };
  },
};

export const VOLUME: Kind<VolumeTarget> = {
  placeholder: "WHICH",
  choices: ["alsa", "mpd"],
  allowed: `alsa, alsa:CARD, alsa:CARD:CONTROL, mpd, ${MPD.allowed}`,
  isSecret: true,
  read(text) {
    const alsa = text.match(/^alsa(?::(?:hw:)?([\w-]+)(?::(.+))?)?$/i);
    return alsa ? { kind: "alsa", card: alsa[1], control: alsa[2] } : MPD.read(text);
  },
};
