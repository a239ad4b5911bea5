// The questions of `setup` about the volume.
import { readValue } from "../../settings/options.ts";
import { type Key, mpdOf } from "../../settings/table.ts";
import { VOLUME } from "../../settings/values.ts";
import { askForMpd } from "../ask_mpd.ts";
import type { Asker } from "../output.ts";
import { alsaChoices } from "./alsa.ts";

/** `recipe` has the answers to offer if the knob had no volume before. */
export async function ask(asker: Asker, recipe: Partial<Record<Key, string>>): Promise<void> {
  if (!asker.answered.has("volume")) {
    await askWhich(asker, asker.isUnattended ? undefined : recipe.volume);
  }
  if (asker.isUnattended) return;
  const { step, volumeMax } = asker.draft.had("volume") ? {} : recipe;
  await asker.askFor("step", "Volume change per detent, in percent", step);
  await asker.askFor("volumeMax", "Maximum volume, in percent", volumeMax);
}

async function askWhich(asker: Asker, suggested?: string): Promise<void> {
  const { draft } = asker;
  const { volume: present, mpd } = draft.knob;
  const cards = await alsaChoices();
  const choices = [...cards.length > 0 ? cards : ["alsa"], "mpd"];
  if (!asker.isUnattended) {
    if (cards.length === 0) {
      asker.say("No sound card was found. Choose alsa to use one that you add later.");
    }
    asker.say(choices.map((choice, i) => `  ${i + 1}  ${choice}`).join("\n"));
  }
  const inUse = present?.kind === "mpd" ? "mpd" : present && draft.given("volume");
  const offered = inUse ?? suggested ?? choices[0];
  const answer = await asker.ask("Which volume", offered);
  const text = choices[Number(answer) - 1] ?? answer;
  if (text === "mpd") {
    const place = await askForMpd(asker, mpdOf(present, mpd));
    if (place || present?.kind !== "mpd") draft.set("volume", place ?? text);
  } else if (
    JSON.stringify(readValue("the volume", text, VOLUME, true)) !== JSON.stringify(present)
  ) {
    draft.set("volume", text);
  }
}
