// Transport over any distance. Each row is cut where its departure points cross a face, and each piece is projected by
// a Gauss rule of its own. One rule across the cuts, as in Tumolo et al. (2012), is unstable at some Courant numbers
// (Morton, Priestley and Süli 1988).
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { add, both, bothAt, largest, madd, mul, numbers, pairAt, sub } from "./pairs";
import { Cargo, Sweep } from "./sweep";

/** No sound trajectory crosses this many elements. */
const LONGEST_WALK = 10_000;
/** A departure point is iterated until it moves by less than this share of an element. */
const SETTLED = 1e-5;
const MOST_ITERATIONS = 5;

// Scratch arrays: the basis at two points, the rows of a source and the rows being filled, then a number for each row.
const BASIS = 0;
const DRIFT = 3;
const FIELD = 4;
const NEW_DRIFT = 5;
const NEW_FIELD = 6;
const LOW = 7;
const HIGH = 8;
const COVERED = 9;

/** The basis at two points from 0 to 1, one in each lane. */
function findBasis(basis: usize, recurrence: usize, points: v128, size: i32): void {
  const xi = sub(add(points, points), both(1));
  let before = both(0);
  let mode = both(1);
  store(basis, mode);
  for (let k: usize = 0; k < vectors(size - 1); k += VECTOR) {
    const next = sub(mul(mul(load(recurrence + 2 * k), xi), mode), mul(load(recurrence + 2 * k + VECTOR), before));
    before = mode;
    mode = next;
    store(basis + k + VECTOR, mode);
  }
}

/** Adds to `out` the `size` modes of `tests` times `weights` times a row, which is evaluated with `basis`. */
function project(out: usize, size: i32, tests: usize, weights: v128, row: usize, length: i32, basis: usize): void {
  let first = both(0);
  let second = first;
  for (let k: usize = 0; k < vectors(length); k += VECTOR) {
    first = madd(bothAt(basis + k), load(row + k), first);
    second = madd(bothAt(basis + k + 8), load(row + k), second);
  }
  first = mul(first, v128.shuffle<f64>(weights, weights, 0, 0));
  second = mul(second, v128.shuffle<f64>(weights, weights, 1, 1));
  for (let k: usize = 0; k < vectors(size); k += VECTOR) {
    store(out + k, madd(bothAt(tests + k), first, madd(bothAt(tests + k + 8), second, load(out + k))));
  }
}

/**
 * Adds to every row the piece from where it is covered up to `HIGH`. The piece comes from the rows of a source, which
 * lies from `start` to `start + width` and arrives from `LOW` to `HIGH`, all in widths of the element being filled.
 */
function addPiecesOutlined(sweep: Sweep, withDrift: bool, drifts: i32, fields: i32, start: f64, width: f64): void {
  const size = sweep.size;
  const recurrence = sweep.basin.recurrence;
  const longest = max(drifts, fields);
  const count = (((size + fields) >> 1) + 1) & ~1;
  const rule = sweep.basin.order(count);
  const basis = sweep.scratch(BASIS);
  const tests = sweep.scratch(2);
  const rate = both(sweep.rate);
  for (let j = 0; j < size; j++) {
    const from = load<f64>(sweep.scratch(COVERED) + numbers(j));
    const low = load<f64>(sweep.scratch(LOW) + numbers(j));
    const high = load<f64>(sweep.scratch(HIGH) + numbers(j));
    const to = min(high, 1);
    if (!(to > from)) continue;
    store<f64>(sweep.scratch(COVERED) + numbers(j), to);
    const drift = sweep.scratch(DRIFT) + vectors(j * drifts);
    const field = sweep.scratch(FIELD) + vectors(j * fields);
    const newDrift = sweep.scratch(NEW_DRIFT) + vectors(j * size);
    const newField = sweep.scratch(NEW_FIELD) + vectors(j * size);
    const speed = drift + numbers(sweep.axis);
    const stretch = both(1 / (high - low));
    for (let q: usize = 0; q < vectors(count); q += 2 * VECTOR) {
      const x = madd(both(to - from), pairAt(rule.points + q, rule.points + q + VECTOR), both(from));
      const weights = mul(both(to - from), pairAt(rule.weights + q, rule.weights + q + VECTOR));
      findBasis(tests, recurrence, x, size);
      let r = mul(sub(x, both(low)), stretch);
      for (let n = 0; n < MOST_ITERATIONS && longest > 1; n++) {
        findBasis(basis, recurrence, r, drifts);
        let u = both(0);
        for (let k: usize = 0; k < vectors(drifts); k += VECTOR) u = madd(load(basis + k), bothAt(speed + k), u);
        const miss = mul(sub(x, madd(rate, u, madd(both(width), r, both(start)))), stretch);
        r = f64x2.pmin(f64x2.pmax(add(r, miss), both(0)), both(1));
        if (largest(miss) < SETTLED) break;
      }
      findBasis(basis, recurrence, r, longest);
      project(newField, size, tests, weights, field, fields, basis);
      if (withDrift) project(newDrift, size, tests, weights, drift, drifts, basis);
    }
  }
}

