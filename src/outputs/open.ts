// Opens the outputs of a panel. Knobs that control the same thing get the same output.
import { agoOf } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { within } from "../waiting.ts";
import type { KnobInfo, Output, PanelEvent } from "./output.ts";
import { type Route, routesOf } from "./routes.ts";
import { type OutputRow, outputsOf } from "./table.ts";

/** After a signal to stop, how long the outputs get to deliver what is waiting. */
const HURRY_MS = 400;
/** How long `status` waits for an output to check itself. */
const CHECK_MS = 700;

export interface OutputReport {
  readonly ok: boolean;
  /** Where the events go, and the output's last warning, as sentences. */
  readonly detail: string;
  readonly trouble: { readonly message: string; readonly secondsAgo: number } | null;
  readonly notes?: readonly string[];
}

/** The outputs as one knob uses them. */
export interface Outlet {
  /** Gives the event to each output that has a route for its letter. */
  send(event: PanelEvent): void;
  /** The position has changed without an event. */
  moveTo(position: number): void;
  /** The knob is moving, so an event may follow in some milliseconds. */
  prepare(): void;
  /** Has each of the knob's outputs check itself, all at the same time. */
  report(): Promise<Record<string, OutputReport>>;
}

interface Opened {
  output: Output;
  /** The knob that used it last. Its warnings and its log go out under that knob's name. */
  user: KnobInfo;
  lastWarning?: { message: string; at: number };
}

export class Outputs implements AsyncDisposable {
  /** By the output's name and the thing that it controls. */
  readonly #opened = new Map<string, Opened>();
  readonly #hurry = new AbortController();

  constructor(stopping: AbortSignal) {
    stopping.addEventListener("abort", () => setTimeout(() => this.#hurry.abort(), HURRY_MS));
  }

  /** Opens what the knob needs. Throws if an output cannot work with these settings. */
  async outletFor(settings: KnobSettings, knob: KnobInfo): Promise<Outlet> {
    const own: { row: OutputRow; opened: Opened }[] = [];
    const routes: { route: Route; opened: Opened }[] = [];
    for (const row of outputsOf(settings)) {
      own.push({ row, opened: await this.#open(row, settings, knob) });
    }
    for (const route of routesOf(settings)) {
      routes.push({ route, opened: await this.#open(route.row, route.settings, knob) });
    }
    return {
      send(event) {
        for (const { route, opened } of routes) {
          if (!route.letters.includes(event.event)) continue;
          opened.user = knob;
          opened.output.send(event, route);
        }
      },
      moveTo: (position) => own.forEach(({ opened }) => opened.output.moveTo?.(position, settings)),
      prepare: () => own.forEach(({ opened }) => opened.output.prepare?.()),
      async report() {
        const reports = own.map(async ({ row, opened }) => [
          row.name,
          await reportOn(opened, row, settings),
        ]);
        return Object.fromEntries(await Promise.all(reports));
      },
    };
  }

  async #open(row: OutputRow, settings: KnobSettings, knob: KnobInfo): Promise<Opened> {
    const key = JSON.stringify([row.name, row.controls?.(settings) ?? settings.name]);
    if (this.#opened.has(key)) return this.#opened.get(key)!;
    const opened = { user: knob } as Opened;
    opened.output = await (await row.load()).open(settings, {
      ...knob,
      log: (line) => opened.user.log?.(line),
      warn(message) {
        opened.lastWarning = { message, at: performance.now() };
        opened.user.warn(message);
      },
    });
    this.#opened.set(key, opened);
    return opened;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const all = [...this.#opened.values()];
    await Promise.all(all.map(({ output }) => output.close(this.#hurry.signal)));
  }
}

async function reportOn(
  opened: Opened,
  row: OutputRow,
  settings: KnobSettings,
): Promise<OutputReport> {
  const state = await within(CHECK_MS, Promise.try(() => opened.output.state(settings)));
  const { ok = false, detail = row.label(settings), notes } = state ?? {};
  const last = opened.lastWarning;
  const trouble = last &&
    { message: last.message, secondsAgo: Math.round(performance.now() - last.at) / 1000 };
  const sentences = [
    `${ok ? "Sends" : "Cannot send"} to ${detail}.`,
    !state && "It did not answer in time.",
    trouble && !notes?.includes(trouble.message) &&
    `Last warning, ${agoOf(trouble.secondsAgo)}: ${trouble.message}.`,
  ];
  return { ok, detail: sentences.filter(Boolean).join(" "), trouble: trouble ?? null, notes };
}
