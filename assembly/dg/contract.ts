// The one step of sum factorisation: a small matrix applied along one axis of a tensor, in every lane at once.
import { add, load, madd, mul, store, VECTOR, vectors } from "../simd";
import { cubeOutlined, entry, squareOutlined } from "./square";

/** Row by row, each entry a whole vector: the same number in all lanes, unless elements have matrices of their own. */
@unmanaged
export class Matrix {
  rows!: i32;
  columns!: i32;
  entries!: usize;
}

/** `side` to the power `dimension`, from 0 to 3. */
export function tensorSize(side: i32, dimension: i32): i32 {
  return (dimension > 0 ? side : 1) * (dimension > 1 ? side : 1) * (dimension > 2 ? side : 1);
}

/** The longest line that V8 can keep in registers. */
const LONGEST = 12;

/** `columns` is a constant wherever this is inlined, so its tests fold away and leave straight code for that degree. */
function line<T>(
  columns: i32,
  out: usize,
  row: usize,
  rowBytes: usize,
  rows: i32,
  source: usize,
  step: usize,
  adding: bool,
): void {
  const x0 = load(source);
  const x1 = entry(source, step, 1, columns);
  const x2 = entry(source, step, 2, columns);
  const x3 = entry(source, step, 3, columns);
  const x4 = entry(source, step, 4, columns);
  const x5 = entry(source, step, 5, columns);
  const x6 = entry(source, step, 6, columns);
  const x7 = entry(source, step, 7, columns);
  const x8 = entry(source, step, 8, columns);
  const x9 = entry(source, step, 9, columns);
  const x10 = entry(source, step, 10, columns);
  const x11 = entry(source, step, 11, columns);
  do {
    let sum = mul<T>(load(row), x0);
    if (columns > 1) sum = madd<T>(v128.load(row, 16), x1, sum);
    if (columns > 2) sum = madd<T>(v128.load(row, 32), x2, sum);
    if (columns > 3) sum = madd<T>(v128.load(row, 48), x3, sum);
    if (columns > 4) sum = madd<T>(v128.load(row, 64), x4, sum);
    if (columns > 5) sum = madd<T>(v128.load(row, 80), x5, sum);
    if (columns > 6) sum = madd<T>(v128.load(row, 96), x6, sum);
    if (columns > 7) sum = madd<T>(v128.load(row, 112), x7, sum);
    if (columns > 8) sum = madd<T>(v128.load(row, 128), x8, sum);
    if (columns > 9) sum = madd<T>(v128.load(row, 144), x9, sum);
    if (columns > 10) sum = madd<T>(v128.load(row, 160), x10, sum);
    if (columns > 11) sum = madd<T>(v128.load(row, 176), x11, sum);
    if (adding) sum = add<T>(sum, load(out));
    store(out, sum);
    out += step;
    row += rowBytes;
  } while (--rows);
}

/** Applies `columns` columns of the matrix, from column `first`, to every line. */
function lines<T>(
  columns: i32,
  out: usize,
  matrix: Matrix,
  first: i32,
  source: usize,
  inner: i32,
  outer: i32,
  adding: bool,
): void {
  const rows = matrix.rows;
  const rowBytes = vectors(matrix.columns);
  const entries = matrix.entries + vectors(first);
  const step = vectors(inner);
  const sourceSlab = <usize>matrix.columns * step;
  const outSlab = <usize>rows * step;
  source += <usize>first * step;
  do {
    let at: usize = 0;
    do {
      line<T>(columns, out + at, entries, rowBytes, rows, source + at, step, adding);
      at += VECTOR;
    } while (at < step);
    source += sourceSlab;
    out += outSlab;
  } while (--outer);
}

/** The build keeps one copy of a function with this ending, so a module holds the code for each degree only once. */
function linesOutlined<T>(
  out: usize,
  matrix: Matrix,
  first: i32,
  source: usize,
  inner: i32,
  outer: i32,
  adding: bool,
): void {
  const columns = matrix.columns - first;
  if (columns === 1) lines<T>(1, out, matrix, first, source, inner, outer, adding);
  else if (columns === 2) lines<T>(2, out, matrix, first, source, inner, outer, adding);
  else if (columns === 3) lines<T>(3, out, matrix, first, source, inner, outer, adding);
  else if (columns === 4) lines<T>(4, out, matrix, first, source, inner, outer, adding);
  else if (columns === 5) lines<T>(5, out, matrix, first, source, inner, outer, adding);
  else if (columns === 6) lines<T>(6, out, matrix, first, source, inner, outer, adding);
  else if (columns === 7) lines<T>(7, out, matrix, first, source, inner, outer, adding);
  else if (columns === 8) lines<T>(8, out, matrix, first, source, inner, outer, adding);
  else if (columns === 9) lines<T>(9, out, matrix, first, source, inner, outer, adding);
  else if (columns === 10) lines<T>(10, out, matrix, first, source, inner, outer, adding);
  else if (columns === 11) lines<T>(11, out, matrix, first, source, inner, outer, adding);
  else lines<T>(LONGEST, out, matrix, first, source, inner, outer, adding);
  if (columns > LONGEST) linesOutlined<T>(out, matrix, first + LONGEST, source, inner, outer, true);
}

/**
 * out[o][r][i] = Σ matrix[r][c] source[o][c][i], for `outer` values of o and `inner` values of i, which runs fastest.
 * With `adding`, the result is added to `out`. Not in place.
 */
export function contract<T>(out: usize, matrix: Matrix, source: usize, inner: i32, outer: i32, adding: bool): void {
  const n = matrix.rows;
  if (n === matrix.columns && n >= 2 && n <= 6) squareOutlined<T>(n, out, matrix.entries, source, inner, outer, adding);
  else linesOutlined<T>(out, matrix, 0, source, inner, outer, adding);
}

/** Applies one matrix along every axis. `work` is `workBytes` of src/dg/tables.ts. */
export function contractAll<T>(
  out: usize,
  matrix: Matrix,
  dimension: i32,
  source: usize,
  work: usize,
  adding: bool,
): void {
  const rows = matrix.rows;
  const columns = matrix.columns;
  const second = work + vectors(rows * tensorSize(columns, dimension - 1));
  if (dimension === 1) {
    contract<T>(out, matrix, source, 1, 1, adding);
  } else if (dimension === 2) {
    contract<T>(work, matrix, source, 1, columns, false);
    contract<T>(out, matrix, work, rows, 1, adding);
  } else if (!adding && rows === columns && rows >= 4 && rows <= 6) {
    cubeOutlined<T>(rows, out, matrix.entries, source, work);
  } else {
    contract<T>(work, matrix, source, 1, columns * columns, false);
    contract<T>(second, matrix, work, rows, columns, false);
    contract<T>(out, matrix, second, rows * rows, 1, adding);
  }
}
