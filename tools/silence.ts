/** Makes the folder, with `silence.au` in it: a header of six numbers, then two minutes of 8-bit samples. */
export function writeSilence(folder: string): void {
  const bytes = new Uint8Array(24 + 120 * 8000);
  [0x2e736e64, 24, 120 * 8000, 2, 8000, 1]
    .forEach((number, i) => new DataView(bytes.buffer).setUint32(4 * i, number));
  Deno.mkdirSync(folder);
  Deno.writeFileSync(`${folder}/silence.au`, bytes);
}
