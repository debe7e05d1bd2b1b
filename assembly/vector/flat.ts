// Vectors that are plain arrays of f32 or f64, padded with zeros to whole blocks. A work item is one block.
import { Real } from "../real";
import { add, load, madd, mul, numbers, splat, store, sumOfLanes, sumOfProducts, VECTOR } from "../simd";

/** Entries in a block. Sums are taken over each, and then added in order. */
export const BLOCK: usize = 256;

/** The offset in bytes at which a block starts, in an array of `T`. */
export function blockStart<T>(block: i32): usize {
  return <usize>block * BLOCK * sizeof<T>();
}

/** x · y, lane by lane, over the vectors that start within `bytes`: the inner loop of a dot product on any layout. */
export function dotLanes<T = Real>(x: usize, y: usize, bytes: usize): v128 {
  let sum = splat<T>(0);
  for (let at: usize = 0; at < bytes; at += VECTOR) sum = madd<T>(load(x + at), load(y + at), sum);
  return sum;
}

/** Unlike `dotLanes` this keeps two sums, so that one addition need not wait for the last. It rounds differently. */
function dot<T>(begin: i32, end: i32, sums: usize, x: usize, y: usize): void {
  for (let block = begin; block < end; block++) {
    let even = splat<T>(0);
    let odd = even;
    for (let at = blockStart<T>(block); at < blockStart<T>(block + 1); at += 64) {
      even = add<T>(even, mul<T>(load(x + at), load(y + at)));
      odd = add<T>(odd, mul<T>(load(x + at + 16), load(y + at + 16)));
      even = add<T>(even, mul<T>(load(x + at + 32), load(y + at + 32)));
      odd = add<T>(odd, mul<T>(load(x + at + 48), load(y + at + 48)));
    }
    store<f64>(sums + numbers<f64>(block), sumOfLanes<T>(add<T>(even, odd)));
  }
}

/**
 * One of the four vectors of a pass; a loop over single vectors took 1.09 times the CPU time on 4,096 f64.
 *
 * The combinations take their terms as arguments, in the order of the formula, since they change with every call.
 * Writing them to a record first took 1.21 times the CPU time. Both are measured as in ../stencil/helmholtz.ts.
 */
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
  const two = sumOfProducts<T>(a, load(x + lead), b, load(y + lead));
  store(out + lead, hasThird ? add<T>(two, mul<T>(c, load(z + lead))) : two);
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
  if (z) combineAll<T>(begin, end, true, out, splat<T>(a), x, splat<T>(b), y, splat<T>(c), z);
  else combineAll<T>(begin, end, false, out, splat<T>(a), x, splat<T>(b), y, splat<T>(c), z);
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
