// The questions of `setup --button`. Every answer goes into the button's own variables.
import { checkOutput } from "../doctor/checks.ts";
import { SPARE_PINS } from "../doctor/pins.ts";
import { InputError } from "../errors.ts";
import { routesOf } from "../outputs/routes.ts";
import { outputsOf, type Recipe } from "../outputs/table.ts";
import type { Key } from "../settings/table.ts";
import { askAboutKnob, type Trial } from "./ask_knob.ts";
import { askAboutLines } from "./ask_lines.ts";
import { wantsOtherAnswer } from "./ask_outputs.ts";
import type { Interview } from "./interview.ts";
import { restoreCeiling, settle } from "./settle.ts";

const JOBS: Key[] = ["player", "volume", "keys", "exec"];
const OFF: Recipe = { keys: "H=POWER", buttonEvents: "hold", holdMs: "3000" };
/** The answer to a `question` completes the recipe's one setting. */
const ACTIONS: { word: string; help: string; recipe: Recipe; question?: string }[] = [
  { word: "play", help: "play or pause (MPD)", recipe: { player: "C=toggle" } },
  { word: "next", help: "the next track or station", recipe: { player: "C=next" } },
  { word: "previous", help: "the previous track or station", recipe: { player: "C=previous" } },
  {
    word: "preset",
    help: "one station",
    recipe: { player: "C=play:" },
    question: "Its number in MPD's queue",
  },
  { word: "mute", help: "mute a sound card (MPD has no mute)", recipe: { volume: "alsa" } },
  { word: "off", help: "switch the system off, with a press of three seconds", recipe: OFF },
  { word: "key", help: "press a key", recipe: { keys: "C=" }, question: "The key, such as ENTER" },
  { word: "command", help: "run a shell command", recipe: { exec: "" }, question: "The command" },
  {
    word: "switch",
    help: "a switch that stays down: play, or stop",
    recipe: { player: "C=play,U=stop", buttonEvents: "press,release" },
  },
];

export async function askAboutButton(
  interview: Interview,
  trial: Trial,
  check = checkOutput,
): Promise<void> {
  const { draft, answered, isUnattended } = interview;
  if (!isUnattended && !draft.given("swGpioPin")) draft.set("swGpioPin", `${SPARE_PINS[0]}`);
  if (!draft.given("swGpioPin")) throw new InputError("a new button needs --sw-gpio-pin");
  await askAboutLines(interview);
  // A file with no settings has a knob all the same, on the default pins.
  if (draft.wasBlank && !await interview.agrees("Is there also a knob?", true)) {
    const keys = ["clkGpioPin", "dtGpioPin", "swGpioPin", "listenerAddress"] as const;
    for (const key of keys) draft.setFor("", key, "none");
  }
  // A button has no CLK or DT to ask for.
  answered.add("clkGpioPin").add("dtGpioPin");
  // With --yes, nobody is there to press it. Marking this setting as answered skips the trial.
  if (isUnattended) answered.add("edgesPerDetent");
  await askAboutKnob(interview, trial);

  const textAtStart = draft.text;
  await interview.untilValid(async () => {
    draft.text = textAtStart;
    const isFlagged = JOBS.some((key) => answered.has(key) && draft.knob[key]);
    const recipe = isFlagged ? {} : await askForAction(interview);
    if (recipe) {
      // An action's events, such as the long press, go with it. Any others are the user's, and stay.
      const old = ACTIONS.find(({ recipe }) =>
        Object.entries(recipe).every(([key, text]) => draft.original(key as Key) === text)
      );
      const keys = [...JOBS, ...Object.keys({ ...old?.recipe, ...recipe }) as Key[]];
      for (const key of keys) interview.suggest(key, recipe[key]);
      borrowFromKnobs(interview);
    }
    for (const row of outputsOf(draft.knob).filter(({ key }) => JOBS.includes(key))) {
      // The daemon would refuse a key with an unknown name.
      if (row.key === "keys") (await import("../outputs/key_map.ts")).keyMapOf(draft.knob.keys!);
      while (await wantsOtherAnswer(interview, row, await check(row, draft.knob))) {
        await row.ask(interview, {});
      }
    }
    settle(interview, [], true);
  });
}

/** Gives `undefined` if the button is to go on doing what it does. */
async function askForAction(interview: Interview): Promise<Recipe | undefined> {
  const { draft } = interview;
  const mayKeep = !draft.isNewKnob || interview.isUnattended;
  if (interview.isUnattended && routesOf(draft.knob).length === 0) {
    throw new InputError("a button needs --player, --volume, --keys or --exec");
  }
  const [action, other] = await interview.choose(
    "What should the button do?",
    ACTIONS,
    mayKeep ? "One of these, or Enter to keep what it does" : "One of these",
    mayKeep ? "" : "play",
  );
  if (other) throw new InputError("a button does one thing, so choose one");
  if (!action?.question) return action?.recipe;
  const [[key, start]] = Object.entries(action.recipe) as [[Key, string]];
  const answer = await interview.ask(action.question);
  if (!answer) throw new InputError("that needs an answer");
  return { [key]: start + answer };
}

/** A button inherits neither a sound card nor a knob's own variables, so it gets a copy. */
function borrowFromKnobs(interview: Interview): void {
  const { draft } = interview;
  const { name, player, volume, mpd, volumeMax } = draft.knob;
  const others = draft.knobs.filter((knob) => knob.name !== name);
  const owner = others.find((knob) => knob.mpd || (knob.volume?.kind === "mpd" && knob.volume.at));
  if (owner && !mpd && (player || volume?.kind === "mpd")) {
    interview.suggest("mpd", draft.given(owner.mpd ? "mpd" : "volume", owner.name));
  }
  if (!volume) return;
  const alike = others.filter((knob) => knob.volume?.kind === volume.kind);
  if (alike[0]) interview.suggest("volume", draft.given("volume", alike[0].name));
  // Unmuting must not go above the ceiling of any knob that may work the same volume.
  const lowest = Math.min(...alike.map((knob) => knob.volumeMax));
  if (lowest < volumeMax) interview.suggest("volumeMax", `${lowest}`);
  restoreCeiling(interview);
}
