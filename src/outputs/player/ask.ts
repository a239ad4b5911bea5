// The questions of `setup` about the player.
import { type Key, mpdOf } from "../../settings/table.ts";
import { askForMpd } from "../ask_mpd.ts";
import type { Asker } from "../output.ts";

/** The questions of `setup`. They come after those about the volume. */
export async function ask(asker: Asker): Promise<void> {
  const { draft, answered } = asker;
  if (answered.has("player")) return;
  if (!draft.knob.player) {
    asker.say("A click will play or pause, and a turn with the button down will change the track.");
    // A click is sent on release, and not after a turn. The guard is for a slip while pressing.
    const settings = {
      player: "K=toggle,r=next,l=previous",
      buttonEvents: "click",
      pressedTurns: "apart",
      guardMs: "50",
      muteOn: "none",
    };
    for (const [key, text] of Object.entries(settings)) asker.suggest(key as Key, text);
  }
  const { mpd, volume } = draft.knob;
  if (answered.has("mpd") || (volume?.kind === "mpd" && !mpd)) return;
  const place = await askForMpd(asker, mpdOf(mpd, volume));
  if (place) draft.set("mpd", place);
}
