// The questions of `setup` about the player.
import { mpdOf } from "../../settings/table.ts";
import { askForMpd } from "../ask_mpd.ts";
import type { Asker } from "../output.ts";

/** Asks where MPD is, unless the questions about the volume have just settled that. */
export async function ask(asker: Asker): Promise<void> {
  const { draft, answered } = asker;
  if (answered.has("player")) return;
  const { mpd, volume } = draft.knob;
  if (answered.has("mpd") || (volume?.kind === "mpd" && !mpd)) return;
  const place = await askForMpd(asker, mpdOf(mpd, volume));
  if (place) draft.set("mpd", place);
}
