// The output that controls a music player. It connects loop.ts to a real MPD and a real clock.
import { mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { Mpd } from "../mpd.ts";
import type { Finding, KnobInfo, Output } from "../output.ts";
import { Subscription } from "./subscription.ts";
import { PlayerLoop } from "./loop.ts";
import { describe, MAX_TURN_AGE_MS } from "./rules.ts";

/** How long to wait for MPD at startup, and before telling `status` that a station is opening. */
const PATIENCE_MS = 450;

export async function open(settings: Settings, knob: KnobInfo): Promise<Output> {
  const mpd = new Mpd(mpdOf(settings.mpd, settings.volume), MAX_TURN_AGE_MS);
  const loop = new PlayerLoop(mpd, { now: () => performance.now(), wait: within }, knob.warn);
  const subscription = new Subscription(mpdOf(settings.mpd, settings.volume), () => loop.notice());
  subscription.start();
  // Check now, so that a wrong setting gets its warning before the first click. If only a volume
  // knob's click needs the player, the volume has just made that check.
  if (settings.player) await within(PATIENCE_MS, loop.check());

  return {
    send({ madeAt }, { action }) {
      loop.add(action!, madeAt);
      subscription.start();
    },
    async state() {
      const checked = loop.check();
      const isSilent = await within(PATIENCE_MS, checked) === undefined;
      // Mopidy answers nobody while it opens a slow station. That is the station's fault.
      if (isSilent && loop.isTuning) return { ok: true, notes: ["MPD is opening a slow station"] };
      if (!await checked) return { ok: false };
      const { doing, notes } = describe(loop.lastStatus);
      return { ok: true, detail: `${mpd.name}, which is ${doing}`, notes };
    },
    async close(hurry) {
      subscription.close();
      await within(Infinity, loop.finish(), hurry);
      loop.abandon();
      mpd.close();
    },
  };
}

export function check(settings: Settings): Promise<Finding>[] {
  const mpd = new Mpd(mpdOf(settings.mpd, settings.volume));
  const found = mpd.status().then((status) => ({
    detail: `${mpd.name} has ${status.playlistlength} in its queue`,
  }));
  return [found.finally(() => mpd.close())];
}
