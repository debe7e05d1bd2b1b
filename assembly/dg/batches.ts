// The cell and face kernels over whole arrays, in which one batch follows another. A work item is a tile of batches.
import { Bytes } from "../bytes";
import { load, store } from "../simd";
import {
  contractAll,
  differentiate,
  differentiateTransposed,
  evaluate,
  evaluateTransposed,
  hasParity,
  Tables,
  volume,
  weigh,
} from "./cell";
import { Matrix } from "./contract";
import { addTraceTransposed, SLOPE, trace, VALUE } from "./face";
import { rescale, times, VECTOR, vectors } from "./lanes";
import { toModesOutlined } from "./parity";

@unmanaged
export class Batches {
  tables!: Tables;
  dimension!: i32;
  /** Bytes in a lane: 8 or 4. */
  laneBytes!: i32;
  count!: i32;
  perTile!: i32;
  /** Scratch space. Each tile has `tileBytes`: four arrays of values in a cell, and then the kernels' `work`. */
  scratch!: usize;
  tileBytes!: Bytes;

  first(tile: i32): i32 {
    return min(tile * this.perTile, this.count);
  }

  array(tile: i32, n: i32): usize {
    return this.scratch + <usize>tile * this.tileBytes + vectors(n * volume(this.tables.points, this.dimension));
  }

  work(tile: i32): usize {
    return this.array(tile, 4);
  }

  /** Where a batch starts in an array of coefficients. */
  start(batch: i32): usize {
    return <usize>batch * vectors(volume(this.tables.size, this.dimension));
  }
}

function dimensionOf(all: Batches, face: i32): i32 {
  return face < 0 ? all.dimension : all.dimension - 1;
}

/** Which of the values' own axes is axis `by` of the cell: −1 for none, as when it crosses the face. */
function axisWithin(face: i32, by: i32): i32 {
  if (face < 0 || by < face >> 1) return by;
  return by === face >> 1 ? -1 : by - 1;
}

function evaluateAll<T>(begin: i32, end: i32, all: Batches, out: usize, u: usize, face: i32, by: i32, scale: T): void {
  const tables = all.tables;
  const dimension = dimensionOf(all, face);
  const count = volume(tables.points, dimension);
  const axis = axisWithin(face, by);
  const what = by === face >> 1 ? SLOPE : VALUE;
  const work = all.work(begin);
  for (let batch = all.first(begin); batch < all.first(end); batch++) {
    const result = out + <usize>batch * vectors(count);
    const values = axis < 0 ? result : all.array(begin, 0);
    if (face < 0) evaluate<T>(values, tables, dimension, u + all.start(batch), work);
    else trace<T>(values, tables, all.dimension, face >> 1, face & 1, what, u + all.start(batch), work);
    if (axis >= 0) differentiate<T>(result, tables, dimension, axis, values);
    if (scale !== 1) rescale<T>(result, count, v128.splat<T>(scale));
  }
}

function multiply<T>(out: usize, x: usize, y: usize, count: i32): void {
  let at: usize = 0;
  for (; at + 3 * VECTOR < vectors(count); at += 4 * VECTOR) {
    store(out + at, times<T>(load(x + at), load(y + at)));
    store(out + at + 16, times<T>(load(x + at + 16), load(y + at + 16)));
    store(out + at + 32, times<T>(load(x + at + 32), load(y + at + 32)));
    store(out + at + 48, times<T>(load(x + at + 48), load(y + at + 48)));
  }
  for (; at < vectors(count); at += VECTOR) store(out + at, times<T>(load(x + at), load(y + at)));
}

/** The commonest integral, over whole cells by `hasParity`. The weights go into the matrices, and cost nothing. */
function integrateByParity<T>(begin: i32, end: i32, all: Batches, out: usize, f: usize, scale: T): void {
  const tables = all.tables;
  const n = tables.size;
  const first = all.array(begin, 0);
  const others = all.array(begin, 1);
  const work = all.work(begin);
  for (let k = 0; k < n * n; k++) {
    const weighted = times<T>(
      load(tables.valuesTransposed.entries + vectors(k)),
      load(tables.weights + vectors(k % n)),
    );
    store(first + vectors(k), times<T>(weighted, v128.splat<T>(scale)));
    store(others + vectors(k), weighted);
  }
  for (let at = all.start(all.first(begin)); at < all.start(all.first(end)); at += all.start(1)) {
    toModesOutlined<T>(n, out + at, first, others, f + at, work);
  }
}

function integrateAll<T>(
  begin: i32,
  end: i32,
  all: Batches,
  out: usize,
  f: usize,
  face: i32,
  by: i32,
  scale: T,
  adding: bool,
): void {
  const tables = all.tables;
  const dimension = dimensionOf(all, face);
  if (by < 0 && !adding && hasParity(tables, dimension)) {
    integrateByParity<T>(begin, end, all, out, f, scale);
    return;
  }
  const count = volume(tables.points, dimension);
  const axis = axisWithin(face, by);
  const what = by === face >> 1 ? SLOPE : VALUE;
  const weighed = all.array(begin, 0);
  const values = axis < 0 ? weighed : all.array(begin, 1);
  const weights = all.array(begin, 2);
  const work = all.work(begin);
  for (let n = 0; n < count; n++) store(weights + vectors(n), v128.splat<T>(1));
  weigh<T>(weights, tables, dimension, v128.splat<T>(scale));
  for (let batch = all.first(begin); batch < all.first(end); batch++) {
    const result = out + all.start(batch);
    multiply<T>(weighed, f + <usize>batch * vectors(count), weights, count);
    if (axis >= 0) differentiateTransposed<T>(values, tables, dimension, axis, weighed, false);
    if (face < 0) {
      evaluateTransposed<T>(result, tables, dimension, values, work, adding);
    } else {
      if (!adding) memory.fill(result, 0, all.start(1));
      addTraceTransposed<T>(result, tables, all.dimension, face >> 1, face & 1, what, values, work);
    }
  }
}

/**
 * `scale` times the field `u`, or its derivative along axis `by` of the unit cell, at the points of every cell, or of
 * its `face`, which is 2 axis + side. Either is −1 for none.
 */
export function evaluateBatches(
  begin: i32,
  end: i32,
  all: Batches,
  out: usize,
  u: usize,
  face: i32,
  by: i32,
  scale: f64,
): void {
  if (all.laneBytes === 8) evaluateAll<f64>(begin, end, all, out, u, face, by, scale);
  else evaluateAll<f32>(begin, end, all, out, u, face, by, <f32>scale);
}

/** Its transpose, with the rule's weights: `scale` times the mean of `f` times each function or its derivative. */
export function integrateBatches(
  begin: i32,
  end: i32,
  all: Batches,
  out: usize,
  f: usize,
  face: i32,
  by: i32,
  scale: f64,
  adding: i32,
): void {
  if (all.laneBytes === 8) integrateAll<f64>(begin, end, all, out, f, face, by, scale, adding !== 0);
  else integrateAll<f32>(begin, end, all, out, f, face, by, <f32>scale, adding !== 0);
}

/** Applies a square matrix along every axis of the coefficients `u`, as in a change of basis. */
export function transformBatches(begin: i32, end: i32, all: Batches, out: usize, matrix: Matrix, u: usize): void {
  const work = all.work(begin);
  for (let at = all.start(all.first(begin)); at < all.start(all.first(end)); at += all.start(1)) {
    if (all.laneBytes === 8) contractAll<f64>(out + at, matrix, all.dimension, u + at, work, false);
    else contractAll<f32>(out + at, matrix, all.dimension, u + at, work, false);
  }
}
