// The questions of `setup` about the volume.
import { readValue } from "../../settings/options.ts";
import { mpdOf } from "../../settings/table.ts";
import { VOLUME } from "../../settings/values.ts";
import { askForMpd } from "../ask_mpd.ts";
import type { Asker } from "../output.ts";
import { alsaChoices } from "./alsa.ts";

export async function ask(asker: Asker): Promise<void> {
  if (!asker.answered.has("volume")) await askWhich(asker);
  if (asker.isAbsent) return;
  // A volume that was set up before keeps its step and its ceiling, if the answer is Enter.
  const [step, ceiling] = asker.draft.had("volume") ? [] : ["2", "80"];
  await asker.askFor("step", "How many percent a detent moves it", step);
  await asker.askFor(
    "volumeMax",
    "The ceiling, which the knob never goes above, in percent",
    ceiling,
  );
}

async function askWhich(asker: Asker): Promise<void> {
  const { draft } = asker;
  const { volume: present, mpd } = draft.knob;
  const cards = await alsaChoices();
  const choices = [...cards.length > 0 ? cards : ["alsa"], "mpd"];
  if (cards.length === 0) asker.say("No sound card was found. alsa takes one that comes later.");
  asker.say(choices.map((choice, i) => `  ${i + 1}  ${choice}`).join("\n"));
  const offered = present?.kind === "mpd" ? "mpd" : present ? draft.given("volume") : choices[0];
  const answer = await asker.ask("Which volume", offered);
  const text = choices[Number(answer) - 1] ?? answer;
  if (text === "mpd") {
    const place = await askForMpd(asker, mpdOf(present, mpd));
    if (place || present?.kind !== "mpd") draft.set("volume", place ?? text);
  } else if (JSON.stringify(readValue("the volume", text, VOLUME)) !== JSON.stringify(present)) {
    draft.set("volume", text);
  }
}
