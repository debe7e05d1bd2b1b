// Vectors and a sparse matrix, for conjugate gradients. Vectors are padded with zeros to whole work items.
import { load, store, sumOfPair } from "../../simd";
import { add, both, integer, madd, pair, real, scaled, setReal } from "./pairs";

const ITEM: i32 = 1024;

/** out = A x. Row r has the entries from `starts[r]` up to `starts[r + 1]`, which are even in number. */
export function multiplySparse(
  begin: i32,
  end: i32,
  starts: usize,
  columns: usize,
  weights: usize,
  x: usize,
  out: usize,
): void {
  for (let row = begin * ITEM; row < end * ITEM; row++) {
    let sum = both(0);
    for (let n = integer(starts, row), stop = integer(starts, row + 1); n < stop; n += 2) {
      sum = madd(
        load(weights + <usize>n * 8),
        pair(real(x, integer(columns, n)), real(x, integer(columns, n + 1))),
        sum,
      );
    }
    setReal(out, row, sumOfPair(sum));
  }
}

/** Each item's part of x · y. */
export function dotVectors(begin: i32, end: i32, x: usize, y: usize, parts: usize): void {
  for (let item = begin; item < end; item++) {
    let sum = both(0);
    for (let at = item * ITEM * 8; at < (item + 1) * ITEM * 8; at += 16) sum = madd(load(x + at), load(y + at), sum);
    setReal(parts, item, sumOfPair(sum));
  }
}

export function combineVectors(begin: i32, end: i32, out: usize, a: f64, x: usize, b: f64, y: usize): void {
  for (let at = begin * ITEM * 8; at < end * ITEM * 8; at += 16) {
    store(out + at, add(scaled(load(x + at), a), scaled(load(y + at), b)));
  }
}
