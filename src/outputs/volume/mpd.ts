// The volume of MPD.
import type { MpdPlace } from "../../settings/table.ts";
import { Mpd } from "../mpd.ts";
import type { Mixer, Volume } from "./mixer.ts";
import { adviceOnMpd } from "./mpd_advice.ts";

const PERCENT = { min: 0, max: 100, decibelsAt: () => undefined };

export function mpdMixer(target: MpdPlace): Mixer {
  // A connection takes one request at a time, so `status` gets its own and never delays a turn.
  const [forChanges, forStatus] = [new Mpd(target), new Mpd(target)];
  return {
    read: () => volumeOf(forChanges),
    inspect: () => volumeOf(forStatus),
    [Symbol.dispose]() {
      forChanges.close();
      forStatus.close();
    },
  };
}

async function volumeOf(mpd: Mpd): Promise<Volume> {
  const status = await mpd.status();
  // With no volume, MPD leaves the field out or gives -1.
  const percent = Number(status.volume);
  const hasVolume = percent >= 0;
  return {
    name: mpd.name,
    scale: PERCENT,
    values: hasVolume ? [percent] : [],
    // A relative change, because a delayed `setvol` would undo what others have set meanwhile.
    write: async ({ values }) => void await mpd.ask(`volume ${values![0]! - percent}`),
    async advice() {
      // Not every server that speaks MPD's protocol lists its outputs.
      const outputs = await mpd.ask("outputs").catch(() => "");
      return adviceOnMpd(outputs, { hasVolume, isPlaying: status.state === "play" });
    },
    async [Symbol.asyncDispose]() {},
  };
}
