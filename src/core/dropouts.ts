// Edges of CLK and DT in, believed phases out. Each edge waits in line for its hold, and one
// that is undone meanwhile never happened. The line keeps its order, so unequal holds on the two
// contacts cannot reverse a turn.
import { type Batch, DT, type Edge, type Level, nextTime, opposite } from "./edge.ts";
import { type Contact, endsRealOpen, holdTime, learn, NO_WEAR, type Wear } from "./wear.ts";

/** Both lines' believed levels from `time` on, known since `due`. */
export interface Phase {
  readonly time: number;
  readonly due: number;
  /** CLK in bit 1 and DT in bit 0. */
  readonly levels: number;
  /** The knob was found here, at the start or after lost edges: it did not move here. */
  readonly found: boolean;
}

interface Waiting {
  readonly time: number;
  readonly due: number;
  readonly line: number;
}

export interface Debouncer {
  /** The hold of an open in ns, or `undefined` to adapt it. */
  readonly fixedHold: number | undefined;
  readonly contacts: readonly (Contact | null)[];
  readonly wear: Wear;
  readonly waiting: readonly Waiting[];
  /** The believed levels, as in `Phase`, and when they became known. */
  readonly levels: number;
  readonly due: number;
}

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A private copy of the state, so that a batch costs one copy and not one an edge. */
interface Draft extends Writable<Debouncer> {
  contacts: (Writable<Contact> | null)[];
  waiting: Waiting[];
}

export function createDebouncer(fixedHold?: number): Debouncer {
  return {
    fixedHold,
    contacts: [null, null],
    wear: NO_WEAR,
    waiting: [],
    levels: 0,
    due: -Infinity,
  };
}

export function debounce(state: Debouncer, batch: Batch): [Debouncer, Phase[]] {
  const { fixedHold, wear, levels, due } = state;
  const contacts: Draft["contacts"] = state.contacts.map((contact) => contact && copy(contact));
  const draft: Draft = { fixedHold, contacts, wear, waiting: state.waiting.slice(), levels, due };
  const phases: Phase[] = [];
  for (let i = 0; i < batch.edges.length; i++) {
    const { time, line, level } = batch.edges[i]!;
    if (line > DT || level === contacts[line]?.level) continue;
    if (draft.waiting.length > 0) release(draft, time, phases);
    const contact = contacts[line];
    const other = contacts[1 - line];
    if (!contact || !other || level === null) {
      find(draft, batch.edges[i]!, phases);
      continue;
    }

    const believed = !withdraw(draft.waiting, line, time);
    if (believed) {
      const due = time +
        (level === 0 ? 0 : fixedHold ?? holdTime(draft.wear, contact, other, time));
      // Most edges are alone for all their hold, and need not queue.
      const alone = draft.waiting.length === 0 && due < nextTime(batch, i);
      if (alone) phases.push(believe(draft, 2 >> line, time, due));
      else draft.waiting.push({ time, due, line });
    }
    draft.wear = learn(draft.wear, contact, other, time, believed);
    flip(contact, other, time, believed);
  }
  release(draft, batch.now, phases);
  return [draft, phases];
}

/** The time after which the first edge in line is believed. */
export function debounceDeadline({ waiting, due }: Debouncer): number {
  const first = waiting[0];
  if (!first) return Infinity;
  return Math.max(due, first.due, together(first, waiting[1]) ? waiting[1]!.due : due);
}

/** Edges of both lines at one time are one jump. */
function together(first: Waiting, second: Waiting | undefined): boolean {
  return second !== undefined && second.line !== first.line && second.time === first.time;
}

function release(draft: Draft, now: number, phases: Phase[]): void {
  for (let due; (due = debounceDeadline(draft)) < now;) {
    const first = draft.waiting.shift()!;
    const jump = together(first, draft.waiting[0]) && draft.waiting.shift();
    phases.push(believe(draft, jump ? 0b11 : 2 >> first.line, first.time, due));
  }
}

function believe(draft: Draft, changed: number, time: number, due: number): Phase {
  draft.levels ^= changed;
  draft.due = due;
  return { time, due, levels: draft.levels, found: false };
}

/** Takes back the line's last edge if it is still within its hold, and says whether it was. */
function withdraw(waiting: Waiting[], line: number, time: number): boolean {
  let at = waiting.length - 1;
  while (at >= 0 && waiting[at]!.line !== line) at--;
  if (at < 0 || waiting[at]!.due < time) return false;
  if (at === waiting.length - 1) waiting.pop();
  else waiting.splice(at, 1);
  return true;
}

function flip(contact: Writable<Contact>, other: Contact, time: number, believed: boolean): void {
  if (endsRealOpen(contact, other, time, believed)) contact.closedAt = time;
  contact.stillBefore = time - Math.max(contact.since, other.since);
  contact.otherWas = other.level;
  contact.before = time - contact.since;
  contact.since = time;
  contact.level = opposite(contact.level);
}

/** Takes levels as they come until both are known. */
function find(draft: Draft, { time, line, level }: Edge, phases: Phase[]): void {
  draft.waiting = [];
  draft.contacts[line] = level === null ? null : firstSeen(level, time);
  const [clk, dt] = draft.contacts;
  if (!clk || !dt) return;
  draft.levels = clk.level << 1 | dt.level;
  phases.push({ time, due: time, levels: draft.levels, found: true });
}

/** Field by field: a spread would give the copy another hidden class, and slow every edge. */
function copy({ level, since, before, closedAt, otherWas, stillBefore }: Contact): Contact {
  return { level, since, before, closedAt, otherWas, stillBefore };
}

function firstSeen(level: Level, time: number): Contact {
  return { level, since: time, before: 0, closedAt: time, otherWas: 1, stillBefore: 0 };
}
