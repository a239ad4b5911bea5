// Makes the knob an input device that presses keys or turns the mouse wheel.
import { causeOf, ifValid } from "../errors.ts";
import { Queue } from "../queue.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { namesIn, textIn } from "../system/files.ts";
import { InputDevice, tryUinput } from "../system/uinput.ts";
import { sleep, within } from "../waiting.ts";
import { keyMapOf, type Stroke } from "./key_map.ts";
import {
  burstsOf,
  capabilitiesFor,
  findingOnPower,
  MAX_WAITING,
  pressesPower,
  repeatsOf,
} from "./key_rules.ts";
import type { Finding, KnobInfo, Output } from "./output.ts";

/** Programs need this long to notice a new device, so the first key waits. */
const SETTLE_MS = 300;
/** Programs need this long to read the last keys before the device is removed. */
const LAST_READ_MS = 50;

export function open(
  { keys, keyDownMs, step, name }: KnobSettings,
  knob: KnobInfo,
  Device = InputDevice,
): Output {
  const strokes = keyMapOf(keys!);
  const capabilities = capabilitiesFor([...strokes.values()]);
  const create = () => new Device(`rotary-knob ${name}`.trim(), capabilities);
  let device: InputDevice | undefined = create();
  let settled = sleep(SETTLE_MS);
  let isClosed = false;

  const queue: Queue<Stroke> = new Queue({
    // `send` limits the queue, because it drops the newest event and not the oldest.
    most: Infinity,
    async work() {
      await settled;
      if (!isClosed) await press(queue.waiting.shift()!);
    },
  });

  async function press(stroke: Stroke): Promise<void> {
    for (const [events, waitMs] of burstsOf(stroke, keyDownMs)) {
      const hasFailed = !isClosed && !tryDevice((device) => device.emit(events));
      await sleep(waitMs);
      if (hasFailed) return;
    }
  }

  /** False if `use` fails. The device is then removed, and the next call creates a new one. */
  function tryDevice(use: (device: InputDevice) => void): boolean {
    try {
      use(device ??= create());
    } catch (error) {
      knob.warn(`keys are being dropped: ${causeOf(error)}`);
      removeDevice();
    }
    return device !== undefined;
  }

  /** The kernel releases any keys that are still down. */
  function removeDevice(): void {
    device?.[Symbol.dispose]();
    device = undefined;
  }

  return {
    send({ event, turn }) {
      const repeats = repeatsOf(turn, step);
      if (queue.waiting.length + repeats > MAX_WAITING) {
        return knob.warn("keys are being dropped: too many are waiting");
      }
      for (let i = 0; i < repeats; i++) queue.add(strokes.get(event)!);
    },
    state() {
      try {
        if (!device && !isClosed) [device, settled] = [create(), sleep(SETTLE_MS)];
        // Writing no events presses nothing, but fails if the device is no longer usable.
        device?.emit([]);
        return { ok: device !== undefined };
      } catch (error) {
        return { ok: false, notes: [`keys cannot be sent: ${causeOf(error)}`] };
      }
    },
    async close(hurry) {
      const delivered = settled.then(() => queue.done()).then(() => sleep(LAST_READ_MS));
      await within(Infinity, delivered, hurry);
      isClosed = true;
      queue.waiting = [];
      removeDevice();
    },
  };
}

/** Opens /dev/uinput, but creates no device. */
export function check({ keys }: KnobSettings, tryDevice = tryUinput): Promise<Finding>[] {
  return [Promise.try(() => {
    tryDevice();
    const strokes = ifValid(() => [...keyMapOf(keys!).values()]) ?? [];
    const onPower = pressesPower(strokes) ? findingOnPower(processNames()) : undefined;
    return { ...onPower, detail: "/dev/uinput can be opened, to press keys" };
  })];
}

function processNames(): string[] {
  const ids = namesIn("/proc").filter((name) => Number(name) > 0);
  return ids.map((id) => textIn(`/proc/${id}/comm`));
}
