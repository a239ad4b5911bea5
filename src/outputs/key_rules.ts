// How often and how fast keys are pressed, and when a key can have no effect. No I/O happens here.
import { KEY_CODES } from "../system/key_codes.ts";
import { EV_KEY, EV_REL, type InputEvent } from "../system/uinput.ts";
import type { Stroke } from "./key_map.ts";
import type { Finding } from "./output.ts";

/** An event is dropped if its strokes would make more than this many wait. */
export const MAX_WAITING = 1024;
/**
 * The kernel queues 64 input events for each reader. At this pace the queue takes a tenth of a
 * second to fill, so a program that reads ten times a second loses nothing.
 */
const MS_PER_EVENT = 1.6;
const REL_X = 0, REL_Y = 1;
const MOUSE: InputEvent[] = [
  [EV_REL, REL_X, 0],
  [EV_REL, REL_Y, 0],
  [EV_KEY, KEY_CODES.get("BTN_LEFT")!, 0],
];
/** The process names of logind, and of its fork for systems without systemd. */
const LOGIND = ["systemd-logind", "elogind", "elogind-daemon"];

/** Some input events to send together, and how long to wait after them. */
export type Burst = readonly [events: Stroke, waitMs: number];

/** What the device must declare. Desktops accept a wheel only from a device that is a whole mouse. */
export function capabilitiesFor(strokes: readonly Stroke[]): InputEvent[] {
  const events = strokes.flat();
  return events.some(([type]) => type === EV_REL) ? [...events, ...MOUSE] : events;
}

/** An accelerated turn presses its key once for each step. Any other event presses it once. */
export function repeatsOf(turn: number, step: number): number {
  return Math.abs(turn) / step || 1;
}

/** With `keyDownMs`, the keys stay down for that long, and then up for at least as long. */
export function burstsOf(stroke: Stroke, keyDownMs: number): Burst[] {
  const restMs = Math.max(keyDownMs, Math.ceil(stroke.length * MS_PER_EVENT));
  const firstRelease = stroke.findIndex(([type, , value]) => type === EV_KEY && value === 0);
  if (keyDownMs === 0 || firstRelease === -1) return [[stroke, restMs]];
  return [[stroke.slice(0, firstRelease), keyDownMs], [stroke.slice(firstRelease), restMs]];
}

export function pressesPower(strokes: readonly Stroke[]): boolean {
  return strokes.flat().some(([type, code]) => type === EV_KEY && code === KEY_CODES.get("POWER"));
}

/** What to say about the key POWER, given the names of the running processes. Nothing if all is well. */
export function findingOnPower(processes: readonly string[]): Finding | undefined {
  if (processes.some((name) => LOGIND.includes(name))) return undefined;
  const remedy = "On DietPi, which masks it, run: sudo apt install dbus && " +
    "sudo systemctl unmask systemd-logind && sudo systemctl start systemd-logind";
  // A container cannot see the host's processes, so logind may be running after all.
  const advice = processes.includes("systemd")
    ? `systemd-logind is not running, so the key POWER will not switch this machine off. ${remedy}`
    : "systemd-logind is not running here, and the key POWER needs it to switch the machine off. " +
      `In a container, check that it runs on the host. ${remedy}`;
  return { detail: "the knob presses the key POWER", advice: [advice] };
}
