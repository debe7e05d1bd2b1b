// The one-dimensional operator of laplacian.ts, along every line of a batch. Even modes meet only even ones and odd
// only odd, and each neighbour acts through two numbers: what its modes amount to in modes 0 and 1.
//
// That makes three short loops, each of which keeps its part of the table in registers: one for the neighbours, one
// for the even modes and one for the odd.
import { load, prefetch, store } from "../simd";
import { volume } from "./cell";
import { minus, plus, times, timesPlus, VECTOR, vectors, write } from "./lanes";
import { entry } from "./square";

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
  return adding ? plus<T>(a, b) : minus<T>(a, b);
}

/**
 * Mode `first` of a line plus its modes from 2 on, with the weights in row `first`, of which four are at hand. In a
 * `mirror`, those of the other parity change sign.
 */
function amount<T>(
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
  if (n > 2) sum = plusOrMinus<T>(evens, sum, times<T>(w2, x2));
  if (n > 3) sum = plusOrMinus<T>(odds, sum, times<T>(w3, x3));
  if (n > 4) sum = plusOrMinus<T>(evens, sum, times<T>(w4, x4));
  if (n > 5) sum = plusOrMinus<T>(odds, sum, times<T>(w5, x5));
  if (n > UNROLLED) {
    for (let k = UNROLLED; k < n; k++) {
      sum = plusOrMinus<T>(k & 1 ? odds : evens, sum, times<T>(weight(n, table, first, k), entry(line, step, k, n)));
    }
  }
  return sum;
}

/** For each line, four vectors in `ends`: what both neighbours amount to for the even modes, and for the odd. */
function neighbours<T>(n: i32, axis: i32, along: Direction, ends: usize, low: usize, high: usize): void {
  const step = vectors(volume(n, axis));
  const table = along.table;
  const a2 = weight(n, table, AS_MODE_0, 2);
  const a3 = weight(n, table, AS_MODE_0, 3);
  const a4 = weight(n, table, AS_MODE_0, 4);
  const a5 = weight(n, table, AS_MODE_0, 5);
  const b2 = weight(n, table, AS_MODE_1, 2);
  const b3 = weight(n, table, AS_MODE_1, 3);
  const b4 = weight(n, table, AS_MODE_1, 4);
  const b5 = weight(n, table, AS_MODE_1, 5);
  let start = along.starts;
  const last = along.startsEnd;
  do {
    const at = load<usize>(start);
    const l2 = entry(low + at, step, 2, n);
    const l3 = entry(low + at, step, 3, n);
    const l4 = entry(low + at, step, 4, n);
    const l5 = entry(low + at, step, 5, n);
    const low0 = amount<T>(n, 0, false, table, low + at, step, l2, l3, l4, l5, a2, a3, a4, a5);
    const low1 = amount<T>(n, 1, false, table, low + at, step, l2, l3, l4, l5, b2, b3, b4, b5);
    const h2 = entry(high + at, step, 2, n);
    const h3 = entry(high + at, step, 3, n);
    const h4 = entry(high + at, step, 4, n);
    const h5 = entry(high + at, step, 5, n);
    const high0 = amount<T>(n, 0, true, table, high + at, step, h2, h3, h4, h5, a2, a3, a4, a5);
    const high1 = amount<T>(n, 1, true, table, high + at, step, h2, h3, h4, h5, b2, b3, b4, b5);
    store(ends, plus<T>(low0, high0));
    store(ends + vectors(1), minus<T>(low1, high1));
    store(ends + vectors(2), minus<T>(low0, high0));
    store(ends + vectors(3), plus<T>(low1, high1));
    ends += vectors(4);
    start += 4;
  } while (start < last);
}

/** Mode `j` of a line's result. Its first three modes of that parity are at hand, with their weights. */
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
  let sum = timesPlus<T>(kx, x, outer);
  if (n > parity + 2) sum = timesPlus<T>(ky, y, sum);
  if (n > parity + 4) sum = timesPlus<T>(kz, z, sum);
  if (n > UNROLLED) {
    for (let k = parity + UNROLLED; k < n; k += 2)
      sum = timesPlus<T>(weight(n, table, OWN + j, k), entry(line, step, k, n), sum);
  }
  return sum;
}

