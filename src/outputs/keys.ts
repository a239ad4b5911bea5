// Makes the knob an input device, whose events are keys or the mouse wheel.
import { stepsTo } from "../core/position.ts";
import { causeOf } from "../errors.ts";
import { KEY_CODES } from "../system/key_codes.ts";
import { EV_KEY, EV_REL, InputDevice, type InputEvent } from "../system/uinput.ts";
import { sleep, within } from "../waiting.ts";
import { keyMapOf } from "./key_map.ts";
import type { KnobInfo, Output } from "./output.ts";

/** When so many keys wait, further ones are dropped. */
const MOST_WAITING = 1024;
/** A program needs a moment to notice a new device, and to read the last keys of one that goes. */
const SETTLE_MS = 300, LAST_READ_MS = 50;
/** A reader's queue in the kernel is short, so repeated keys come this far apart. */
const BETWEEN_MS = 2;
/** Desktops take a wheel only from a device that can also point and click. */
const MOUSE: InputEvent[] = [[EV_REL, 0, 0], [EV_REL, 1, 0], [
  EV_KEY,
  KEY_CODES.get("BTN_LEFT")!,
  0,
]];

export function openKeys(entries: readonly string[], knob: KnobInfo): Output {
  const map = keyMapOf(entries);
  const events = [...map.values()].flat();
  if (events.some(([type]) => type === EV_REL)) events.push(...MOUSE);
  const create = () => new InputDevice(`rotary-knob ${knob.name}`.trim(), events);
  let device: InputDevice | undefined = create();
  const waiting: InputEvent[][] = [];
  let position: number | undefined;
  let typing: Promise<void> | undefined = typeAll(SETTLE_MS);

  async function typeAll(delayMs: number): Promise<void> {
    await (delayMs && sleep(delayMs));
    for (let stroke; (stroke = waiting.shift()); await sleep(BETWEEN_MS)) {
      try {
        (device ??= create()).emit(stroke);
      } catch (error) {
        knob.warn(`keys are being dropped: ${causeOf(error)}`);
        // The next key makes a new device.
        device?.[Symbol.dispose]();
        device = undefined;
      }
    }
    typing = undefined;
  }

  return {
    send(packet) {
      // A turn that was accelerated repeats its key once for each step.
      const times = stepsTo(packet, position ?? NaN, knob.options) ?? 1;
      position = packet.value;
      const stroke = map.get(packet.event);
      if (!stroke) return;
      if (waiting.length + times > MOST_WAITING) {
        knob.warn("keys are being dropped: too many are waiting");
      } else waiting.push(...Array<InputEvent[]>(times).fill(stroke));
      typing ??= typeAll(0);
    },
    moveTo: (value) => position = value,
    async close(hurry) {
      await within(Infinity, Promise.resolve(typing).then(() => sleep(LAST_READ_MS)), hurry);
      waiting.length = 0;
      device?.[Symbol.dispose]();
    },
  };
}
