// Breaks text into lines between words.

/** The last column of a table row starts after two or more spaces, as in "  1  volume  a card". */
const UP_TO_LAST_COLUMN = /^(.*\S {2,}(?=\S)| *)/;

/**
 * No line of the result is wider than `width`, unless a single word is. A continued line keeps the
 * indent of its first line. In a table row, it continues under the last column.
 */
export function wrap(text: string, width: number): string {
  return text.split("\n").map((line) => wrapLine(line, width)).join("\n");
}

function wrapLine(line: string, width: number): string {
  if (line.length <= width) return line;
  const columns = line.match(UP_TO_LAST_COLUMN)![0];
  const hasRoom = columns.length <= width / 2;
  const start = hasRoom ? columns : line.match(/^ */)![0];
  const lines = [start];
  for (const [, gap, word] of line.slice(start.length).matchAll(/( *)([^ ]+)/g)) {
    const last = lines.at(-1)!;
    const fits = last === start || last.length + gap!.length + word!.length <= width;
    if (fits) lines[lines.length - 1] = last + gap + word;
    else lines.push(" ".repeat(start.length) + word);
  }
  return lines.join("\n");
}