/** Writes where a face of `source`, which lies at `position`, arrives in each row. Returns the furthest of them. */
function findArrivals(sweep: Sweep, out: usize, drift: Cargo, source: i32, side: i32, position: f64): f64 {
  const speeds = sweep.scratch(2);
  const isWall = sweep.isWall(sweep.basin.neighbour(source, sweep.axis, side));
  if (!isWall) sweep.blendOnFace(speeds, drift, source, side, 0.5, 0.5);
  let furthest = -Infinity;
  for (let j = 0; j < sweep.size; j++) {
    const arrival = isWall ? position : position + sweep.rate * load<f64>(speeds + vectors(j) + numbers(sweep.axis));
    store<f64>(out + numbers(j), arrival);
    furthest = max(furthest, arrival);
  }
  return furthest;
}

function addInflow(sweep: Sweep, drift: Cargo, field: Cargo, source: i32, side: i32): void {
  sweep.blendOnFace(sweep.scratch(DRIFT), drift, source, side, 0, 1);
  sweep.blendOnFace(sweep.scratch(FIELD), field, source, side, 0, 1);
  addPiecesOutlined(sweep, drift.out !== 0, 1, 1, 0, 1);
}

function isCovered(sweep: Sweep): bool {
  for (let j = 0; j < sweep.size; j++) if (load<f64>(sweep.scratch(COVERED) + numbers(j)) < 1) return false;
  return true;
}

export function remapOutlined(sweep: Sweep, drift: Cargo, field: Cargo): void {
  const basin = sweep.basin;
  const size = sweep.size;
  const low = sweep.scratch(LOW);
  const high = sweep.scratch(HIGH);
  const unit = sweep.inverseWidth(sweep.element);
  for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
    store(sweep.scratch(NEW_DRIFT) + at, both(0));
    store(sweep.scratch(NEW_FIELD) + at, both(0));
  }
  for (let j = 0; j < size; j++) store<f64>(sweep.scratch(COVERED) + numbers(j), 0);

  // Back to the first element that reaches any row, then forward until every row is covered.
  let source = sweep.element;
  let start = 0.0;
  for (let n = 0; findArrivals(sweep, high, drift, source, 0, start) > 0 && n < LONGEST_WALK; n++) {
    const next = basin.neighbour(source, sweep.axis, 0);
    if (next >= basin.count) {
      addInflow(sweep, drift, field, source, 0);
      break;
    }
    source = next;
    start -= unit / sweep.inverseWidth(source);
  }
  for (let n = 0; !isCovered(sweep) && n < LONGEST_WALK; n++) {
    const width = unit / sweep.inverseWidth(source);
    for (let j = 0; j < size; j++) store<f64>(low + numbers(j), load<f64>(high + numbers(j)));
    if (findArrivals(sweep, high, drift, source, 1, start + width) > 0) {
      sweep.loadRows(sweep.scratch(DRIFT), drift, source, drift.space.size(source));
      sweep.loadRows(sweep.scratch(FIELD), field, source, field.space.size(source));
      addPiecesOutlined(sweep, drift.out !== 0, drift.space.size(source), field.space.size(source), start, width);
    }
    const next = basin.neighbour(source, sweep.axis, 1);
    if (next >= basin.count) {
      for (let j = 0; j < size; j++) store<f64>(high + numbers(j), 1);
      if (!isCovered(sweep)) addInflow(sweep, drift, field, source, 1);
      break;
    }
    source = next;
    start += width;
  }
  sweep.storeRows(field, sweep.scratch(NEW_FIELD), false);
  if (drift.out) sweep.storeRows(drift, sweep.scratch(NEW_DRIFT), false);
}
