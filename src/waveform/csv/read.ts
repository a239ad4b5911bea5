// Reads the edges in a table from a logic analyser, an oscilloscope or a serial log.
import { type Batch, type Edge, type Level, LINE_NAMES, SW } from "../../core/edge.ts";
import { ifValid, InputError, quote } from "../../errors.ts";
import type { ChannelOptions } from "../channels.ts";
import type { Input } from "../input.ts";
import { brokenAt, MAX_LOOKAHEAD } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import type { Lines } from "../text.ts";
import { isLevel } from "./cells.ts";
import { areLevels, type Column, columnsOf } from "./columns.ts";
import { type KnobColumns, knobColumnsOf, type Layout, layoutOf } from "./layout.ts";
import { EVEN_ROWS, type OnRow, scan } from "./rows.ts";
import type { Row, Table } from "./table.ts";
import { Histogram, levelOf, supplyOf, type Threshold, thresholdsOf } from "./threshold.ts";

/** No logic switches above 30 V. So in a file of millivolts, `--threshold 1500` means 1500 mV. */
const TOO_MANY_VOLTS = 30;

/** This many changes are enough to tell whether a column is digital, or holds both lines. */
const CHANGES_TO_SEE = 24;

/** Reads the file's lines from the start. After the `last` pass, a pipe cannot be read again. */
type Text = (last?: boolean) => AsyncIterable<Lines>;

export async function* readCsv(
  input: Input,
  text: Text,
  table: Table,
  options: WaveformOptions,
): AsyncGenerator<Batch> {
  const changes = await firstChanges(text, table, input.isPipe);
  const all = columnsOf(table, changes);
  const layout = layoutOf(table, all, options);
  async function measure(columns: Column[]): Promise<Histogram[]> {
    await input.seekable();
    const histograms = columns.map(() => new Histogram());
    const count: OnRow = (_, values) => values.forEach((value, i) => histograms[i]!.add(value));
    for await (const _ of scan(text(), layout, columns, count));
    return histograms;
  }
  const { knob, histograms } = await chooseColumns(layout, all, measure, options);
  const columns = knob.filter((column) => column !== undefined);
  const lines = columns.map((column) => knob.indexOf(column));
  const thresholds = histograms && findThresholds(histograms, knob, options);

  const levels: Level[] = [];
  const edges: Edge[] = [];
  const coarse = new CoarseTimes();
  const compare: OnRow = (time, values, number) => {
    coarse.addRow(time);
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      if (Number.isNaN(value)) continue;
      const level = thresholds ? levelOf(value, thresholds[i]!, levels[i]) : value;
      if (level !== 0 && level !== 1) throw notALevel(value, columns[i]!, lines[i]!, number);
      if (level === levels[i]) continue;
      if (levels[i] !== undefined && lines[i] !== SW) coarse.addEdge(time, lines[i]!, number);
      edges.push({ time, line: lines[i]!, level: levels[i] = level });
    }
  };
  for await (const now of scan(text(true), layout, columns, compare, options)) {
    coarse.check(options);
    yield { edges: edges.splice(0), now };
  }
}

/**
 * Chooses CLK, DT and SW, and gives their histograms if they are analogue. Only the whole file
 * shows whether an analogue column has two levels. So the first choice is a trial, without notes,
 * and is made again if a column turns out to have more.
 */
async function chooseColumns(
  layout: Layout,
  all: Column[],
  measure: (columns: Column[]) => Promise<Histogram[]>,
  options: ChannelOptions,
): Promise<{ knob: KnobColumns; histograms?: Histogram[] }> {
  const silent = { ...options, onNote: undefined, onUnnamed: options.onUnnamed && (() => {}) };
  const trial = ifValid(() => knobColumnsOf(layout, all, silent))?.filter((one) => !!one) ?? [];
  const needsThresholds = options.threshold !== undefined || trial.some(isAnalogue);
  let histograms: Histogram[] | undefined;
  try {
    if (trial.length > 0 && needsThresholds) histograms = await measure(trial);
  } catch (error) {
    // A wrong choice may be what made a line unreadable, so the user gets the notes first.
    knobColumnsOf(layout, all, options);
    throw error;
  }
  const supply = supplyOf(histograms ?? []);
  const notLines = trial
    .filter((column, i) => !column.hasManyLevels && histograms?.[i]?.hasManyLevels(supply))
    .map(({ id }) => id);
  if (notLines.length === 0) return { knob: knobColumnsOf(layout, all, options), histograms };
  const marked = all.map((one) =>
    notLines.includes(one.id) ? { ...one, hasManyLevels: true } : one
  );
  return chooseColumns(layout, marked, measure, options);
}

