// Semi-Lagrangian remapping at any Courant number. Each row is cut where its departure points cross a face, and each
// piece is projected by a Gauss rule of its own. One rule across the cuts, as in Tumolo et al. (2012), is unstable at
// some Courant numbers (Morton, Priestley and Süli 1988).

import {
  add,
  broadcast,
  load,
  loadPair,
  madd,
  max,
  min,
  mul,
  numbers,
  splat,
  store,
  sub,
  VECTOR,
  vectors,
} from "../../simd";
import { maxNorm } from "./components";
import { AdvectedField, Sweep } from "./sweep";

/** No valid trajectory crosses this many elements. */
const MAX_ELEMENTS_CROSSED = 10_000;
/** A departure point is iterated until it moves by less than this fraction of an element. */
const DEPARTURE_TOLERANCE = 1e-5;
const MAX_ITERATIONS = 5;

// Scratch arrays: the rows of a source element and the rows being filled, then a number for each row.
const ADVECTING = 3;
const FIELD = 4;
const NEW_ADVECTING = 5;
const NEW_FIELD = 6;
const LOW = 7;
const HIGH = 8;
const COVERED = 9;

/** The basis at two points from 0 to 1, one in each lane. */
function evaluateBasis(basis: usize, recurrence: usize, points: v128, size: i32): void {
  const xi = sub(add(points, points), splat(1));
  let before = splat(0);
  let mode = splat(1);
  store(basis, mode);
  for (let k: usize = 0; k < vectors(size - 1); k += VECTOR) {
    const next = sub(mul(mul(load(recurrence + 2 * k), xi), mode), mul(load(recurrence + 2 * k + VECTOR), before));
    before = mode;
    mode = next;
    store(basis + k + VECTOR, mode);
  }
}

/** Adds the terms of two quadrature points to the modes `out`: the test basis times `weights` times a source's row. */
function project(sweep: Sweep, out: usize, weights: v128, row: usize, length: i32): void {
  const size = sweep.size;
  const basis = sweep.trialBasis;
  const tests = sweep.testBasis;
  let first = splat(0);
  let second = first;
  for (let k: usize = 0; k < vectors(length); k += VECTOR) {
    first = madd(broadcast(basis + k), load(row + k), first);
    second = madd(broadcast(basis + k + 8), load(row + k), second);
  }
  first = mul(first, v128.shuffle<f64>(weights, weights, 0, 0));
  second = mul(second, v128.shuffle<f64>(weights, weights, 1, 1));
  for (let k: usize = 0; k < vectors(size); k += VECTOR) {
    store(out + k, madd(broadcast(tests + k), first, madd(broadcast(tests + k + 8), second, load(out + k))));
  }
}

/**
 * Adds to every row the piece from where it is covered up to `HIGH`. The piece comes from the rows of a source, which
 * lies from `start` to `start + width` and arrives from `LOW` to `HIGH`, all in widths of the element being filled.
 */
function addPiecesOutlined(sweep: Sweep, advectingSize: i32, fieldSize: i32, start: f64, width: f64): void {
  const advectsItself = sweep.advecting.out !== 0;
  const size = sweep.size;
  const recurrence = sweep.basin.recurrence;
  const longest = advectingSize > fieldSize ? advectingSize : fieldSize;
  const count = (((size + fieldSize) >> 1) + 1) & ~1;
  const rule = sweep.basin.tables(count);
  const basis = sweep.trialBasis;
  const tests = sweep.testBasis;
  const rate = splat(sweep.rate);
  for (let j = 0; j < size; j++) {
    const from = load<f64>(sweep.scratch(COVERED) + numbers(j));
    const low = load<f64>(sweep.scratch(LOW) + numbers(j));
    const high = load<f64>(sweep.scratch(HIGH) + numbers(j));
    const to = f64.min(high, 1);
    if (!(to > from)) continue;
    store<f64>(sweep.scratch(COVERED) + numbers(j), to);
    const advecting = sweep.scratch(ADVECTING) + vectors(j * advectingSize);
    const field = sweep.scratch(FIELD) + vectors(j * fieldSize);
    const newAdvecting = sweep.scratch(NEW_ADVECTING) + vectors(j * size);
    const newField = sweep.scratch(NEW_FIELD) + vectors(j * size);
    const speed = advecting + numbers(sweep.axis);
    const stretch = splat(1 / (high - low));
    for (let q: usize = 0; q < vectors(count); q += 2 * VECTOR) {
      const x = madd(splat(to - from), loadPair(rule.points + q, rule.points + q + VECTOR), splat(from));
      const weights = mul(splat(to - from), loadPair(rule.weights + q, rule.weights + q + VECTOR));
      evaluateBasis(tests, recurrence, x, size);
      let r = mul(sub(x, splat(low)), stretch);
      for (let n = 0; n < MAX_ITERATIONS && longest > 1; n++) {
        evaluateBasis(basis, recurrence, r, advectingSize);
        let u = splat(0);
        for (let k: usize = 0; k < vectors(advectingSize); k += VECTOR)
          u = madd(load(basis + k), broadcast(speed + k), u);
        const correction = mul(sub(x, madd(rate, u, madd(splat(width), r, splat(start)))), stretch);
        r = min(max(add(r, correction), splat(0)), splat(1));
        if (maxNorm(correction) < DEPARTURE_TOLERANCE) break;
      }
      evaluateBasis(basis, recurrence, r, longest);
      project(sweep, newField, weights, field, fieldSize);
      if (advectsItself) project(sweep, newAdvecting, weights, advecting, advectingSize);
    }
  }
}

