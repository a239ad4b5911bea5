// A virtual keyboard or mouse. The kernel releases its keys when it is closed or the process dies.
import { DeviceError } from "../errors.ts";
import { CallError, check, Errno, libc, toC } from "./libc.ts";

export const EV_SYN = 0, EV_KEY = 1, EV_REL = 2;
const UI_DEV_CREATE = 0x5501n, UI_DEV_SETUP = 0x405c5503n, UI_SET_EVBIT = 0x40045564n;
const UI_SET_CODE: Record<number, bigint> = { [EV_KEY]: 0x40045565n, [EV_REL]: 0x40045566n };
const O_WRONLY = 1, O_NONBLOCK = 0o4000, O_CLOEXEC = 0o2000000;
const BUS_VIRTUAL = 6;
/** struct uinput_setup { struct input_id id; char name[80]; u32 ff_effects_max; } */
const SETUP = { bus: 0, name: 8, nameLength: 79, size: 92 };
/** struct input_event { struct timeval time; u16 type; u16 code; s32 value; } */
const EVENT = { type: 16, code: 18, value: 20, size: 24 };
const PATH = "/dev/uinput";

export type InputEvent = readonly [type: number, code: number, value: number];

export class InputDevice implements Disposable {
  readonly #fd: number;

  /** The device can send events of the types and codes of `events`, and no others. */
  constructor(name: string, events: readonly InputEvent[]) {
    const fd = this.#fd = openUinput();
    using onFailure = new DisposableStack();
    onFailure.use(this);
    const { ioctl, ioctlWith } = libc();
    const action = "create the input device";
    for (const [type, code] of events.filter(([type]) => type !== EV_SYN)) {
      check(ioctl(fd, UI_SET_EVBIT, type), action);
      check(ioctl(fd, UI_SET_CODE[type]!, code), action);
    }
    const setup = new Uint8Array(SETUP.size);
    setup[SETUP.bus] = BUS_VIRTUAL;
    setup.set(toC(name).subarray(0, SETUP.nameLength), SETUP.name);
    check(ioctlWith(fd, UI_DEV_SETUP, setup), action);
    check(ioctl(fd, UI_DEV_CREATE, 0), action);
    onFailure.move();
  }

  /** Sends the events in one system call, so that a crash cannot leave half of them sent. */
  emit(events: readonly InputEvent[]): void {
    const view = new DataView(new ArrayBuffer(events.length * EVENT.size));
    events.forEach(([type, code, value], i) => {
      view.setUint16(i * EVENT.size + EVENT.type, type, true);
      view.setUint16(i * EVENT.size + EVENT.code, code, true);
      view.setInt32(i * EVENT.size + EVENT.value, value, true);
    });
    check(libc().write(this.#fd, view, BigInt(view.byteLength)), "send a key");
  }

  [Symbol.dispose](): void {
    libc().close(this.#fd);
  }
}

/** Throws if no input device could be created. */
export function tryUinput(): void {
  libc().close(openUinput());
}

function openUinput(): number {
  if (Deno.build.os !== "linux") throw new DeviceError(`--keys needs Linux, not ${Deno.build.os}`);
  try {
    return check(libc().open(toC(PATH), O_WRONLY | O_NONBLOCK | O_CLOEXEC), `open ${PATH}`);
  } catch (error) {
    if (!(error instanceof CallError)) throw error;
    const remedy = [Errno.EACCES, Errno.EPERM].includes(error.errno)
      ? "run `sudo rotary-knob setup`, or give the user access with a udev rule and the group `input`, " +
        `and a systemd unit \`DeviceAllow=${PATH} rw\``
      : "load the module with `sudo modprobe uinput`, and in a container pass it in under `devices:`";
    throw new DeviceError(`${error.message}; ${remedy}`);
  }
}
