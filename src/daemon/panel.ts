// The daemon's second half: it takes the knobs' events to the outputs, and answers `status`.
import { type Outlet, Outputs } from "../outputs/open.ts";
import type { KnobInfo, PanelEvent } from "../outputs/output.ts";
import { describeRoutes } from "../outputs/routes.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Settings } from "../settings/table.ts";
import type { LiveReport } from "../status/socket.ts";

const EVENTS_SHOWN = 8;
const UNKNOWN = { clk: null, dt: null, sw: null };
/** What `status` gets for a knob whose lines are on another host. */
const NO_LINES = {
  pins: UNKNOWN,
  levels: UNKNOWN,
  edges: { clk: 0, dt: 0, sw: 0 },
  contacts: null,
  problems: [],
  notes: [],
};

/** One knob's place on the panel. */
export interface Slot extends Omit<Outlet, "report"> {
  /** Gives `status` what only the source of the events knows. Until then the knob is starting. */
  showAs(source: string, details?: () => Partial<LiveReport>): void;
}

export class Panel implements AsyncDisposable {
  readonly #cleanUp = new AsyncDisposableStack();
  readonly #outputs: Outputs;
  /** One for each knob. It is `undefined` while that knob is starting. */
  readonly #reporters: ((() => Promise<LiveReport>) | undefined)[] = [];

  private constructor(stopping: AbortSignal) {
    this.#outputs = this.#cleanUp.use(new Outputs(stopping));
  }

  static async open({ statusSocket }: Settings, stopping: AbortSignal): Promise<Panel> {
    const panel = new Panel(stopping);
    if (statusSocket === undefined) return panel;
    const { openStatusSocket } = await import("../status/socket.ts");
    panel.#cleanUp.use(await openStatusSocket(statusSocket, () => panel.#reports()));
    return panel;
  }

  /** Opens the knob's outputs. Throws if one of them cannot work with these settings. */
  async add(settings: KnobSettings, knob: KnobInfo): Promise<Slot> {
    const index = this.#reporters.push(undefined) - 1;
    const outlet = await this.#outputs.outletFor(settings, knob);
    const events: PanelEvent[] = [];
    const report = async () => ({
      name: settings.name,
      isButton: settings.isButton ?? false,
      outputs: await outlet.report(),
      ...NO_LINES,
      routes: describeRoutes(settings),
      position: events.at(-1)?.value ?? null,
      events: events.map(({ event, value, madeAt }) => (
        { event, value, secondsAgo: Math.round(performance.now() - madeAt) / 1000 }
      )),
      isStuck: false as const,
    });
    return {
      ...outlet,
      send(event) {
        outlet.send(event);
        if (events.push(event) > EVENTS_SHOWN) events.shift();
      },
      showAs: (source, details) => {
        this.#reporters[index] = async () => ({ ...await report(), ...details?.(), source });
      },
    };
  }

  #reports(): Promise<LiveReport[]> {
    const reporters = this.#reporters.includes(undefined) ? [] : this.#reporters;
    return Promise.all(reporters.map((report) => report!()));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#cleanUp.disposeAsync();
  }
}
