// `contract` for the commonest matrices, which are square and small. Its sums are in the same order, so give the same bits.
import { load, madd, mul, VECTOR, vectors } from "../simd";
import { write } from "./lanes";

/** Row by row, each entry a whole vector: the same number in all lanes, unless elements have matrices of their own. */
@unmanaged
export class Matrix {
  rows!: i32;
  columns!: i32;
  entries!: usize;
}

/** Entry `n` of a line of `columns`, if there is one. */
export function entry(source: usize, step: usize, n: i32, columns: i32): v128 {
  return n < columns ? load(source + <usize>n * step) : i32x4(0, 0, 0, 0);
}

/**
 * Row `r` of a square matrix times a line, which is passed in registers. When each row read it from memory, a DG grid's
 * `evaluate` took 1.33 times the CPU time (nodal, 3D, degree 4). This ratio and those of the other DG helpers are
 * medians of 41 interleaved pairs in cache, on an AMD EPYC with Node 20, and for a grid's kernels in f64.
 */
function rowTimesLine<T>(
  n: i32,
  r: i32,
  entries: usize,
  x0: v128,
  x1: v128,
  x2: v128,
  x3: v128,
  x4: v128,
  x5: v128,
): v128 {
  let sum = madd<T>(load(entries + vectors(r * n + 1)), x1, mul<T>(load(entries + vectors(r * n)), x0));
  if (n > 2) sum = madd<T>(load(entries + vectors(r * n + 2)), x2, sum);
  if (n > 3) sum = madd<T>(load(entries + vectors(r * n + 3)), x3, sum);
  if (n > 4) sum = madd<T>(load(entries + vectors(r * n + 4)), x4, sum);
  if (n > 5) sum = madd<T>(load(entries + vectors(r * n + 5)), x5, sum);
  return sum;
}

/**
 * `n` is a constant from 2 to 6 wherever this is inlined, which leaves straight code for a whole line. With `n` read from
 * the matrix, `evaluate` took 1.8 times the CPU time in 2D and 2.0 times in 3D (nodal, degree 4).
 */
function contractSquare<T>(
  n: i32,
  out: usize,
  entries: usize,
  source: usize,
  inner: i32,
  outer: i32,
  adding: bool,
): void {
  const step = vectors(inner);
  const toOut = out - source;
  const stop = source + <usize>(n * outer) * step;
  let slabEnd = source + step;
  do {
    const x0 = load(source);
    const x1 = entry(source, step, 1, n);
    const x2 = entry(source, step, 2, n);
    const x3 = entry(source, step, 3, n);
    const x4 = entry(source, step, 4, n);
    const x5 = entry(source, step, 5, n);
    const to = source + toOut;
    write<T>(to, rowTimesLine<T>(n, 0, entries, x0, x1, x2, x3, x4, x5), adding);
    write<T>(to + step, rowTimesLine<T>(n, 1, entries, x0, x1, x2, x3, x4, x5), adding);
    if (n > 2) write<T>(to + 2 * step, rowTimesLine<T>(n, 2, entries, x0, x1, x2, x3, x4, x5), adding);
    if (n > 3) write<T>(to + 3 * step, rowTimesLine<T>(n, 3, entries, x0, x1, x2, x3, x4, x5), adding);
    if (n > 4) write<T>(to + 4 * step, rowTimesLine<T>(n, 4, entries, x0, x1, x2, x3, x4, x5), adding);
    if (n > 5) write<T>(to + 5 * step, rowTimesLine<T>(n, 5, entries, x0, x1, x2, x3, x4, x5), adding);
    source += VECTOR;
    if (inner === 1 || source === slabEnd) {
      source += <usize>(n - 1) * step;
      slabEnd = source + step;
    }
  } while (source < stop);
}

function squareOfSize<T>(out: usize, matrix: Matrix, source: usize, inner: i32, outer: i32, adding: bool): void {
  const n = matrix.rows;
  const entries = matrix.entries;
  if (n === 5) contractSquare<T>(5, out, entries, source, inner, outer, adding);
  else if (n === 4) contractSquare<T>(4, out, entries, source, inner, outer, adding);
  else if (n === 6) contractSquare<T>(6, out, entries, source, inner, outer, adding);
  else if (n === 3) contractSquare<T>(3, out, entries, source, inner, outer, adding);
  else contractSquare<T>(2, out, entries, source, inner, outer, adding);
}

export function squareOutlined<T>(
  out: usize,
  matrix: Matrix,
  source: usize,
  inner: i32,
  outer: i32,
  adding: bool,
): void {
  if (adding) squareOfSize<T>(out, matrix, source, inner, outer, true);
  else squareOfSize<T>(out, matrix, source, inner, outer, false);
}

function cube<T>(n: i32, out: usize, entries: usize, source: usize, work: usize): void {
  const second = work + vectors(n * n * n);
  contractSquare<T>(n, work, entries, source, 1, n * n, false);
  contractSquare<T>(n, second, entries, work, n, n, false);
  contractSquare<T>(n, out, entries, second, n * n, 1, false);
}

/** Along all three axes, for `n` from 4 to 6. With constant strides too, no instruction goes on addresses. */
export function cubeOutlined<T>(n: i32, out: usize, entries: usize, source: usize, work: usize): void {
  if (n === 4) cube<T>(4, out, entries, source, work);
  else if (n === 5) cube<T>(5, out, entries, source, work);
  else cube<T>(6, out, entries, source, work);
}
