// The one-dimensional operator of laplacian.ts, along every line of a batch. Even modes meet only even ones and odd
// only odd, and each neighbour acts through two numbers: the equivalent of its trace in modes 0 and 1.
//
// That makes three short loops, each of which keeps its part of the table in registers: one for the neighbours, one
// for the even modes and one for the odd.
import { add, load, madd, mul, prefetch, store, sub, VECTOR, vectors } from "../../simd";
import { tensorSize } from "../contract";
import { write } from "../lanes";
import { entry } from "../square";

/** Lines up to this long have straight code of their own. */
const UNROLLED = 6;

/**
 * One for each axis; src/kernels/dg/laplacian.ts gives the formulas. Element e is in batch e mod `count` and lane
 * ⌊e / `count`⌋, so neighbours share a batch too.
 */
@unmanaged
export class Direction {
  /** From an element's number to its neighbour's. */
  stride!: i32;
  /** For each batch, a mask for the low side and one for the high side: set in the lanes that have a neighbour. */
  inner!: usize;
  /** Vectors, in the rows that are named below. */
  table!: usize;
  /** A list of where in a batch each line starts, in bytes. Looking that up is quicker than working it out. */
  starts!: usize;
  startsEnd!: usize;
  /** A vector for each coefficient: −0 if its mode along this axis is even, else 0. */
  signs!: usize;
}

/** The addresses for one batch and axis. */
@unmanaged
export class Operands {
  out!: usize;
  u!: usize;
  /** The neighbours, or their ghosts. */
  low!: usize;
  high!: usize;
  /** Four vectors for each line. */
  work!: usize;
  /** What the next batch will read and write. Both are prefetched in the course of three axes. */
  nextSource!: usize;
  nextOut!: usize;
}

/** The rows of a table. The cell's own matrix takes all the rest. */
const AS_MODE_0 = 0;
const AS_MODE_1 = 1;
const FROM_MODE_0 = 2;
const FROM_MODE_1 = 3;
const OWN = 4;

function weight(n: i32, table: usize, row: i32, k: i32): v128 {
  return entry(table + vectors(row * n), VECTOR, k, n);
}

function plusOrMinus<T>(adding: bool, a: v128, b: v128): v128 {
  return adding ? add<T>(a, b) : sub<T>(a, b);
}

/**
 * Mode `first` of a line plus its modes from 2 on, with the weights in row `first`. In a `mirror`, those of the other
 * parity change sign. Four modes and weights are in registers: when this and `row` both read theirs from memory, the 3D
 * Laplacian took 1.10 times the CPU time at degree 3 and 1.15 times at degree 4 (method at `rowTimesLine`).
 */
function traceMoment<T>(
  n: i32,
  first: i32,
  mirror: bool,
  table: usize,
  line: usize,
  step: usize,
  x2: v128,
  x3: v128,
  x4: v128,
  x5: v128,
  w2: v128,
  w3: v128,
  w4: v128,
  w5: v128,
): v128 {
  const evens = !mirror || first === 0;
  const odds = !mirror || first === 1;
  let sum = entry(line, step, first, n);
  if (n > 2) sum = plusOrMinus<T>(evens, sum, mul<T>(w2, x2));
  if (n > 3) sum = plusOrMinus<T>(odds, sum, mul<T>(w3, x3));
  if (n > 4) sum = plusOrMinus<T>(evens, sum, mul<T>(w4, x4));
  if (n > 5) sum = plusOrMinus<T>(odds, sum, mul<T>(w5, x5));
  if (n > UNROLLED) {
    for (let k = UNROLLED; k < n; k++) {
      sum = plusOrMinus<T>(k & 1 ? odds : evens, sum, mul<T>(weight(n, table, first, k), entry(line, step, k, n)));
    }
  }
  return sum;
}

/** For each line, four vectors in `ends`: the trace moments of both neighbours, for the even modes, and for the odd. */
function neighbours<T>(n: i32, axis: i32, direction: Direction, ends: usize, low: usize, high: usize): void {
  const step = vectors(tensorSize(n, axis));
  const table = direction.table;
  const a2 = weight(n, table, AS_MODE_0, 2);
  const a3 = weight(n, table, AS_MODE_0, 3);
  const a4 = weight(n, table, AS_MODE_0, 4);
  const a5 = weight(n, table, AS_MODE_0, 5);
  const b2 = weight(n, table, AS_MODE_1, 2);
  const b3 = weight(n, table, AS_MODE_1, 3);
  const b4 = weight(n, table, AS_MODE_1, 4);
  const b5 = weight(n, table, AS_MODE_1, 5);
  let start = direction.starts;
  const last = direction.startsEnd;
  do {
    const at = load<usize>(start);
    const l2 = entry(low + at, step, 2, n);
    const l3 = entry(low + at, step, 3, n);
    const l4 = entry(low + at, step, 4, n);
    const l5 = entry(low + at, step, 5, n);
    const low0 = traceMoment<T>(n, 0, false, table, low + at, step, l2, l3, l4, l5, a2, a3, a4, a5);
    const low1 = traceMoment<T>(n, 1, false, table, low + at, step, l2, l3, l4, l5, b2, b3, b4, b5);
    const h2 = entry(high + at, step, 2, n);
    const h3 = entry(high + at, step, 3, n);
    const h4 = entry(high + at, step, 4, n);
    const h5 = entry(high + at, step, 5, n);
    const high0 = traceMoment<T>(n, 0, true, table, high + at, step, h2, h3, h4, h5, a2, a3, a4, a5);
    const high1 = traceMoment<T>(n, 1, true, table, high + at, step, h2, h3, h4, h5, b2, b3, b4, b5);
    store(ends, add<T>(low0, high0));
    store(ends + vectors(1), sub<T>(low1, high1));
    store(ends + vectors(2), sub<T>(low0, high0));
    store(ends + vectors(3), add<T>(low1, high1));
    ends += vectors(4);
    start += 4;
  } while (start < last);
}

