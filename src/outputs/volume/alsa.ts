// The volume of a sound card. The card is opened for each change, so it can be plugged in later.
import { causeOf } from "../../errors.ts";
import type { AlsaTarget } from "../../settings/values.ts";
import {
  cardNames,
  type Control,
  type Controls,
  defaultDeviceType,
  loadAsound,
  openControls,
  watchControls,
  type Watcher,
} from "../../system/asound.ts";
import { exists, mayWrite, namesIn } from "../../system/files.ts";
import { adviceOnCard, whyNoDefault } from "./card_advice.ts";
import { mainOf, named, notesOnControl, withoutIndex } from "./controls.ts";
import type { Advice, Mixer, Volume } from "./mixer.ts";

/** `isCheck` is true in `setup` and `doctor`. */
export function alsaMixer(target: AlsaTarget, isCheck: boolean): Mixer {
  loadAsound();
  // Both are chosen only once. Unplugging a card or muting a control must not select another one.
  let { card, control: name } = target;
  let device = "";
  let watcher: Watcher | undefined;
  // Whoever can write /etc is root, and so checks on behalf of the service. Under `sudo -E`, root
  // may reach a sound server that the service cannot.
  const isForService = isCheck && mayWrite("/etc");
  const defaultType = async () => (isForService && desktopServer()) || await defaultDeviceType();

  async function openChosenCard(): Promise<Controls> {
    try {
      card ??= await likeliestCard();
      return await openCard(card);
    } catch (error) {
      const why = (card ?? "default") === "default" && whyNoDefault(await defaultType());
      const where = card ? `ALSA card ${card}` : "ALSA";
      const message = `${where}: ${causeOf(error)}; ${await remedyFor([])}`;
      // As in a Finding, `better` lets `setup` offer media keys.
      throw why
        ? Object.assign(new Error(`${message}. ${why}`), { better: "keys" })
        : new Error(message);
    }
  }

  async function read(): Promise<Volume> {
    await using onFailure = new AsyncDisposableStack();
    const controls = onFailure.use(await openChosenCard());
    const control = name ? named(controls.all, name) : mainOf(controls.all);
    if (!control) {
      const missing = name ? `playback control named ${name}` : "control for the playback volume";
      const remedy = await remedyFor(choicesOf(card!, controls.all));
      throw new Error(`ALSA card ${card}: it has no ${missing}; ${remedy}`);
    }
    [name, device] = [control.name, controls.device];
    const opened = onFailure.move();
    return {
      name: `alsa:${card}:${name}`,
      scale: control,
      values: control.values,
      isOn: control.isOn,
      wasTouched: watcher?.sawChange(withoutIndex(name)),
      async write({ values, isOn }) {
        // Mute first and unmute last. Otherwise the old, louder level could be heard for a moment.
        if (isOn === false) await control.setOn(false);
        if (values) await control.setValues(values);
        if (isOn) await control.setOn(true);
      },
      advice: () => adviceOn(control, controls.all),
      [Symbol.asyncDispose]: () => opened.disposeAsync(),
    };
  }

  async function adviceOn(control: Control, all: readonly Control[]): Promise<Advice> {
    const { notes, better } = adviceOnCard({
      card: card!,
      isNamed: target.card !== undefined,
      defaultType: await defaultType(),
      isForService,
    });
    const isNamed = target.control !== undefined;
    return { notes: [...notes, ...notesOnControl(card!, control, all, isNamed)], better };
  }

  function stopWatching(): void {
    watcher?.[Symbol.dispose]();
    watcher = undefined;
  }

  return {
    read,
    inspect: read,
    // Watching holds the card open, and the kernel cannot remove an open card. So keep it short.
    async watch(isOn) {
      if (isOn) watcher ??= await watchControls(device);
      else stopWatching();
    },
    [Symbol.dispose]: stopWatching,
  };
}

/**
 * The ALSA plugin of the sound server in any user's session. ALSA itself may not tell: on Raspberry
 * Pi OS, its default is the server only for a program that can reach the server.
 */
function desktopServer(): string | undefined {
  const runs = (socket: string) =>
    namesIn("/run/user").some((id) => exists(`/run/user/${id}/${socket}`));
  return runs("pipewire-0") ? "pipewire" : runs("pulse/native") ? "pulse" : undefined;
}

const NO_CARD = "no card has a playback control that this user may open. Is one plugged in? " +
  "`sudo rotary-knob setup` gives the service access; other users must be in the group audio";

/** Lists what `--volume` could be set to. */
async function remedyFor(onSameCard: string[]): Promise<string> {
  const choices = onSameCard.length > 0 ? onSameCard : await alsaChoices();
  return choices.length > 0 ? `--volume can be ${choices.join(" or ")}` : NO_CARD;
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

/** Opens the card of that name, or else a control device such as `bluealsa`. */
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
