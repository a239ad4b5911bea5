// The volume of MPD.
import type { MpdPlace } from "../../settings/table.ts";
import { Mpd, toggleCommand } from "../mpd.ts";
import type { Mixer } from "./mixer.ts";

export const NO_VOLUME = "MPD has no volume now; see mixer_type in mpd.conf";
const SEVERAL_OUTPUTS = "MPD has several outputs. Its volume is their mean, and a turn sets them " +
  "all alike, so one can leap. A card that something else sets directly needs --volume alsa";
const PERCENT = { min: 0, max: 100, decibelsAt: () => undefined };

export function mpdMixer(target: MpdPlace): Mixer {
  const mpd = new Mpd(target);
  return {
    async read() {
      const status = await mpd.status();
      const percent = Number(status.volume);
      return {
        name: mpd.name,
        scale: PERCENT,
        values: percent >= 0 ? [percent] : [],
        canPause: true,
        async write({ values, togglesPause }) {
          await mpd.ask(
            // Not `setvol`: if that were delayed, it would undo what others have set meanwhile.
            ...values ? [`volume ${values[0]! - percent}`] : [],
            ...togglesPause ? [toggleCommand(status)] : [],
          );
        },
        async [Symbol.asyncDispose]() {},
      };
    },
    async advice() {
      const outputs = (await mpd.ask("outputs").catch(() => "")).match(/^outputid:/gm) ?? [];
      return outputs.length > 1 ? [SEVERAL_OUTPUTS] : [];
    },
    [Symbol.dispose]: () => mpd.close(),
  };
}
