// Says when the chosen sound card may not be the one that the user hears.
//
// On a desktop, ALSA's default is a sound server such as PipeWire. The server belongs to the user
// who is logged in, so the service cannot open it, and can only move a card behind the server's back.
import type { Advice } from "./mixer.ts";

/** The sound servers, by the type of their ALSA plugin. */
const SERVERS = new Map([["pipewire", "PipeWire"], ["pulse", "PulseAudio"]]);
const USE_KEYS = "use media keys instead: --keys R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE";

export interface CardChoice {
  readonly card: string;
  /** True if the setting named the card. */
  readonly isNamed: boolean;
  /** The plugin behind ALSA's default, here or on the desktop, such as "hw" or "pipewire". */
  readonly defaultType: string | undefined;
  /** True in `sudo setup` and `sudo doctor`, which try the card on behalf of the service. */
  readonly isForService: boolean;
}

export function adviceOnCard({ card, isNamed, defaultType, isForService }: CardChoice): Advice {
  const server = SERVERS.get(defaultType ?? "");
  if (server && card !== "default") {
    const note = `ALSA card ${card} is a guess: ${onlyInSession(server)}. The desktop may play ` +
      `through another card, or undo the change. If the knob has no effect, ${USE_KEYS}`;
    return { notes: [note], better: "keys" };
  }
  if (server && isForService) return { notes: [whyNoDefault(defaultType)!], better: "keys" };
  if (isNamed || card === "default") return { notes: [] };
  const note = `ALSA card ${card} is a guess: the default card has no playback control, and ` +
    `${card} is the only card that has one. If that is right, set --volume to alsa:${card}`;
  return { notes: [note] };
}

/** Why ALSA's default cannot be opened, if a sound server is the likely cause. */
export function whyNoDefault(defaultType: string | undefined): string | undefined {
  const server = SERVERS.get(defaultType ?? "");
  return server && `${onlyInSession(server)}. For the service, ${USE_KEYS}`;
}

function onlyInSession(server: string): string {
  return `ALSA's default is ${server} on the desktop, and only programs in that session can open it`;
}
