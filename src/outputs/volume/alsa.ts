// The volume of a sound card. It is opened for each change, so one that comes late is found too.
import { causeOf } from "../../errors.ts";
import type { AlsaTarget } from "../../settings/values.ts";
import { cardNames, type Control, loadAsound, openControls } from "../../system/asound.ts";
import { type Mixer, percentAfter } from "./mixer.ts";
import { percentAt, valueAt } from "./scale.ts";

/** The names that a card's main control has, the likeliest first. */
const MAIN_CONTROLS = ["Master", "PCM", "Digital", "Speaker", "Headphone"];

export function alsaMixer(target: AlsaTarget): Mixer {
  loadAsound();
  let { card } = target;
  /**
   * Each channel's percent as the hand meant it, which may lie between two steps of the control, or
   * below 0 on the quieter side. It holds for as long as nobody else changes the `values`.
   */
  let meant = { percents: [0], values: "" };
  /** Where the volume was, if a control with no switch was muted by turning it to nothing. */
  let beforeMute: number | undefined;

  function percentsOf(control: Control): number[] {
    if (`${control.values}` === meant.values) return meant.percents;
    beforeMute = undefined;
    return control.values.map((value) => percentAt(control, value));
  }

  async function move(control: Control, turn: number, max: number): Promise<void> {
    const before = percentsOf(control);
    const loudest = Math.max(...before);
    const by = percentAfter(loudest, turn, max) - loudest;
    const percents = before.map((percent) => percent + by);
    const most = Math.max(max, percentAt(control, Math.max(...control.values)));
    const values = percents.map((percent) => valueAt(control, percent, most));
    await control.setValues(values);
    meant = { percents, values: `${values}` };
    beforeMute = undefined;
  }

  async function toggle(control: Control, max: number): Promise<void> {
    if (control.isOn !== undefined) return await control.setOn(!control.isOn);
    const loudest = Math.max(...percentsOf(control));
    if (beforeMute) return await move(control, beforeMute, max);
    await move(control, -loudest, max);
    beforeMute = loudest;
  }

  return async () => {
    try {
      // Once it is found it stays, so that unplugging it does not hand the knob another card.
      card ??= await likeliestCard();
      await using onFailure = new AsyncDisposableStack();
      const { all } = onFailure.use(await openControls(deviceOf(card)));
      const control = target.control ? named(all, target.control) : mainOf(all);
      if (!control) throw new Error(`no playback control is ${target.control ?? "the main one"}`);
      const opened = onFailure.move();
      return {
        move: (turn, max) => move(control, turn, max),
        toggle: (max) => toggle(control, max),
        [Symbol.asyncDispose]: () => opened.disposeAsync(),
      };
    } catch (error) {
      const choices = (await alsaChoices()).join(" or ");
      const remedy = choices
        ? `--volume can be ${choices}`
        : "no card has a playback control that this user may open (the service gets access from `sudo rotary-knob setup`, and others from the group audio)";
      throw new Error(`ALSA${card ? ` card ${card}` : ""}: ${causeOf(error)}; ${remedy}`);
    }
  };
}

/** Every playback control of every card, as `--volume` names it, with each card's main one first. */
export async function alsaChoices(): Promise<string[]> {
  const choices = [];
  for (const card of cardNames()) {
    const controls = await controlsOf(card);
    for (const control of new Set([mainOf(controls), ...controls])) {
      if (control) choices.push(`alsa:${card}:${control.name}`);
    }
  }
  return choices;
}

/** ALSA's default, or else the only card that has a playback control. */
async function likeliestCard(): Promise<string> {
  if ((await controlsOf("default")).length > 0) return "default";
  const [only, ...others] = new Set((await alsaChoices()).map((choice) => choice.split(":")[1]!));
  if (only && others.length === 0) return only;
  throw new Error("the default card has no playback control");
}

function deviceOf(card: string): string {
  return card === "default" ? card : `hw:${card}`;
}

/** The mixer is closed on return, so read only `.name`. */
async function controlsOf(card: string): Promise<readonly Control[]> {
  await using controls = await openControls(deviceOf(card)).catch(() => undefined);
  return controls?.all ?? [];
}

function named(controls: readonly Control[], name: string): Control | undefined {
  return controls.find((control) => control.name.toLowerCase() === name.toLowerCase());
}

function mainOf(controls: readonly Control[]): Control | undefined {
  if (controls.length === 1) return controls[0];
  return MAIN_CONTROLS.map((name) => named(controls, name)).find(Boolean);
}
