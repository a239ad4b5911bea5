// Edges of CLK and DT in, believed phases out. Each edge waits in line for its hold, and one
// that is undone meanwhile never happened. The line keeps its order, so unequal holds on the two
// contacts cannot reverse a turn.
import { type Batch, DT, type Edge, type Level, opposite } from "./edge.ts";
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
  const contacts = state.contacts.map((contact) => contact && { ...contact });
  const draft: Draft = { ...state, contacts, waiting: state.waiting.slice() };
  const phases: Phase[] = [];
  for (const edge of batch.edges) {
    if (edge.line > DT || edge.level === draft.contacts[edge.line]?.level) continue;
    release(draft, edge.time, phases);
    const contact = draft.contacts[edge.line];
    const other = draft.contacts[1 - edge.line];
    if (contact && other && edge.level !== null) enqueue(draft, edge, contact, other);
    else find(draft, edge, phases);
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
    draft.levels ^= 2 >> first.line;
    if (together(first, draft.waiting[0])) draft.levels ^= 2 >> draft.waiting.shift()!.line;
    draft.due = due;
    phases.push({ time: first.time, due, levels: draft.levels, found: false });
  }
}

function enqueue(
  draft: Draft,
  { time, line }: Edge,
  contact: Writable<Contact>,
  other: Contact,
): void {
  const { waiting, wear, fixedHold } = draft;
  let at = waiting.length - 1;
  while (at >= 0 && waiting[at]!.line !== line) at--;
  const believed = at < 0 || waiting[at]!.due < time;
  if (!believed) waiting.splice(at, 1);
  else {
    const hold = contact.level === 1 ? 0 : fixedHold ?? holdTime(wear, contact, other, time);
    waiting.push({ time, due: time + hold, line });
  }

  draft.wear = learn(wear, contact, other, time, believed);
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

function firstSeen(level: Level, time: number): Contact {
  return { level, since: time, before: 0, closedAt: time, otherWas: 1, stillBefore: 0 };
}
