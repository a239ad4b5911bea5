// Works a music player: it reads MPD's status, asks rules.ts, and sends the command.
import { causeOf } from "../../errors.ts";
import type { Action } from "../../settings/letters.ts";
import { mpdOf, type Settings } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { MOST_AGE_MS, Moves } from "../moves.ts";
import { Mpd } from "../mpd.ts";
import type { Finding, KnobInfo, Output } from "../output.ts";
import { orderFor } from "./rules.ts";

export async function open(settings: Settings, knob: KnobInfo): Promise<Output> {
  const mpd = new Mpd(mpdOf(settings.mpd, settings.volume));
  const moves = new Moves<Action>(
    work,
    (error) => knob.warn(`cannot work the player: ${causeOf(error)}`),
  );

  async function work(): Promise<void> {
    const status = await mpd.status();
    const actions = moves.take();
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
    state: async () => ({ ok: await moves.look() }),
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
