// Which of a knob's events go to which output, and what they do there. These functions are pure.
//
//   Output      Its letters
//   player      those in --player
//   volume      R, L and the letter that mutes, except those that the player uses
//   keys        those in --keys
//   any other   all of them
//
// MPD has no mute. There the letter that would mute goes to the player, to play or pause.
import { BUTTON_EVENTS } from "../core/options.ts";
import { KNOB_LETTERS } from "../core/packet.ts";
import { lettersOf } from "../core/pipeline.ts";
import { canPress, canTurn } from "../gpio/wiring.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { type Action, entryOf, wordsFor } from "../settings/letters.ts";
import { flagOf, variableOf } from "../settings/options.ts";
import type { Key, Settings } from "../settings/table.ts";
import { type OutputRow, OUTPUTS, outputsOf } from "./table.ts";

export interface Route {
  /** One letter, or all of them. */
  readonly letters: string;
  readonly row: OutputRow;
  /** What happens, in words for the user. */
  readonly does: string;
  /** These say which card or server the output controls, and how far this knob may move it. */
  readonly settings: KnobSettings;
  /** Only a route to the player has one. */
  readonly action?: Action;
  /** The setting that names the letter. It is absent if the route is there by default. */
  readonly namedIn?: Key;
}

const PLAYER = OUTPUTS.find(({ name }) => name === "player")!;
const TOGGLE: Action = { does: "toggle" };

export function routesOf(settings: KnobSettings): Route[] {
  return outputsOf(settings).flatMap((row): Route[] => {
    if (row.name === "volume") return volumeRoutes(row, settings);
    const named = (letters: string, does: string, action?: Action) => (
      { letters, row, does, settings, action, namedIn: row.key }
    );
    if (row === PLAYER) {
      return [...settings.player!].map(([letter, action]) =>
        named(letter, wordsFor(action), action)
      );
    }
    if (row.name !== "keys") return [{ letters: KNOB_LETTERS, row, does: row.gives!, settings }];
    const entries = settings.keys!.map((entry) => entryOf(entry)!);
    return entries.map(([letter, key]) => named(letter, `the key ${key}`));
  });
}

function volumeRoutes(row: OutputRow, settings: KnobSettings): Route[] {
  const { volume, player, muteOn, buttonEvents } = settings;
  const routes: Route[] = [..."RL"].map((letters) => (
    { letters, row, does: "the volume", settings }
  ));
  const letters = muteOn ?? (buttonEvents.includes("click") ? "K" : "C");
  const mute = {
    letters,
    row,
    does: "mute",
    settings,
    namedIn: muteOn ? "muteOn" as const : undefined,
  };
  if (volume!.kind === "alsa") routes.push(mute);
  else {
    const pause = {
      ...mute,
      row: PLAYER,
      does: wordsFor(TOGGLE),
      action: TOGGLE,
      // --mpd may name another server than the one whose volume this is.
      settings: volume!.at ? { ...settings, mpd: volume } : settings,
    };
    const toggles = [...player ?? []].filter(([, { does }]) => does === "toggle");
    const isTwice = toggles.some(([letter]) => areOneClick(letter, letters, settings));
    if (muteOn || !isTwice) routes.push(pause);
  }
  return routes.filter(({ letters }) => letters !== "none" && !player?.has(letters));
}

/** A click sends K, and also the C of its press and the U of its release. */
function areOneClick(one: string, other: string, settings: Settings): boolean {
  const areSent = isSent(one, settings) && isSent(other, settings);
  return areSent && /^(K[CU]|[CU]K)$/.test(one + other);
}

/** A setting that must change for the knob to send a letter, and the value that it needs. */
export interface Lack {
  readonly key: Key;
  readonly value: string;
}

export function lackFor(letter: string, settings: Settings): Lack | undefined {
  const [needsTurn, needsButton] = [/[RLrl]/.test(letter), !/[RL]/.test(letter)];
  if (needsTurn && !canTurn(settings)) return { key: "clkGpioPin", value: "a pin" };
  if (needsButton && !canPress(settings)) return { key: "swGpioPin", value: "a pin" };
  if (lettersOf(settings).includes(letter)) return undefined;
  if (needsTurn) return { key: "pressedTurns", value: "apart" };
  const event = BUTTON_EVENTS.find((one) => lettersOf({ buttonEvents: [one] }).includes(letter));
  return { key: "buttonEvents", value: [...settings.buttonEvents, event].join() };
}

function isSent(letter: string, settings: Settings): boolean {
  return !lackFor(letter, settings);
}

/** A warning for each thing in the settings that will not do what it says. */
export function warningsOn(settings: KnobSettings): string[] {
  const { name, volume, muteOn, player } = settings;
  const routes = routesOf(settings);
  const warnings = routes.flatMap(({ letters, namedIn }) => {
    const lack = namedIn && lackFor(letters, settings);
    if (!lack) return [];
    const remedy = settings.isButton && lack.key === "clkGpioPin"
      ? "a button cannot turn, so use C"
      : `set ${flagOf(lack.key)} (${variableOf(lack.key, name)}) to ${lack.value}`;
    return `${flagOf(namedIn)} has ${letters}, which the knob never sends; ${remedy}`;
  });
  if (
    settings.isButton && routes.every(({ letters, namedIn }) => !namedIn && /^[RL]$/.test(letters))
  ) {
    const [action, format] = [variableOf("player", name), variableOf("packetFormat")];
    warnings.push(
      `this button does nothing. Give it an action, as in ${action}=C=next, or let it share the knob's listener with ${format}=json`,
    );
  }
  if (volume && muteOn && player?.has(muteOn)) {
    warnings.push(`--mute-on is ignored, because --player already uses ${muteOn}`);
  }
  const toggles = routes.filter(({ action }) => action?.does === "toggle");
  const click = toggles.find(({ letters }) => letters === "K");
  const other = click && toggles.find(({ letters }) => areOneClick(letters, "K", settings));
  if (other) {
    warnings.push(
      `one click sends both ${other.letters} and K, so it toggles the player twice; use only one of them`,
    );
  }
  return warnings;
}

/** The order in which `describeRoutes` tells of the gestures. */
const GESTURES = Object.entries({
  RL: "Turn",
  R: "Turn right",
  L: "Turn left",
  C: "Press",
  U: "Release",
  K: "Click",
  D: "Double click",
  H: "Hold",
  rl: "Press and turn",
  r: "Press and turn right",
  l: "Press and turn left",
});

/** For example "Turn: the volume. Click: play or pause." It leaves out what the knob never sends. */
export function describeRoutes(settings: KnobSettings): string {
  const routes = routesOf(settings);
  const wordsOf = (letters: string) =>
    routes.filter((route) => route.letters === letters).map(({ does }) => does).join(" and ");
  let left = [...KNOB_LETTERS].filter((one) => wordsOf(one) && isSent(one, settings)).join("");
  const sentences = GESTURES.flatMap(([letters, gesture]) => {
    const does = wordsOf(letters[0]!);
    if (!left.includes(letters) || wordsOf(letters.at(-1)!) !== does) return [];
    left = left.replace(letters, "");
    return `${gesture}: ${does}.`;
  });
  if (wordsOf(KNOB_LETTERS)) sentences.push(`Every event: ${wordsOf(KNOB_LETTERS)}.`);
  return sentences.join(" ") || "Nothing: no event goes to an output.";
}
