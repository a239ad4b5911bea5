// The interfaces between a knob and its outputs. table.ts lists the outputs.
import type { JsonPacket } from "../core/json_packet.ts";
import { directionOf } from "../core/position.ts";
import type { Warn } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Key } from "../settings/table.ts";
import type { Route } from "./routes.ts";

/** What leaves a knob. */
export interface PanelEvent extends JsonPacket {
  /** When the user did it, on the clock of `performance.now`. */
  readonly madeAt: number;
}

/**
 * A change of volume, or a press that starts a sound, is dropped after waiting this long. A user who
 * hears no change keeps turning, so applying those turns late would make the volume jump. It is just
 * under half a second, to leave time for the write.
 */
export const MAX_AGE_MS = 450;

/** If both events are turns of one knob, this gives the later one with the sum of the two turns. */
export function mergeTurns(before: PanelEvent, next: PanelEvent): PanelEvent | undefined {
  const areTurns = directionOf(before.event) !== 0 && directionOf(next.event) !== 0;
  if (areTurns && before.knob === next.knob) return { ...next, turn: before.turn + next.turn };
}

/**
 * No method may throw, and only `state` and `close` may wait. An output queues, warns and recovers
 * by itself. Several knobs can share it, so `moveTo` and `state` are told which knob is meant.
 */
export interface Output {
  send(event: PanelEvent, route: Route): void;
  /** Called when the position changes without an event: at the start, and when a client sets it. */
  moveTo?(position: number, knob: KnobSettings): void;
  /** The knob is moving, so an event may follow in some milliseconds. */
  prepare?(): void;
  /**
   * For `status`: checks now whether the output works, and changes nothing. An output that takes
   * most of a second to answer is reported as failed.
   */
  state(knob: KnobSettings): OutputState | Promise<OutputState>;
  /** Delivers what is still waiting, but gives up when `hurry` aborts. */
  close(hurry: AbortSignal): Promise<unknown>;
}

export interface OutputState {
  readonly ok: boolean;
  /** Where the events go, if the output knows more than its label in table.ts says. */
  readonly detail?: string;
  /** What the user should know even though the output works, such as a guess that it made. */
  readonly notes?: readonly string[];
}

/** What an output may need to know of its knob, beside the settings. */
export interface KnobInfo {
  /** Identifies the knob on this device, even if the knob has no name. */
  readonly id: string;
  readonly warn: Warn;
  /** Writes a line to the log. Absent if logging is off. */
  readonly log?: (line: string) => void;
  /** True if the events come from GPIO lines, and not from a file or another host. */
  readonly isLive?: boolean;
  /** True if the events come from a file, so that no user is waiting for them. */
  readonly isRecording?: boolean;
  /** Called when a server refuses the output, for example for a wrong password. */
  readonly onRefused?: () => void;
  /** Sets the knob's position. Absent if the knob is on another host. */
  readonly setPosition?: (value: number) => void;
}

/** What an output's module exports. */
export interface OutputModule {
  /** Gets the settings of the first knob that uses it. Throws if it cannot work with them. */
  open(settings: KnobSettings, knob: KnobInfo): Output | Promise<Output>;
  /**
   * For `setup` and `doctor`: tries each destination, and changes nothing. A failed try rejects.
   */
  check?(settings: KnobSettings): Promise<Finding>[];
}

export interface Finding {
  readonly detail: string;
  readonly advice?: string[];
  /** The name of another output that would probably work better here. `setup` offers it. */
  readonly better?: string;
}

/** What an output's questions can do in `setup`. */
export interface Asker {
  /** The settings file as it would be written. `undefined` turns a setting off. */
  readonly draft: {
    readonly knob: KnobSettings;
    given(key: Key): string | undefined;
    /** Whether the file had it before `setup` began. */
    had(key: Key): boolean;
    set(key: Key, text: string | undefined): void;
  };
  /** The settings that came as flags or variables. They are in the draft, and are not asked for. */
  readonly answered: ReadonlySet<Key>;
  /** With `--yes`, every question takes what it offers. */
  readonly isUnattended: boolean;
  say(text: string): void;
  /** The answer, or `offered` if it is empty. */
  ask(question: string, offered?: string): Promise<string>;
  askForPassword(question: string, present?: string): Promise<string | undefined>;
  agrees(question: string, offered: boolean): Promise<boolean>;
  /** Asks for a setting. It offers what the file has, or else `suggested`, or else the default. */
  askFor(key: Key, question: string, suggested?: string): Promise<void>;
  /**
   * Sets the value, unless a flag or variable gave one. A new MQTT login also clears the settings
   * that would override it, such as the password file.
   */
  suggest(key: Key, text: string | undefined): void;
}
