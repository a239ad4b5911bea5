// The volume of a sound card. It is opened for each change, so one that comes late is found too.
import { causeOf } from "../../errors.ts";
import type { AlsaTarget } from "../../settings/values.ts";
import {
  cardNames,
  type Control,
  type Controls,
  loadAsound,
  openControls,
  watchControls,
  type Watcher,
} from "../../system/asound.ts";
import { adviceOn, mainOf, named } from "./controls.ts";
import type { Mixer, Volume } from "./mixer.ts";

export function alsaMixer(target: AlsaTarget): Mixer {
  loadAsound();
  // Once found, both stay. Unplugging a card or muting a control must not hand the knob another.
  let { card, control: name } = target;
  let device = "";
  let advice: string[] | undefined;
  let watcher: Watcher | undefined;

  async function read(): Promise<Volume> {
    card ??= await likeliestCard();
    await using onFailure = new AsyncDisposableStack();
    const controls = onFailure.use(await openCard(card));
    const control = name ? named(controls.all, name) : mainOf(controls.all);
    if (!control) throw new NoControl(card, name, controls.all);
    [name, device] = [control.name, controls.device];
    advice ??= adviceOn(card, control, controls.all, target.control !== undefined);
    const opened = onFailure.move();
    return {
      name: `alsa:${card}:${name}`,
      scale: control,
      values: control.values,
      isOn: control.isOn,
      wasTouched: watcher?.sawChange(name.replace(/,\d+$/, "")),
      async write({ values, isOn }) {
        // In this order, the old level is not heard after an unmute, nor the new one before a mute.
        if (isOn === false) await control.setOn(false);
        if (values) await control.setValues(values);
        if (isOn) await control.setOn(true);
      },
      [Symbol.asyncDispose]: () => opened.disposeAsync(),
    };
  }

  function stopWatching(): void {
    watcher?.[Symbol.dispose]();
    watcher = undefined;
  }

  return {
    read: () =>
      read().catch(async (error) => {
        const choices = (error instanceof NoControl && error.choices.length > 0
          ? error.choices
          : await alsaChoices()).join(" or ");
        const remedy = choices ? `--volume can be ${choices}` : NO_CARD;
        throw new Error(`ALSA${card ? ` card ${card}` : ""}: ${causeOf(error)}; ${remedy}`);
      }),
    advice: () => Promise.resolve(advice!),
    // Only while it is needed, because the kernel cannot remove a card that is held open.
    async watch(isOn) {
      if (isOn) watcher ??= await watchControls(device);
      else stopWatching();
    },
    [Symbol.dispose]: stopWatching,
  };
}

const NO_CARD = "no card has a playback control that this user may open. Is one plugged in? " +
  "The service gets access from `sudo rotary-knob setup`, and others from the group audio";

class NoControl extends Error {
  readonly choices: string[];

  constructor(card: string, name: string | undefined, controls: readonly Control[]) {
    super(`no playback control is ${name ?? "the main one"}`);
    this.choices = choicesOf(card, controls);
  }
}

/** Every playback control of every card, as `--volume` names it. */
export async function alsaChoices(): Promise<string[]> {
  const choices = [];
  for (const card of cardNames()) choices.push(...choicesOf(card, await controlsOf(card)));
  return choices;
}

/** The main control comes first. */
function choicesOf(card: string, controls: readonly Control[]): string[] {
  return [...new Set([mainOf(controls), ...controls])].flatMap((one) =>
    one ? `alsa:${card}:${one.name}` : []
  );
}

/** ALSA's default, or else the only card that has a playback control. */
async function likeliestCard(): Promise<string> {
  if ((await controlsOf("default")).length > 0) return "default";
  const [only, ...others] = new Set((await alsaChoices()).map((choice) => choice.split(":")[1]!));
  if (only && others.length === 0) return only;
  throw new Error("the default card has no playback control");
}

/** A card of that name, or else a control device that is no card, such as `bluealsa`. */
function openCard(card: string): Promise<Controls> {
  if (card === "default") return openControls(card);
  return openControls(`hw:${card}`).catch((error) =>
    openControls(card).catch(() => Promise.reject(error))
  );
}

/** The mixer is closed on return, so read only `.name` and `.isOn`. */
async function controlsOf(card: string): Promise<readonly Control[]> {
  await using controls = await openCard(card).catch(() => undefined);
  return controls?.all ?? [];
}
