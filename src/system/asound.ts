// ALSA's playback controls, through libasound. Its pointers never leave this file.
import { DeviceError } from "../errors.ts";
import { namesIn, textIn } from "./files.ts";
import { Errno, fromC, toC } from "./libc.ts";

/** A USB card can take long to answer, so the calls that reach a card are `nonblocking`. */
const SYMBOLS = {
  // int snd_lib_error_set_handler(snd_lib_error_handler_t handler)
  snd_lib_error_set_handler: { parameters: ["pointer"], result: "i32" },
  // const char *snd_asoundlib_version(void), used as an error handler that prints nothing
  doNothing: { name: "snd_asoundlib_version", type: "pointer" },
  // const char *snd_strerror(int error)
  snd_strerror: { parameters: ["i32"], result: "pointer" },
  // int snd_mixer_open(snd_mixer_t **mixer, int mode)
  snd_mixer_open: { parameters: ["buffer", "i32"], result: "i32" },
  // int snd_mixer_attach(snd_mixer_t *mixer, const char *device)
  snd_mixer_attach: { parameters: ["pointer", "buffer"], result: "i32", nonblocking: true },
  // int snd_mixer_selem_register(snd_mixer_t *mixer, void *options, snd_mixer_class_t **class)
  snd_mixer_selem_register: { parameters: ["pointer", "pointer", "pointer"], result: "i32" },
  // int snd_mixer_load(snd_mixer_t *mixer), and the same for close
  snd_mixer_load: { parameters: ["pointer"], result: "i32", nonblocking: true },
  snd_mixer_close: { parameters: ["pointer"], result: "i32", nonblocking: true },
  // snd_mixer_elem_t *snd_mixer_first_elem(snd_mixer_t *mixer)
  snd_mixer_first_elem: { parameters: ["pointer"], result: "pointer" },
  // snd_mixer_elem_next and each snd_mixer_selem_ function take a snd_mixer_elem_t * first.
  snd_mixer_elem_next: { parameters: ["pointer"], result: "pointer" },
  snd_mixer_selem_get_name: { parameters: ["pointer"], result: "pointer" },
  snd_mixer_selem_get_index: { parameters: ["pointer"], result: "u32" },
  snd_mixer_selem_has_playback_volume: { parameters: ["pointer"], result: "i32" },
  snd_mixer_selem_has_playback_switch: { parameters: ["pointer"], result: "i32" },
  // (int channel)
  snd_mixer_selem_has_playback_channel: { parameters: ["pointer", "i32"], result: "i32" },
  // (long *min, long *max)
  snd_mixer_selem_get_playback_volume_range: {
    parameters: ["pointer", "buffer", "buffer"],
    result: "i32",
  },
  // (long value, long *hundredths_of_a_dB)
  snd_mixer_selem_ask_playback_vol_dB: { parameters: ["pointer", "i64", "buffer"], result: "i32" },
  // (int channel, long *value) and (int channel, int *is_on)
  snd_mixer_selem_get_playback_volume: { parameters: ["pointer", "i32", "buffer"], result: "i32" },
  snd_mixer_selem_get_playback_switch: { parameters: ["pointer", "i32", "buffer"], result: "i32" },
  // (int channel, long value)
  snd_mixer_selem_set_playback_volume: {
    parameters: ["pointer", "i32", "i64"],
    result: "i32",
    nonblocking: true,
  },
  // (int is_on)
  snd_mixer_selem_set_playback_switch_all: {
    parameters: ["pointer", "i32"],
    result: "i32",
    nonblocking: true,
  },
  // int snd_ctl_open(snd_ctl_t **ctl, const char *device, int mode)
  snd_ctl_open: { parameters: ["buffer", "buffer", "i32"], result: "i32", nonblocking: true },
  // int snd_ctl_subscribe_events(snd_ctl_t *ctl, int is_on)
  snd_ctl_subscribe_events: { parameters: ["pointer", "i32"], result: "i32" },
  // int snd_ctl_read(snd_ctl_t *ctl, snd_ctl_event_t *event)
  snd_ctl_read: { parameters: ["pointer", "buffer"], result: "i32" },
  // int snd_ctl_close(snd_ctl_t *ctl)
  snd_ctl_close: { parameters: ["pointer"], result: "i32" },
  // size_t snd_ctl_event_sizeof(void)
  snd_ctl_event_sizeof: { parameters: [], result: "usize" },
  // const char *snd_ctl_event_elem_get_name(const snd_ctl_event_t *event)
  snd_ctl_event_elem_get_name: { parameters: ["buffer"], result: "pointer" },
  // int snd_config_update_ref(snd_config_t **top), and void snd_config_unref(snd_config_t *top)
  snd_config_update_ref: { parameters: ["buffer"], result: "i32", nonblocking: true },
  snd_config_unref: { parameters: ["pointer"], result: "void" },
  // int snd_config_search_definition(snd_config_t *top, const char *base, const char *name,
  //   snd_config_t **copy), and int snd_config_delete(snd_config_t *copy)
  snd_config_search_definition: {
    parameters: ["pointer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  snd_config_delete: { parameters: ["pointer"], result: "i32" },
  // int snd_config_search(snd_config_t *config, const char *key, snd_config_t **found)
  snd_config_search: { parameters: ["pointer", "buffer", "buffer"], result: "i32" },
  // int snd_config_get_string(const snd_config_t *config, const char **text)
  snd_config_get_string: { parameters: ["pointer", "buffer"], result: "i32" },
} as const;

const SND_CTL_NONBLOCK = 1;

/** ALSA numbers a control's channels from 0 to 31. */
const CHANNELS = [...Array(32).keys()];

export interface Control {
  /** As amixer shows it: "PCM", or "PCM,1" for a second control of that name. */
  readonly name: string;
  /** The range of the raw values, and each channel's raw value. */
  readonly min: number;
  readonly max: number;
  readonly values: readonly number[];
  /** False if the control is muted, and `undefined` if it has no mute switch. */
  readonly isOn?: boolean;
  /** `undefined` if the card has no dB scale. */
  decibelsAt(value: number): number | undefined;
  setValues(values: readonly number[]): Promise<void>;
  setOn(isOn: boolean): Promise<void>;
}

/** The controls can be used until this is disposed of. */
export interface Controls extends AsyncDisposable {
  readonly device: string;
  readonly all: readonly Control[];
}

export interface Watcher extends Disposable {
  /** True if a control whose name starts with `name` has changed, or the card has been removed. */
  sawChange(name: string): boolean;
}

/** `loadAsound` sets this. */
let lib: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

export function loadAsound(): void {
  try {
    lib ??= Deno.dlopen("libasound.so.2", SYMBOLS).symbols;
  } catch (cause) {
    if (cause instanceof Deno.errors.NotCapable) throw cause;
    const remedy = "install it with `sudo apt install alsa-utils`";
    throw new DeviceError(`cannot load libasound.so.2; ${remedy}`, { cause });
  }
  // Without this, the library would print its own error message at every turn.
  lib.snd_lib_error_set_handler(lib.doNothing);
}

/** The names of the sound cards, which stay the same when their numbers change. */
export function cardNames(): string[] {
  return namesIn("/sys/class/sound").filter((name) => /^card\d+$/.test(name)).sort()
    .map((card) => textIn(`/sys/class/sound/${card}/id`));
}

/** The plugin behind ALSA's default control device, such as "hw" or "pipewire". Opens no device. */
export async function defaultDeviceType(): Promise<string | undefined> {
  loadAsound();
  const out = new BigUint64Array(1);
  if (await lib.snd_config_update_ref(out) < 0) return undefined;
  const top = Deno.UnsafePointer.create(out[0]!);
  using cleanUp = new DisposableStack();
  cleanUp.defer(() => lib.snd_config_unref(top));
  const definition = pointerFrom((out) =>
    lib.snd_config_search_definition(top, toC("ctl"), toC("default"), out)
  );
  if (!definition) return undefined;
  cleanUp.defer(() => void lib.snd_config_delete(definition));
  const type = pointerFrom((out) => lib.snd_config_search(definition, toC("type"), out));
  const text = type && pointerFrom((out) => lib.snd_config_get_string(type, out));
  return text ? fromC(text) : undefined;
}

/** `device` is what `amixer -D` takes, such as "default" or "hw:0". */
export async function openControls(device: string): Promise<Controls> {
  loadAsound();
  const mixer = pointerFrom((out) => check(lib.snd_mixer_open(out, 0)));
  const close = async () => void await lib.snd_mixer_close(mixer);
  try {
    check(await lib.snd_mixer_attach(mixer, toC(device)));
    check(lib.snd_mixer_selem_register(mixer, null, null));
    check(await lib.snd_mixer_load(mixer));
  } catch (error) {
    await close();
    throw error;
  }
  const all: Control[] = [];
  for (let at = lib.snd_mixer_first_elem(mixer); at; at = lib.snd_mixer_elem_next(at)) {
    if (lib.snd_mixer_selem_has_playback_volume(at)) all.push(controlAt(at));
  }
  return { device, all, [Symbol.asyncDispose]: close };
}

/** This uses the control interface, because the mixer's events miss a change that was undone. */
export async function watchControls(device: string): Promise<Watcher> {
  const out = new BigUint64Array(1);
  check(await lib.snd_ctl_open(out, toC(device), SND_CTL_NONBLOCK));
  const ctl = Deno.UnsafePointer.create(out[0]!);
  lib.snd_ctl_subscribe_events(ctl, 1);
  const event = new Uint8Array(Number(lib.snd_ctl_event_sizeof()));
  // Reading an event removes it, so the names are kept for later calls.
  const changed = new Set<string>();
  return {
    sawChange(name) {
      let result;
      while ((result = lib.snd_ctl_read(ctl, event)) > 0) {
        changed.add(fromC(lib.snd_ctl_event_elem_get_name(event)));
      }
      return result === -Errno.ENODEV || changed.values().some((one) => one.startsWith(name));
    },
    [Symbol.dispose]: () => void lib.snd_ctl_close(ctl),
  };
}

function controlAt(at: Deno.PointerObject): Control {
  const channels = CHANNELS.filter((one) => lib.snd_mixer_selem_has_playback_channel(at, one));
  const range = new BigInt64Array(2);
  lib.snd_mixer_selem_get_playback_volume_range(at, range, range.subarray(1));
  const index = lib.snd_mixer_selem_get_index(at);
  const isOn = (one: number) =>
    longFrom((out) => lib.snd_mixer_selem_get_playback_switch(at, one, out));
  return {
    name: fromC(lib.snd_mixer_selem_get_name(at)) + (index ? `,${index}` : ""),
    min: Number(range[0]),
    max: Number(range[1]),
    values: channels.map((one) =>
      Number(longFrom((out) => lib.snd_mixer_selem_get_playback_volume(at, one, out)))
    ),
    isOn: lib.snd_mixer_selem_has_playback_switch(at) ? channels.some(isOn) : undefined,
    decibelsAt(value) {
      const found = longFrom((out) =>
        lib.snd_mixer_selem_ask_playback_vol_dB(at, BigInt(value), out)
      );
      return found === undefined ? undefined : Number(found) / 100;
    },
    async setValues(values) {
      for (const [i, one] of channels.entries()) {
        check(await lib.snd_mixer_selem_set_playback_volume(at, one, BigInt(values[i]!)));
      }
    },
    setOn: async (on) => void check(await lib.snd_mixer_selem_set_playback_switch_all(at, +on)),
  };
}

/** The number that a call returns through an output parameter, or `undefined` if the call fails. */
function longFrom(call: (out: BigInt64Array<ArrayBuffer>) => number): bigint | undefined {
  const out = new BigInt64Array(1);
  return call(out) < 0 ? undefined : out[0];
}

/** The same for a pointer, which is null if the call fails. */
function pointerFrom(call: (out: BigUint64Array<ArrayBuffer>) => number): Deno.PointerValue {
  const out = new BigUint64Array(1);
  return call(out) < 0 ? null : Deno.UnsafePointer.create(out[0]!);
}

function check(result: number): number {
  if (result < 0) throw new DeviceError(fromC(lib.snd_strerror(result)));
  return result;
}
