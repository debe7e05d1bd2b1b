// The cell and face kernels over whole arrays, in which one batch follows another. A work item is a tile of batches.
import { load, mul, splat, store, VECTOR, vectors } from "../../simd";
import { contractAll, Matrix, tensorSize } from "../contract";
import { rescale } from "../lanes";
import { applyWeights, Batches, contractAlong, evaluate, evaluateTransposed, hasEvenOdd } from "./cell";
import { toModesOutlined } from "./even-odd";
import { addTraceTransposed, trace } from "./face";

function dimensionOf(batches: Batches, face: i32): i32 {
  return face < 0 ? batches.dimension : batches.dimension - 1;
}

/** Which of the values' own axes is axis `derivative` of the cell: −1 for none, as when it crosses the face. */
function axisWithin(face: i32, derivative: i32): i32 {
  if (face < 0 || derivative < face >> 1) return derivative;
  return derivative === face >> 1 ? -1 : derivative - 1;
}

function evaluateAll<T>(
  begin: i32,
  end: i32,
  batches: Batches,
  out: usize,
  u: usize,
  face: i32,
  derivative: i32,
): void {
  const tables = batches.tables;
  const dimension = dimensionOf(batches, face);
  const count = tensorSize(tables.points, dimension);
  const axis = axisWithin(face, derivative);
  const scale = <T>(1 / batches.width(derivative));
  const work = batches.work(begin);
  for (let batch = batches.first(begin); batch < batches.first(end); batch++) {
    const result = out + <usize>batch * vectors(count);
    const values = axis < 0 ? result : batches.array(begin, 0);
    if (face < 0) evaluate<T>(values, tables, dimension, u + batches.start(batch), work);
    else trace<T>(values, batches, face, derivative, u + batches.start(batch), work);
    if (axis >= 0) contractAlong<T>(result, tables.derivative, dimension, axis, values);
    if (scale !== 1) rescale<T>(result, count, splat<T>(scale));
  }
}

function multiply<T>(out: usize, x: usize, y: usize, count: i32): void {
  let at: usize = 0;
  for (; at + 3 * VECTOR < vectors(count); at += 4 * VECTOR) {
    store(out + at, mul<T>(load(x + at), load(y + at)));
    store(out + at + 16, mul<T>(load(x + at + 16), load(y + at + 16)));
    store(out + at + 32, mul<T>(load(x + at + 32), load(y + at + 32)));
    store(out + at + 48, mul<T>(load(x + at + 48), load(y + at + 48)));
  }
  for (; at < vectors(count); at += VECTOR) store(out + at, mul<T>(load(x + at), load(y + at)));
}

/** The commonest integral, over whole cells by `hasEvenOdd`. The weights go into the matrices, and cost nothing. */
function integrateEvenOdd<T>(begin: i32, end: i32, batches: Batches, out: usize, f: usize, scale: T): void {
  const tables = batches.tables;
  const n = tables.size;
  const first = batches.array(begin, 0);
  const others = first + vectors(n * n);
  const work = batches.work(begin);
  for (let k = 0; k < n * n; k++) {
    const weighted = mul<T>(load(tables.valuesTransposed.entries + vectors(k)), load(tables.weights + vectors(k % n)));
    store(first + vectors(k), mul<T>(weighted, splat<T>(scale)));
    store(others + vectors(k), weighted);
  }
  for (let at = batches.start(batches.first(begin)); at < batches.start(batches.first(end)); at += batches.start(1)) {
    toModesOutlined<T>(n, out + at, first, f + at, work);
  }
}

function integrateAll<T>(
  begin: i32,
  end: i32,
  batches: Batches,
  out: usize,
  f: usize,
  face: i32,
  derivative: i32,
  adding: bool,
): void {
  const tables = batches.tables;
  const dimension = dimensionOf(batches, face);
  const scale = <T>(batches.volume / batches.width(face >> 1) / batches.width(derivative));
  if (derivative < 0 && !adding && hasEvenOdd(tables, dimension)) {
    integrateEvenOdd<T>(begin, end, batches, out, f, scale);
    return;
  }
  const count = tensorSize(tables.points, dimension);
  const axis = axisWithin(face, derivative);
  const weighted = batches.array(begin, 0);
  const values = axis < 0 ? weighted : batches.array(begin, 1);
  const weights = batches.array(begin, 2);
  const work = batches.work(begin);
  for (let n = 0; n < count; n++) store(weights + vectors(n), splat<T>(1));
  applyWeights<T>(weights, tables, dimension, splat<T>(scale));
  for (let batch = batches.first(begin); batch < batches.first(end); batch++) {
    const result = out + batches.start(batch);
    multiply<T>(weighted, f + <usize>batch * vectors(count), weights, count);
    if (axis >= 0) contractAlong<T>(values, tables.derivativeTransposed, dimension, axis, weighted);
    if (face < 0) {
      evaluateTransposed<T>(result, tables, dimension, values, work, adding);
    } else {
      if (!adding) memory.fill(result, 0, batches.start(1));
      addTraceTransposed<T>(result, batches, face, derivative, values, work);
    }
  }
}

/**
 * The field `u`, or its derivative along axis `derivative`, at the points of every cell, or of its `face`, which is
 * 2 axis + side. Either is −1 for none.
 */
export function evaluateBatches(
  begin: i32,
  end: i32,
  batches: Batches,
  out: usize,
  u: usize,
  face: i32,
  derivative: i32,
): void {
  if (batches.laneBytes === 8) evaluateAll<f64>(begin, end, batches, out, u, face, derivative);
  else evaluateAll<f32>(begin, end, batches, out, u, face, derivative);
}

/** Its transpose, with the rule's weights: the integral of `f` times each function or its derivative. */
export function integrateBatches(
  begin: i32,
  end: i32,
  batches: Batches,
  out: usize,
  f: usize,
  face: i32,
  derivative: i32,
  adding: i32,
): void {
  if (batches.laneBytes === 8) integrateAll<f64>(begin, end, batches, out, f, face, derivative, adding !== 0);
  else integrateAll<f32>(begin, end, batches, out, f, face, derivative, adding !== 0);
}

/** Applies a square matrix along every axis of the coefficients `u`, as in a change of basis. */
export function transformBatches(begin: i32, end: i32, batches: Batches, out: usize, matrix: Matrix, u: usize): void {
  const work = batches.work(begin);
  for (let at = batches.start(batches.first(begin)); at < batches.start(batches.first(end)); at += batches.start(1)) {
    if (batches.laneBytes === 8) contractAll<f64>(out + at, matrix, batches.dimension, u + at, work, false);
    else contractAll<f32>(out + at, matrix, batches.dimension, u + at, work, false);
  }
}
