// Between Legendre modes and a symmetric rule's points, in a cube with 4 to 6 of each along an axis. Even modes are the
// same at a point and its mirror image and odd ones opposite, which saves nearly half of the arithmetic (the even-odd
// decomposition of Solomonoff 1992).
import { add, load, madd, mul, prefetch, store, sub, VECTOR, vectors } from "../../simd";
import { entry } from "../square";

/** The first `terms` of a, b and c, times the entries that lie `gap` apart from `weights` on. */
function sum<T>(terms: i32, weights: usize, gap: usize, a: v128, b: v128, c: v128): v128 {
  const two = madd<T>(load(weights + gap), b, mul<T>(load(weights), a));
  return terms > 2 ? madd<T>(load(weights + 2 * gap), c, two) : two;
}

/**
 * Point `q` of a line, and its mirror image. The line is in registers: read from memory here, it made `evaluate` take
 * 1.13 times the CPU time at degree 3 and 1.21 times at degree 4 (method at `rowTimesLine`).
 */
function points<T>(
  n: i32,
  q: i32,
  to: usize,
  step: usize,
  entries: usize,
  x0: v128,
  x1: v128,
  x2: v128,
  x3: v128,
  x4: v128,
  x5: v128,
): void {
  const row = entries + vectors(q * n);
  const even = sum<T>((n + 1) >> 1, row, 2 * VECTOR, x0, x2, x4);
  if (2 * q + 1 === n) {
    store(to + <usize>q * step, even);
  } else {
    const odd = sum<T>(n >> 1, row + VECTOR, 2 * VECTOR, x1, x3, x5);
    store(to + <usize>q * step, add<T>(even, odd));
    store(to + <usize>(n - 1 - q) * step, sub<T>(even, odd));
  }
}

function lineToPoints<T>(n: i32, to: usize, entries: usize, from: usize, step: usize): void {
  const x0 = load(from);
  const x1 = entry(from, step, 1, n);
  const x2 = entry(from, step, 2, n);
  const x3 = entry(from, step, 3, n);
  const x4 = entry(from, step, 4, n);
  const x5 = entry(from, step, 5, n);
  points<T>(n, 0, to, step, entries, x0, x1, x2, x3, x4, x5);
  points<T>(n, 1, to, step, entries, x0, x1, x2, x3, x4, x5);
  if (n > 4) points<T>(n, 2, to, step, entries, x0, x1, x2, x3, x4, x5);
}

/**
 * The even modes of a line from the sums of mirrored points, or the odd ones from their differences. When this read the
 * points from memory itself, `integrate` took 1.11 times the CPU time at degree 3 and 1.17 times at degree 4.
 */
function modes<T>(n: i32, parity: i32, to: usize, step: usize, entries: usize, a: v128, b: v128, c: v128): void {
  const terms = (n + 1 - parity) >> 1;
  const row = entries + vectors(parity * n);
  to += <usize>parity * step;
  store(to, sum<T>(terms, row, VECTOR, a, b, c));
  store(to + 2 * step, sum<T>(terms, row + vectors(2 * n), VECTOR, a, b, c));
  if (terms > 2) store(to + 4 * step, sum<T>(terms, row + vectors(4 * n), VECTOR, a, b, c));
}

function lineToModes<T>(n: i32, to: usize, entries: usize, from: usize, step: usize): void {
  const a = load(from);
  const b = entry(from, step, 1, n);
  const c = entry(from, step, 2, n);
  const x = entry(from, step, 3, n);
  const y = entry(from, step, n - 2, n);
  const z = entry(from, step, n - 1, n);
  modes<T>(n, 0, to, step, entries, add<T>(a, z), add<T>(b, y), n === 6 ? add<T>(c, x) : c);
  modes<T>(n, 1, to, step, entries, sub<T>(a, z), sub<T>(b, y), sub<T>(c, x));
}

/**
 * Along one of the three axes. Meanwhile it has a third of the cubes after `source` and `out` fetched.
 * With a loop in place of the constant `axis`, `evaluate` and `integrate` took 1.2 times the CPU time at degree 4.
 */
function sweepAxis<T>(n: i32, toModes: bool, axis: i32, out: usize, entries: usize, source: usize, work: usize): void {
  const bytes = vectors(n * n * n);
  const from = axis === 0 ? source : axis === 1 ? work : work + bytes;
  const to = axis === 0 ? work : axis === 1 ? work + bytes : out;
  const step = vectors(axis === 0 ? 1 : axis === 1 ? n : n * n);
  let at: usize = 0;
  let slabEnd = step;
  let prefetched = bytes + vectors(axis * n * n * n) / 3;
  do {
    // The processor's own prefetching keeps up with smaller cubes.
    if (n > 4) {
      prefetch(source + prefetched);
      prefetch(out + prefetched);
      prefetched += vectors(n) / 3;
    }
    if (toModes) lineToModes<T>(n, to + at, entries, from + at, step);
    else lineToPoints<T>(n, to + at, entries, from + at, step);
    at += VECTOR;
    if (axis === 0 || at === slabEnd) {
      at += <usize>(n - 1) * step;
      slabEnd = at + step;
    }
  } while (at < bytes);
}

function cube<T>(n: i32, toModes: bool, out: usize, entries: usize, source: usize, work: usize): void {
  const others = toModes ? entries + vectors(n * n) : entries;
  sweepAxis<T>(n, toModes, 0, out, entries, source, work);
  sweepAxis<T>(n, toModes, 1, out, others, source, work);
  sweepAxis<T>(n, toModes, 2, out, others, source, work);
}

function cubeOfSize<T>(n: i32, toModes: bool, out: usize, entries: usize, source: usize, work: usize): void {
  if (n === 4) cube<T>(4, toModes, out, entries, source, work);
  else if (n === 5) cube<T>(5, toModes, out, entries, source, work);
  else cube<T>(6, toModes, out, entries, source, work);
}

/** `entries` are those of a matrix with a row for each point. */
export function toPointsOutlined<T>(n: i32, out: usize, entries: usize, source: usize, work: usize): void {
  cubeOfSize<T>(n, false, out, entries, source, work);
}

/** Two matrices with a row for each mode: the first axis's, which can carry a factor for the cube, then the others'. */
export function toModesOutlined<T>(n: i32, out: usize, entries: usize, source: usize, work: usize): void {
  cubeOfSize<T>(n, true, out, entries, source, work);
}
