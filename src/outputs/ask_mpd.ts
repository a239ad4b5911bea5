// The questions of `setup` about where MPD is.
import { readValue } from "../settings/options.ts";
import { formatPlace, mpdOf, type MpdPlace } from "../settings/table.ts";
import { MPD } from "../settings/values.ts";
import type { Asker } from "./output.ts";

/** Returns a value for --mpd or --volume, or `undefined` if the user changed nothing. */
export async function askForMpd(asker: Asker, present: MpdPlace): Promise<string | undefined> {
  const place = await asker.ask("MPD's host, HOST:PORT or socket", formatPlace(present));
  // An answer such as `secret@host` has its own password.
  const password = !place.includes("@") &&
    await asker.askForPassword("MPD's password", present.password);
  const text = `mpd://${password ? `${password}@` : ""}${place}`;
  const chosen = mpdOf(readValue("the answer", text, MPD, true));
  return JSON.stringify(chosen) === JSON.stringify(present) ? undefined : text;
}
