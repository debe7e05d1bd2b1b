// Vectors that are plain arrays of f32 or f64, padded with zeros to whole blocks. A work item is one block.
import { get, put, sumOfLanes, sumOfPair } from "../simd";

/** Entries in a block. Sums are taken over each, and then added in order. */
export const BLOCK: usize = 256;

/** The offset in bytes at which a block starts, in an array of `T`. */
export function blockStart<T>(block: i32): usize {
  return <usize>block * BLOCK * sizeof<T>();
}

function dot<T>(begin: i32, end: i32, sums: usize, x: usize, y: usize): void {
  for (let block = begin; block < end; block++) {
    // Two sums, so that one addition need not wait for the last.
    let even = v128.splat<T>(0);
    let odd = even;
    for (let at = blockStart<T>(block); at < blockStart<T>(block + 1); at += 64) {
      even = v128.add<T>(even, v128.mul<T>(get(x + at), get(y + at)));
      odd = v128.add<T>(odd, v128.mul<T>(get(x + at + 16), get(y + at + 16)));
      even = v128.add<T>(even, v128.mul<T>(get(x + at + 32), get(y + at + 32)));
      odd = v128.add<T>(odd, v128.mul<T>(get(x + at + 48), get(y + at + 48)));
    }
    const lanes = v128.add<T>(even, odd);
    store<f64>(sums + 8 * <usize>block, sizeof<T>() === 4 ? sumOfLanes(lanes) : sumOfPair(lanes));
  }
}

function combineAt<T>(
  lead: usize,
  hasThird: bool,
  out: usize,
  a: v128,
  x: usize,
  b: v128,
  y: usize,
  c: v128,
  z: usize,
): void {
  const two = v128.add<T>(v128.mul<T>(a, get(x + lead)), v128.mul<T>(b, get(y + lead)));
  put(out + lead, hasThird ? v128.add<T>(two, v128.mul<T>(c, get(z + lead))) : two);
}

function combineAll<T>(
  begin: i32,
  end: i32,
  hasThird: bool,
  out: usize,
  a: v128,
  x: usize,
  b: v128,
  y: usize,
  c: v128,
  z: usize,
): void {
  for (let at = blockStart<T>(begin); at < blockStart<T>(end); at += 64) {
    combineAt<T>(0, hasThird, out + at, a, x + at, b, y + at, c, z + at);
    combineAt<T>(16, hasThird, out + at, a, x + at, b, y + at, c, z + at);
    combineAt<T>(32, hasThird, out + at, a, x + at, b, y + at, c, z + at);
    combineAt<T>(48, hasThird, out + at, a, x + at, b, y + at, c, z + at);
  }
}

function combine<T>(begin: i32, end: i32, out: usize, a: T, x: usize, b: T, y: usize, c: T, z: usize): void {
  if (z) combineAll<T>(begin, end, true, out, v128.splat<T>(a), x, v128.splat<T>(b), y, v128.splat<T>(c), z);
  else combineAll<T>(begin, end, false, out, v128.splat<T>(a), x, v128.splat<T>(b), y, v128.splat<T>(c), z);
}

/** Writes each block's part of x · y to `sums`, an array of f64. */
export function dotFlat32(begin: i32, end: i32, sums: usize, x: usize, y: usize): void {
  dot<f32>(begin, end, sums, x, y);
}

export function dotFlat64(begin: i32, end: i32, sums: usize, x: usize, y: usize): void {
  dot<f64>(begin, end, sums, x, y);
}

/** out = a x + b y + c z. `z` may be null, and `out` may be any of the three. */
export function combineFlat32(
  begin: i32,
  end: i32,
  out: usize,
  a: f32,
  x: usize,
  b: f32,
  y: usize,
  c: f32,
  z: usize,
): void {
  combine<f32>(begin, end, out, a, x, b, y, c, z);
}

export function combineFlat64(
  begin: i32,
  end: i32,
  out: usize,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
  c: f64,
  z: usize,
): void {
  combine<f64>(begin, end, out, a, x, b, y, c, z);
}
