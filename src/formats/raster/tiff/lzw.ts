// TIFF's LZW (TIFF 6.0, section 13). Every string in its table has been written out before, so the table holds places.

const [CLEAR, END, FIRST_FREE, TABLE_SIZE] = [256, 257, 258, 4096];

/** At most `most` bytes. Throws a plain `Error` at a code that is not yet defined. */
export function decodeLzw(packed: Uint8Array, most: number): Uint8Array {
  const out = new Uint8Array(Math.min(most, TABLE_SIZE * packed.length));
  // The string of a code is that which was written when it was made, and the first byte of the next.
  const starts = new Uint32Array(TABLE_SIZE + 1);
  let [next, width, length] = [FIRST_FREE, 9, 0];
  let [held, bits] = [0, 0];
  for (let at = 0; length < out.length; ) {
    for (; bits < width && at < packed.length; bits += 8) held = (held << 8) | packed[at++];
    if (bits < width) break;
    bits -= width;
    const code = (held >>> bits) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      [next, width] = [FIRST_FREE, 9];
      continue;
    }
    if (code >= next) throw new Error("an LZW code is undefined");
    if (next <= TABLE_SIZE) starts[next++] = length;
    if (code < CLEAR) out[length++] = code;
    else for (let from = starts[code]; from <= starts[code + 1] && length < out.length; ) out[length++] = out[from++];
    if (next === 1 << width && width < 12) width++;
  }
  return out.subarray(0, length);
}
