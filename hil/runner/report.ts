// Reports the results: a table at the terminal, JUnit XML, and a waveform for each failure.
import { plain } from "../../src/cli/terminal.ts";
import { causeOf, InputError } from "../../src/errors.ts";

export interface Result {
  readonly name: string;
  readonly status: "passed" | "failed" | "bench fault" | "skipped";
  readonly note: string;
  readonly seconds: number;
  /** The longest delay of any edge that the driver set. */
  readonly lateUs: number;
  /** For a failure, the waveform as it was driven. */
  readonly vcd?: string;
}

export const HEADING = `${"RESULT".padEnd(12)}${"LATE µs".padStart(7)}  TEST`;

export function rowOf({ name, status, note, lateUs }: Result): string {
  const shown = status === "passed" ? status : status.toUpperCase();
  const text = note ? `${name}: ${note.replace(/\s+/g, " ").slice(0, 600)}` : name;
  return `${shown.padEnd(12)}${`${lateUs}`.padStart(7)}  ${plain(text)}`;
}

function count(results: readonly Result[], status: Result["status"]): number {
  return results.filter((result) => result.status === status).length;
}

export function toJunit(results: readonly Result[]): string {
  const xml = (text: string) => plain(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
  const tags = { "passed": "", "failed": "failure", "bench fault": "error", "skipped": "skipped" };
  const cases = results.map(({ name, status, note, seconds }) =>
    `  <testcase classname="hil" name="${xml(name)}" time="${seconds.toFixed(3)}">` +
    `${tags[status] && `<${tags[status]} message="${xml(note)}"/>`}</testcase>`
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuite name="hil" tests="${results.length}" failures="${count(results, "failed")}" ` +
    `errors="${count(results, "bench fault")}" skipped="${count(results, "skipped")}">`,
    ...cases,
    "</testsuite>\n",
  ].join("\n");
}

/** Checks that the folder is writable, and deletes any report from an earlier run. */
export async function prepareFolder(folder: string): Promise<void> {
  try {
    await Deno.mkdir(folder, { recursive: true });
    await Deno.writeTextFile(`${folder}/junit.xml`, "");
    await Deno.remove(`${folder}/junit.xml`);
  } catch (error) {
    throw new InputError(`cannot write the results to ${folder}: ${causeOf(error)}`);
  }
}

/** Writes junit.xml and each failure's waveform, prints the count, and gives the exit status. */
export async function conclude(results: readonly Result[], folder: string): Promise<number> {
  await Deno.writeTextFile(`${folder}/junit.xml`, toJunit(results));
  for (const { name, vcd } of results) {
    if (!vcd) continue;
    const path = `${folder}/${name.replace(/[^\w.]+/g, "-").slice(-100)}.vcd`;
    await Deno.writeTextFile(path, vcd);
    console.log(`The waveform of a failure, to replay: ${path}`);
  }
  const failed = count(results, "failed") + count(results, "bench fault");
  const skipped = count(results, "skipped");
  console.log(`hil: ${count(results, "passed")} passed, ${failed} failed, ${skipped} skipped`);
  return failed > 0 ? 1 : 0;
}