/** The even or the odd modes of every line's result. It has a line's share of memory fetched from `ahead` on. */
function rows<T>(
  n: i32,
  parity: i32,
  axis: i32,
  along: Direction,
  out: usize,
  u: usize,
  ends: usize,
  ahead: usize,
): void {
  const step = vectors(volume(n, axis));
  const table = along.table;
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
  let start = along.starts;
  const last = along.startsEnd;
  ends += vectors(2 * parity);
  do {
    const at = load<usize>(start);
    if (n <= UNROLLED) prefetch(ahead);
    const line = u + at;
    const x = entry(line, step, parity, n);
    const y = entry(line, step, parity + 2, n);
    const z = entry(line, step, parity + 4, n);
    const e0 = load(ends);
    const e1 = load(ends + VECTOR);
    if (n > parity) {
      const sum = row<T>(n, parity, table, line, step, timesPlus<T>(pi, e0, times<T>(qi, e1)), x, y, z, ii, ij, ik);
      write<T>(out + at + <usize>parity * step, sum, axis > 0);
    }
    if (n > parity + 2) {
      const sum = row<T>(n, parity + 2, table, line, step, timesPlus<T>(pj, e0, times<T>(qj, e1)), x, y, z, ij, jj, jk);
      write<T>(out + at + <usize>(parity + 2) * step, sum, axis > 0);
    }
    if (n > parity + 4) {
      const sum = row<T>(n, parity + 4, table, line, step, timesPlus<T>(pk, e0, times<T>(qk, e1)), x, y, z, ik, jk, kk);
      write<T>(out + at + <usize>(parity + 4) * step, sum, axis > 0);
    }
    if (n > UNROLLED) {
      for (let j = parity + UNROLLED; j < n; j += 2) {
        let sum = timesPlus<T>(weight(n, table, FROM_MODE_0, j), e0, times<T>(weight(n, table, FROM_MODE_1, j), e1));
        for (let k = parity; k < n; k += 2)
          sum = timesPlus<T>(weight(n, table, OWN + j, k), entry(line, step, k, n), sum);
        write<T>(out + at + <usize>j * step, sum, axis > 0);
      }
    }
    ends += vectors(4);
    ahead += vectors(n) / 3;
    start += 4;
  } while (start < last);
}

/** The operator along every line of a batch. Where `n` and `axis` are constants, so are all the strides. */
function lines<T>(
  n: i32,
  axis: i32,
  along: Direction,
  out: usize,
  u: usize,
  low: usize,
  high: usize,
  bytes: usize,
  spare: usize,
  ahead: usize,
): void {
  const third = vectors(axis * n * n * n) / 3;
  neighbours<T>(n, axis, along, spare, low, high);
  rows<T>(n, 0, axis, along, out, u, spare, ahead + third);
  rows<T>(n, 1, axis, along, out, u, spare, out + bytes + third);
}

function linesOf<T>(
  n: i32,
  axis: i32,
  along: Direction,
  out: usize,
  u: usize,
  low: usize,
  high: usize,
  bytes: usize,
  spare: usize,
  ahead: usize,
): void {
  if (axis === 0) lines<T>(n, 0, along, out, u, low, high, bytes, spare, ahead);
  else if (axis === 1) lines<T>(n, 1, along, out, u, low, high, bytes, spare, ahead);
  else lines<T>(n, 2, along, out, u, low, high, bytes, spare, ahead);
}

/**
 * A function apart, or V8 would work out its arguments afresh for every line. `spare` takes four vectors a line.
 * Over three axes, it has the batch at `ahead` fetched, and that after `out`.
 */
export function stiffnessOutlined<T>(
  n: i32,
  axis: i32,
  along: Direction,
  out: usize,
  u: usize,
  low: usize,
  high: usize,
  bytes: usize,
  spare: usize,
  ahead: usize,
): void {
  if (n === 4) linesOf<T>(4, axis, along, out, u, low, high, bytes, spare, ahead);
  else if (n === 5) linesOf<T>(5, axis, along, out, u, low, high, bytes, spare, ahead);
  else if (n === 6) linesOf<T>(6, axis, along, out, u, low, high, bytes, spare, ahead);
  else lines<T>(n, axis, along, out, u, low, high, bytes, spare, ahead);
}
