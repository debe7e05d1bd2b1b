// The one step of sum factorisation: a small matrix applied along one axis of a tensor, in every lane at once.
import { add, load, madd, mul, store, VECTOR, vectors } from "../simd";
import { cubeOutlined, entry, Matrix, squareOutlined } from "./square";

export { Matrix };

/** `side` to the power `dimension`, from 0 to 3. */
export function tensorSize(side: i32, dimension: i32): i32 {
  return (dimension > 0 ? side : 1) * (dimension > 1 ? side : 1) * (dimension > 2 ? side : 1);
}

/** The longest line that V8 can keep in registers. */
const LONGEST = 12;

/**
 * Applies the matrix's last `columns` columns to every line, or if that is `LONGEST`, each whole group of so many in turn.
 * `columns` is a constant wherever this is inlined, so its tests fold away and leave straight code for that degree.
 * With it read from the matrix, a 3D `evaluate` took 1.6 times the CPU time at degree 7 (method at `rowTimesLine`).
 */
function lines<T>(columns: i32, out: usize, matrix: Matrix, source: usize, inner: i32, outer: i32, adding: bool): void {
  const height = matrix.rows;
  const rowBytes = vectors(matrix.columns);
  const step = vectors(inner);
  const sourceSlab = <usize>matrix.columns * step;
  const outSlab = <usize>height * step;
  const last = matrix.columns - columns;
  const table = matrix.entries;
  do {
    let first = columns < LONGEST ? last : 0;
    do {
      const entries = table + vectors(first);
      const adds = adding || first > 0;
      const slab = source + <usize>first * step;
      let at: usize = 0;
      do {
        const from = slab + at;
        const x0 = load(from);
        const x1 = entry(from, step, 1, columns);
        const x2 = entry(from, step, 2, columns);
        const x3 = entry(from, step, 3, columns);
        const x4 = entry(from, step, 4, columns);
        const x5 = entry(from, step, 5, columns);
        const x6 = entry(from, step, 6, columns);
        const x7 = entry(from, step, 7, columns);
        const x8 = entry(from, step, 8, columns);
        const x9 = entry(from, step, 9, columns);
        const x10 = entry(from, step, 10, columns);
        const x11 = entry(from, step, 11, columns);
        let to = out + at;
        let row = entries;
        let rows = height;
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
          if (adds) sum = add<T>(sum, load(to));
          store(to, sum);
          to += step;
          row += rowBytes;
        } while (--rows);
        at += VECTOR;
      } while (at < step);
      first += LONGEST;
    } while (columns === LONGEST && first <= last);
    source += sourceSlab;
    out += outSlab;
  } while (--outer);
}

/** The build keeps one copy of a function with this ending, so a module holds the code for each degree only once. */
function linesOutlined<T>(out: usize, matrix: Matrix, source: usize, inner: i32, outer: i32, adding: bool): void {
  let columns = matrix.columns;
  if (columns >= LONGEST) {
    lines<T>(LONGEST, out, matrix, source, inner, outer, adding);
    columns %= LONGEST;
  }
  if (columns === 1) lines<T>(1, out, matrix, source, inner, outer, adding);
  else if (columns === 2) lines<T>(2, out, matrix, source, inner, outer, adding);
  else if (columns === 3) lines<T>(3, out, matrix, source, inner, outer, adding);
  else if (columns === 4) lines<T>(4, out, matrix, source, inner, outer, adding);
  else if (columns === 5) lines<T>(5, out, matrix, source, inner, outer, adding);
  else if (columns === 6) lines<T>(6, out, matrix, source, inner, outer, adding);
  else if (columns === 7) lines<T>(7, out, matrix, source, inner, outer, adding);
  else if (columns === 8) lines<T>(8, out, matrix, source, inner, outer, adding);
  else if (columns === 9) lines<T>(9, out, matrix, source, inner, outer, adding);
  else if (columns === 10) lines<T>(10, out, matrix, source, inner, outer, adding);
  else if (columns === 11) lines<T>(11, out, matrix, source, inner, outer, adding);
}

/**
 * out[o][r][i] = Σ matrix[r][c] source[o][c][i], for `outer` values of o and `inner` values of i, which runs fastest.
 * With `adding`, the result is added to `out`. Not in place.
 */
export function contract<T>(out: usize, matrix: Matrix, source: usize, inner: i32, outer: i32, adding: bool): void {
  const n = matrix.rows;
  if (n === matrix.columns && n >= 2 && n <= 6) squareOutlined<T>(out, matrix, source, inner, outer, adding);
  else linesOutlined<T>(out, matrix, source, inner, outer, adding);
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
