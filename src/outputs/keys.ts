// Makes the knob an input device, whose events are keys or the mouse wheel.
import { causeOf } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { KEY_CODES } from "../system/key_codes.ts";
import { EV_KEY, EV_REL, InputDevice, type InputEvent } from "../system/uinput.ts";
import { sleep, within } from "../waiting.ts";
import { keyMapOf } from "./key_map.ts";
import type { Asker, KnobInfo, Output } from "./output.ts";

/** When so many keys wait, further ones are dropped. */
const MOST_WAITING = 1024;
/** A program needs a moment to notice a new device, and to read the last keys of one that goes. */
const SETTLE_MS = 300, LAST_READ_MS = 50;
/** A reader's queue in the kernel holds 64 input events. At this pace that is a tenth of a second. */
const MS_AN_EVENT = 1.6;
/** Desktops take a wheel only from a device that can also point and click. */
const MOUSE: InputEvent[] = [[EV_REL, 0, 0], [EV_REL, 1, 0], [
  EV_KEY,
  KEY_CODES.get("BTN_LEFT")!,
  0,
]];

export function open(
  { keys, keyDownMs, step, name }: KnobSettings,
  knob: KnobInfo,
  Device = InputDevice,
): Output {
  const map = keyMapOf(keys!);
  const events = [...map.values()].flat();
  if (events.some(([type]) => type === EV_REL)) events.push(...MOUSE);
  const create = () => new Device(`rotary-knob ${name}`.trim(), events);
  let device: InputDevice | undefined = create();
  const waiting: InputEvent[][] = [];
  let typing: Promise<void> | undefined = typeAll(SETTLE_MS);

  async function type(into: InputDevice, stroke: InputEvent[]): Promise<void> {
    const release = stroke.findIndex(([type, , value]) => type === EV_KEY && value === 0);
    if (keyDownMs === 0 || release < 0) return into.emit(stroke);
    into.emit(stroke.slice(0, release));
    await sleep(keyDownMs);
    // If the device was closed meanwhile, the kernel has released the keys.
    device?.emit(stroke.slice(release));
  }

  async function typeAll(delayMs: number): Promise<void> {
    await (delayMs && sleep(delayMs));
    for (let stroke; (stroke = waiting.shift());) {
      try {
        await type(device ??= create(), stroke);
      } catch (error) {
        knob.warn(`keys are being dropped: ${causeOf(error)}`);
        // The next key makes a new device.
        device?.[Symbol.dispose]();
        device = undefined;
      }
      await sleep(Math.max(keyDownMs, Math.ceil(stroke.length * MS_AN_EVENT)));
    }
    typing = undefined;
  }

  return {
    send(packet, turn) {
      // A turn that was accelerated repeats its key once for each step.
      const times = Math.abs(turn) / step || 1;
      const stroke = map.get(packet.event);
      if (!stroke) return;
      if (waiting.length + times > MOST_WAITING) {
        knob.warn("keys are being dropped: too many are waiting");
      } else waiting.push(...Array<InputEvent[]>(times).fill(stroke));
      typing ??= typeAll(0);
    },
    state: () => ({ ok: device !== undefined }),
    async close(hurry) {
      await within(Infinity, Promise.resolve(typing).then(() => sleep(LAST_READ_MS)), hurry);
      waiting.length = 0;
      device?.[Symbol.dispose]();
      device = undefined;
    },
  };
}

export async function ask(asker: Asker): Promise<void> {
  const question = "Keys for clockwise (R), counter-clockwise (L) and a press (C)";
  await asker.askFor("keys", question, "R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE");
  keyMapOf(asker.draft.knob.keys ?? []);
}
