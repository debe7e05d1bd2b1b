// Arrays to and from big-endian bytes. They move as integers, so that every bit survives, even of a NaN.
import { ARRAY_TYPES, type NetcdfArray, type NetcdfType } from "./dataset.ts";

/** The bits of a float above which it is NaN. */
const INFINITY = 0x7f800000;

/** `gap` takes the place of a word whose magnitude, as a float's bits, is above `highest`. */
function swapWord(view: DataView, at: number, highest: number, gap: number): void {
  const word = view.getInt32(at, true);
  view.setInt32(at, (word & 0x7fffffff) > highest ? gap : word);
}

/** Four words a turn run up to three times as fast as one. */
function swapWords(view: DataView, bytes: number, highest: number, gap: number): void {
  let at = 0;
  for (; at + 16 <= bytes; at += 16) {
    swapWord(view, at, highest, gap);
    swapWord(view, at + 4, highest, gap);
    swapWord(view, at + 8, highest, gap);
    swapWord(view, at + 12, highest, gap);
  }
  for (; at < bytes; at += 4) swapWord(view, at, highest, gap);
}

function swapPairs(words: Int32Array, view: DataView): void {
  for (let i = 0; i < words.length; i += 2) {
    const first = words[i];
    view.setInt32(4 * i, words[i + 1]);
    view.setInt32(4 * i + 4, first);
  }
}

/** Converts in place between the host's byte order (little-endian, as WebAssembly's is) and the file's, NaN to `fill`. */
function swapBytes(array: NetcdfArray, fill?: number): void {
  const view = new DataView(array.buffer);
  if (array instanceof Float64Array) {
    if (fill !== undefined) for (let i = 0; i < array.length; i++) if (Number.isNaN(array[i])) array[i] = fill;
    swapPairs(new Int32Array(array.buffer, 0, 2 * array.length), view);
  } else {
    const [gap] = new Int32Array(Float32Array.of(fill ?? 0).buffer);
    swapWords(view, array.byteLength, fill !== undefined && array instanceof Float32Array ? INFINITY : 0x7fffffff, gap);
  }
}

function encodeInto(array: NetcdfArray, values: ArrayLike<number>, fill?: number): Uint8Array {
  array.set(values);
  swapBytes(array, fill);
  return new Uint8Array(array.buffer, 0, array.byteLength);
}

export function encodeValues(type: NetcdfType, values: ArrayLike<number>, fill?: number): Uint8Array {
  return encodeInto(new ARRAY_TYPES[type](values.length), values, fill);
}

/** Makes an `encodeValues` for one piece after another, which leaves no garbage: each result overwrites the last. */
export function pieceEncoder(): typeof encodeValues {
  let buffer = new ArrayBuffer(0);
  return (type, values, fill) => {
    const bytes = values.length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
    if (buffer.byteLength < bytes) buffer = new ArrayBuffer(bytes);
    return encodeInto(new ARRAY_TYPES[type](buffer, 0, values.length), values, fill);
  };
}

export function decodeValues(type: NetcdfType, bytes: Uint8Array, fill?: number): NetcdfArray {
  const array = new ARRAY_TYPES[type](bytes.length / ARRAY_TYPES[type].BYTES_PER_ELEMENT);
  new Uint8Array(array.buffer).set(bytes);
  swapBytes(array);
  if (fill !== undefined && type !== "int") {
    for (let i = 0; i < array.length; i++) if (array[i] === fill) array[i] = Number.NaN;
  }
  return array;
}