function isAnalogue({ volts, bit, cells, changes }: Column): boolean {
  return bit === undefined && (volts !== undefined || !isLevel(cells[0]!) || !areLevels(changes));
}

/** The first rows in which a signal changes, however long the capture idles before them. */
async function firstChanges(text: Text, table: Table, isPipe: boolean): Promise<Row[]> {
  const ids = columnsOf(table).filter(({ kind }) => kind === "signal").map(({ id }) => id);
  const changes: Row[] = [];
  let rows = 0;
  for await (const { first, lines } of text()) {
    for (const row of lines.slice(Math.max(0, table.start - first)).map(table.split)) {
      if (row.length !== table.rows[0]!.length) continue;
      if (rows++ === 0 || ids.some((id) => row[id] !== changes.at(-1)![id])) changes.push(row);
      if (changes.length === CHANGES_TO_SEE) return changes;
    }
    // A pipe may be a live knob, whose events must not be delayed. So wait for changes only if
    // there is a single signal, which may hold both lines.
    const isClear = ids.length !== 1 || changes.length > 3 || rows > MAX_LOOKAHEAD;
    if (isPipe && isClear && rows >= table.rows.length) break;
  }
  return changes;
}

function notALevel(value: number, { name }: Column, line: number, number: number): InputError {
  const other = line === SW ? "--sw none" : `--${LINE_NAMES[line]!.toLowerCase()}`;
  return brokenAt(
    number,
    `${value} is not 0 or 1; if the file is analogue, give --threshold, ` +
      `and if ${quote(name)} is not the knob's ${LINE_NAMES[line]}, give ${other}`,
  );
}

/** Also reports a CLK or DT whose two levels are too close together to be found. */
function findThresholds(
  histograms: Histogram[],
  knob: KnobColumns,
  { threshold, onNote }: WaveformOptions,
): Threshold[] {
  const columns = knob.filter((column) => column !== undefined);
  const inMillivolts = Math.abs(threshold ?? 0) > TOO_MANY_VOLTS && columns[0]!.volts === 1e-3;
  const thresholds = thresholdsOf(histograms, inMillivolts ? threshold! / 1000 : threshold);
  const faint = thresholds.flatMap(({ faint }, i) => {
    if (!faint || columns[i] === knob[SW]) return [];
    const [low, high, middle] = [...faint, (faint[0] + faint[1]) / 2].map((v) => +v.toPrecision(2));
    return `${quote(columns[i]!.name)} stays at about ${low} to ${high}, which could be ` +
      `noise; if those are its two levels, give --threshold ${middle}`;
  });
  if (faint.length > 0 && thresholds.every(({ isFlat }) => isFlat)) throw new InputError(faint[0]);
  for (const note of faint) onNote?.(note);
  return thresholds;
}

/** Notices times that were rounded so far that the order of CLK's and DT's edges is lost. */
class CoarseTimes {
  #rows = 0;
  #rowsWithSameTime = 0;
  #lastTime = NaN;
  #lastEdge = { time: NaN, line: 0, number: 0 };
  #firstLoss: number | undefined;
  #noted = false;

  addRow(time: number): void {
    this.#rows++;
    if (time === this.#lastTime) this.#rowsWithSameTime++;
    this.#lastTime = time;
  }

  addEdge(time: number, line: number, number: number): void {
    const last = this.#lastEdge;
    if (time === last.time && line !== last.line && number !== last.number) {
      this.#firstLoss ??= number;
    }
    this.#lastEdge = { time, line, number };
  }

  check({ onNote }: WaveformOptions): void {
    if (this.#firstLoss === undefined) return;
    const cause = "the times are too coarse: CLK and DT change in two rows that have the same time";
    if (this.#rowsWithSameTime > this.#rows / 2) {
      throw brokenAt(this.#firstLoss, `${cause}; export more digits or, ${EVEN_ROWS}`);
    }
    if (!this.#noted) onNote?.(`line ${this.#firstLoss}: ${cause}, so detents may be missing`);
    this.#noted = true;
  }
}
