// The questions of `setup` about the volume.
import { formatEndpoint } from "../../net/socket.ts";
import { readValue } from "../../settings/options.ts";
import { VOLUME } from "../../settings/values.ts";
import type { Asker } from "../output.ts";
import { alsaChoices } from "./alsa.ts";

export async function ask(asker: Asker): Promise<void> {
  const { draft } = asker;
  if (asker.answered.has("volume")) return;
  const { volume: present } = draft.knob;
  const cards = await alsaChoices();
  const choices = [...cards.length > 0 ? cards : ["alsa"], "mpd"];
  if (cards.length === 0) asker.say("No sound card was found. alsa takes one that comes later.");
  asker.say(choices.map((choice, i) => `  ${i + 1}  ${choice}`).join("\n"));
  const offered = present?.kind === "mpd" ? "mpd" : present ? draft.given("volume") : choices[0];
  const answer = await asker.ask("Which volume", offered);
  let text = choices[Number(answer) - 1] ?? answer;
  if (text === "mpd") {
    const mpd = present?.kind === "mpd" ? present : undefined;
    const host = await asker.ask(
      "MPD's host, or HOST:PORT",
      mpd ? formatEndpoint(mpd) : "localhost",
    );
    const password = await asker.askForPassword("MPD's password", mpd?.password);
    text = `mpd://${password ? `${password}@` : ""}${host}`;
  }
  const chosen = readValue("the volume", text, VOLUME);
  if (JSON.stringify(chosen) !== JSON.stringify(present)) draft.set("volume", text);
}
