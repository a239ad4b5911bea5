// Makes the rest of the file fit the answers, so that the daemon starts with no warning.
import { labelled } from "../errors.ts";
import { describeRoutes, lackFor, routesOf, warningsOn } from "../outputs/routes.ts";
import { outputsOf } from "../outputs/table.ts";
import { requireApart } from "../settings/clashes.ts";
import { type KnobSettings, readKnobs } from "../settings/knobs.ts";
import { entryOf } from "../settings/letters.ts";
import { variableOf } from "../settings/options.ts";
import { MPD } from "../settings/values.ts";
import type { Interview } from "./interview.ts";
import { loginKeysOf } from "./logins.ts";

/** `before` is the panel as it was. `hasChosen` is false if the user only kept the outputs. */
export function settle(interview: Interview, before: KnobSettings[], hasChosen: boolean): void {
  const { draft } = interview;
  fitLetters(interview);
  // Only the unnamed knob's settings are shared, so only they can be what a button relied on.
  for (const old of draft.name ? [] : before.filter(({ isButton }) => isButton)) {
    keepMpdAddress(interview, old.name);
    if (routesOf(draft.knobs.find(({ name }) => name === old.name)!).length > 0) continue;
    for (const { key } of outputsOf(old)) draft.setFor(old.name, key, draft.original(key));
  }
  if (hasChosen || before.some(({ volume }) => volume)) parkCeilings(interview);
  draft.dropUnusedLogins();
  requireApart(draft.knobs);

  interview.say(describeRoutes(draft.knob));
  const warn = (text: string) => interview.say(`Warning: the daemon will say this: ${text}.`);
  for (const knob of readKnobs(new Map(), {}, draft.file, warn)) {
    for (const text of warningsOn(knob)) warn(labelled(knob, text));
  }
}

/** Turns on the events that the routes wait for, and takes out the routes that lack a pin. */
function fitLetters(interview: Interview): void {
  const { draft, answered } = interview;
  for (const { letters, namedIn, does } of routesOf(draft.knob)) {
    const lack = namedIn && lackFor(letters, draft.knob);
    if (lack && !lack.key.endsWith("Pin")) interview.suggest(lack.key, lack.value);
    else if (lack && !answered.has(namedIn)) {
      const entries = draft.given(namedIn)?.split(",") ?? [];
      const rest = entries.filter((one) => (entryOf(one.trim())?.[0] ?? letters) !== letters);
      draft.set(namedIn, rest.join().trim() || undefined);
      const part = lack.key === "swGpioPin" ? "button" : "encoder";
      interview.say(`There is no ${part} to send ${letters}, so ${does} is left out.`);
    }
  }
}

/** A player may have known MPD's address and password only from a volume that is now gone. */
export function keepMpdAddress({ draft }: Interview, name = draft.name): void {
  const [knob, volume] = [draft.knobs.find((one) => one.name === name)!, draft.original("volume")];
  const isLost = loginKeysOf(knob).includes("mpd") && !knob.mpd;
  const hasOwnMpd = !knob.isButton && knob.volume?.kind === "mpd";
  if (isLost && !hasOwnMpd && MPD.read(volume ?? "")?.at) draft.setFor(name, "mpd", volume);
}

/**
 * Comments out each ceiling that has no volume to limit, unless a flag has just given it. When a
 * button is set up, every other ceiling is left alone.
 */
function parkCeilings(interview: Interview): void {
  const { draft, answered } = interview;
  const owners = draft.knobs.filter(({ volume }) => volume).map(({ name }) => name);
  for (const variable of Object.keys(draft.file.values)) {
    const { key, knob = "" } = draft.known.get(variable) ?? {};
    if (key !== "volumeMax" || (knob ? owners.includes(knob) : owners.length > 0)) continue;
    if (knob === draft.name ? answered.has(key) : draft.isButton) continue;
    draft.put(variable, undefined);
    interview.say(`${variable} limits nothing now. It is commented out until there is a volume.`);
  }
}

/** A knob that gets a volume again also gets the ceiling that was commented out. */
export function restoreCeiling(interview: Interview): void {
  const { draft } = interview;
  const variables = [draft.name, ""].map((name) => variableOf("volumeMax", name));
  const lines = draft.text.matchAll(/^#\s*(?:export\s+)?(\w+)\s*=[\s"']*(\d+)/gm);
  const parked = [...lines].filter(([, name]) => variables.includes(name!));
  const lowest = Math.min(...parked.map(([, , percent]) => Number(percent)));
  const isNew = !draft.had("volume") && !draft.had("volumeMax");
  if (isNew && lowest < draft.knob.volumeMax) interview.suggest("volumeMax", `${lowest}`);
}