/** Mode `j` of a line's result. Three modes of that parity and their weights are in registers: see `traceMoment`. */
function row<T>(
  n: i32,
  j: i32,
  table: usize,
  line: usize,
  step: usize,
  outer: v128,
  x: v128,
  y: v128,
  z: v128,
  kx: v128,
  ky: v128,
  kz: v128,
): v128 {
  const parity = j & 1;
  let sum = madd<T>(kx, x, outer);
  if (n > parity + 2) sum = madd<T>(ky, y, sum);
  if (n > parity + 4) sum = madd<T>(kz, z, sum);
  if (n > UNROLLED) {
    for (let k = parity + UNROLLED; k < n; k += 2)
      sum = madd<T>(weight(n, table, OWN + j, k), entry(line, step, k, n), sum);
  }
  return sum;
}

/** The even or the odd modes of every line's result. Each line prefetches a little from `prefetchFrom` on. */
function rows<T>(n: i32, parity: i32, axis: i32, direction: Direction, operands: Operands, prefetchFrom: usize): void {
  const out = operands.out;
  const u = operands.u;
  const step = vectors(tensorSize(n, axis));
  const table = direction.table;
  const pi = weight(n, table, FROM_MODE_0, parity);
  const qi = weight(n, table, FROM_MODE_1, parity);
  const pj = weight(n, table, FROM_MODE_0, parity + 2);
  const qj = weight(n, table, FROM_MODE_1, parity + 2);
  const pk = weight(n, table, FROM_MODE_0, parity + 4);
  const qk = weight(n, table, FROM_MODE_1, parity + 4);
  const ii = weight(n, table, OWN + parity, parity);
  const ij = weight(n, table, OWN + parity, parity + 2);
  const ik = weight(n, table, OWN + parity, parity + 4);
  const jj = weight(n, table, OWN + parity + 2, parity + 2);
  const jk = weight(n, table, OWN + parity + 2, parity + 4);
  const kk = weight(n, table, OWN + parity + 4, parity + 4);
  let start = direction.starts;
  const last = direction.startsEnd;
  let ends = operands.work + vectors(2 * parity);
  do {
    const at = load<usize>(start);
    if (n <= UNROLLED) prefetch(prefetchFrom);
    const line = u + at;
    const x = entry(line, step, parity, n);
    const y = entry(line, step, parity + 2, n);
    const z = entry(line, step, parity + 4, n);
    const e0 = load(ends);
    const e1 = load(ends + VECTOR);
    if (n > parity) {
      const sum = row<T>(n, parity, table, line, step, madd<T>(pi, e0, mul<T>(qi, e1)), x, y, z, ii, ij, ik);
      write<T>(out + at + <usize>parity * step, sum, axis > 0);
    }
    if (n > parity + 2) {
      const sum = row<T>(n, parity + 2, table, line, step, madd<T>(pj, e0, mul<T>(qj, e1)), x, y, z, ij, jj, jk);
      write<T>(out + at + <usize>(parity + 2) * step, sum, axis > 0);
    }
    if (n > parity + 4) {
      const sum = row<T>(n, parity + 4, table, line, step, madd<T>(pk, e0, mul<T>(qk, e1)), x, y, z, ik, jk, kk);
      write<T>(out + at + <usize>(parity + 4) * step, sum, axis > 0);
    }
    if (n > UNROLLED) {
      for (let j = parity + UNROLLED; j < n; j += 2) {
        let sum = madd<T>(weight(n, table, FROM_MODE_0, j), e0, mul<T>(weight(n, table, FROM_MODE_1, j), e1));
        for (let k = parity; k < n; k += 2) sum = madd<T>(weight(n, table, OWN + j, k), entry(line, step, k, n), sum);
        write<T>(out + at + <usize>j * step, sum, axis > 0);
      }
    }
    ends += vectors(4);
    prefetchFrom += vectors(n) / 3;
    start += 4;
  } while (start < last);
}

/** The operator along every line of a batch. Where `n` and `axis` are constants, so are all the strides. */
function lines<T>(n: i32, axis: i32, direction: Direction, operands: Operands): void {
  const third = vectors(axis * n * n * n) / 3;
  neighbours<T>(n, axis, direction, operands.work, operands.low, operands.high);
  rows<T>(n, 0, axis, direction, operands, operands.nextSource + third);
  rows<T>(n, 1, axis, direction, operands, operands.nextOut + third);
}

function linesOfAxis<T>(n: i32, axis: i32, direction: Direction, operands: Operands): void {
  if (axis === 0) lines<T>(n, 0, direction, operands);
  else if (axis === 1) lines<T>(n, 1, direction, operands);
  else lines<T>(n, 2, direction, operands);
}

/** A function apart, or V8 would work out the operands afresh for every line. */
export function stiffnessOutlined<T>(n: i32, axis: i32, direction: Direction, operands: Operands): void {
  if (n === 4) linesOfAxis<T>(4, axis, direction, operands);
  else if (n === 5) linesOfAxis<T>(5, axis, direction, operands);
  else if (n === 6) linesOfAxis<T>(6, axis, direction, operands);
  else lines<T>(n, axis, direction, operands);
}
