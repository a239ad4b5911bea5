// Works a music player: it reads MPD's status, asks rules.ts, and sends the command.
import { causeOf } from "../../errors.ts";
import type { Action } from "../../settings/letters.ts";
import { type Key, mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { MOST_AGE_MS, Moves } from "../moves.ts";
import { askForMpd, Mpd } from "../mpd.ts";
import type { Asker, Finding, KnobInfo, Output } from "../output.ts";
import { orderFor } from "./rules.ts";

export async function open(settings: Settings, knob: KnobInfo): Promise<Output> {
  const mpd = new Mpd(mpdOf(settings.mpd, settings.volume));
  const moves = new Moves<Action>(
    work,
    (error) => knob.warn(`cannot work the player: ${causeOf(error)}`),
  );

  async function work(): Promise<void> {
    const status = await mpd.status();
    const actions = moves.take().filter(({ ageMs }) => ageMs <= MOST_AGE_MS);
    if (actions.length === 0) return;
    const { command, warning, rest } = orderFor(status, actions);
    moves.putBack(actions.slice(actions.length - rest.length));
    if (warning) knob.warn(`${mpd.name}: ${warning}`);
    if (command) await mpd.ask(command);
  }

  // A first look, which changes nothing, tells of a wrong setting before the first click.
  await within(MOST_AGE_MS, moves.look());

  return {
    send({ event }, _, madeAt) {
      const action = settings.player!.get(event);
      if (action) moves.add(action, madeAt);
    },
    state: () => ({ ok: moves.isWorking() }),
    async close(hurry) {
      await moves.close(hurry);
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