/** Writes where a face of `source`, which lies at `position`, arrives in each row. Returns the furthest of them. */
function findArrivals(sweep: Sweep, out: usize, source: i32, side: i32, position: f64): f64 {
  const speeds = sweep.scratch(2);
  const isWall = sweep.isWall(sweep.basin.neighbour(source, sweep.axis, side));
  if (!isWall) sweep.blendOnFaceOutlined(speeds, sweep.advecting, source, side, 0.5, 0.5);
  let furthest = -Infinity;
  for (let j = 0; j < sweep.size; j++) {
    const arrival = isWall ? position : position + sweep.rate * load<f64>(speeds + vectors(j) + numbers(sweep.axis));
    store<f64>(out + numbers(j), arrival);
    furthest = f64.max(furthest, arrival);
  }
  return furthest;
}

function addInflow(sweep: Sweep, field: AdvectedField, source: i32, side: i32): void {
  sweep.blendOnFaceOutlined(sweep.scratch(ADVECTING), sweep.advecting, source, side, 0, 1);
  sweep.blendOnFaceOutlined(sweep.scratch(FIELD), field, source, side, 0, 1);
  addPiecesOutlined(sweep, 1, 1, 0, 1);
}

function isCovered(sweep: Sweep): bool {
  for (let j = 0; j < sweep.size; j++) if (load<f64>(sweep.scratch(COVERED) + numbers(j)) < 1) return false;
  return true;
}

export function remapOutlined(sweep: Sweep, field: AdvectedField): void {
  const advecting = sweep.advecting;
  const basin = sweep.basin;
  const size = sweep.size;
  const low = sweep.scratch(LOW);
  const high = sweep.scratch(HIGH);
  const unit = sweep.inverseWidth(sweep.element);
  for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
    store(sweep.scratch(NEW_ADVECTING) + at, splat(0));
    store(sweep.scratch(NEW_FIELD) + at, splat(0));
  }
  for (let j = 0; j < size; j++) store<f64>(sweep.scratch(COVERED) + numbers(j), 0);

  // Back to the first element that reaches any row, then forward until every row is covered.
  let source = sweep.element;
  let start = 0.0;
  for (let n = 0; findArrivals(sweep, high, source, 0, start) > 0 && n < MAX_ELEMENTS_CROSSED; n++) {
    const next = basin.neighbour(source, sweep.axis, 0);
    if (next >= basin.count) {
      addInflow(sweep, field, source, 0);
      break;
    }
    source = next;
    start -= unit / sweep.inverseWidth(source);
  }
  for (let n = 0; !isCovered(sweep) && n < MAX_ELEMENTS_CROSSED; n++) {
    const width = unit / sweep.inverseWidth(source);
    for (let j = 0; j < size; j++) store<f64>(low + numbers(j), load<f64>(high + numbers(j)));
    if (findArrivals(sweep, high, source, 1, start + width) > 0) {
      sweep.loadRows(sweep.scratch(ADVECTING), advecting, source, advecting.space.size(source));
      sweep.loadRows(sweep.scratch(FIELD), field, source, field.space.size(source));
      addPiecesOutlined(sweep, advecting.space.size(source), field.space.size(source), start, width);
    }
    const next = basin.neighbour(source, sweep.axis, 1);
    if (next >= basin.count) {
      for (let j = 0; j < size; j++) store<f64>(high + numbers(j), 1);
      if (!isCovered(sweep)) addInflow(sweep, field, source, 1);
      break;
    }
    source = next;
    start += width;
  }
  sweep.storeRows(field, sweep.scratch(NEW_FIELD), false);
  if (advecting.out) sweep.storeRows(advecting, sweep.scratch(NEW_ADVECTING), false);
}
