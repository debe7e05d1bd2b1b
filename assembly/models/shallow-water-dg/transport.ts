// Semi-Lagrangian transport: the L2 projection of a field at the departure points X = x − t W(X), where W is the drift.
//
// It is done along x and then along y, with no splitting error. The first sweep solves X = x − t Wx(X, y) on each line
// of y and moves W as well; the second then solves Y = y − t Wy(x, Y) with the W that was moved.
import { contract } from "../../dg/contract";
import { transfer, VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { Basin } from "./basin";
import { both, bothAt, madd, mul, numbers, xOf } from "./pairs";
import { remapOutlined } from "./remap";
import { Cargo, Sweep } from "./sweep";

/** A shift below this share of an element, over the square of its size, is short enough for a Taylor series. */
const SHORT = 0.05;
/** One below this share is rounding error. */
const NONE = 1e-15;

// Scratch arrays, of values at the nodes.
const ROWS = 3;
const VALUES = 4;
const SLOPES = 5;
const SHIFTS = 6;

function findSlopes(sweep: Sweep, cargo: Cargo): void {
  const size = sweep.size;
  const order = sweep.basin.order(size);
  sweep.loadRows(sweep.scratch(ROWS), cargo, sweep.element, size);
  contract<f64>(sweep.scratch(VALUES), order.toNodes, sweep.scratch(ROWS), 1, size, false);
  contract<f64>(sweep.scratch(SLOPES), order.derivative, sweep.scratch(VALUES), 1, size, false);
}

/** Moves a field, whose slopes have been found, by a short shift. Its jumps enter by the faces as in upwind DG. */
function nudgeOutlined(sweep: Sweep, cargo: Cargo): void {
  const size = sweep.size;
  const order = sweep.basin.order(size);
  const shifts = sweep.scratch(SHIFTS);
  const slopes = sweep.scratch(SLOPES);
  const change = sweep.scratch(VALUES);
  const rows = sweep.scratch(ROWS);
  const roots = sweep.basin.roots;
  contract<f64>(change, order.derivative, slopes, 1, size, false);
  for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
    const shift = load(shifts + at);
    store(change + at, mul(shift, madd(mul(both(0.5), shift), load(change + at), load(slopes + at))));
  }
  contract<f64>(rows, order.toModes, change, 1, size, false);
  for (let side = 0; side < 2; side++) {
    if (sweep.isWall(sweep.basin.neighbour(sweep.element, sweep.axis, side))) continue;
    const sign = <f64>(2 * side - 1);
    let found = false;
    for (let j = 0; j < size; j++) {
      const reach = sign * load<f64>(shifts + vectors(j * size + side * (size - 1)));
      if (!(reach > 0)) continue;
      if (!found) sweep.blendOnFace(slopes, cargo, sweep.element, side, -1, 1);
      found = true;
      const row = rows + vectors(j * size);
      let inflow = mul(both(reach), load(slopes + vectors(j)));
      for (let k: usize = 0; k < vectors(size); k += VECTOR, inflow = mul(both(sign), inflow)) {
        store(row + k, madd(load(roots + k), inflow, load(row + k)));
      }
    }
  }
  sweep.storeRows(cargo, rows, true);
}

/** The root mean square of the shift over the element, in its widths. */
function typicalShift(sweep: Sweep, drift: Cargo): f64 {
  const size = drift.space.size(sweep.element);
  const modes = sweep.basin.pairsOf(drift.source, sweep.element) + numbers(sweep.axis);
  let sum = both(0);
  for (let at: usize = 0; at < vectors(size * size); at += VECTOR)
    sum = madd(bothAt(modes + at), bothAt(modes + at), sum);
  return sweep.rate * sqrt(xOf(sum));
}

function keep(sweep: Sweep, cargo: Cargo): void {
  const offset = cargo.space.pairsOf(0, sweep.element);
  transfer<f64>(cargo.out + offset, cargo.source + offset, sweep.size * sweep.size, false);
}

/** One sweep, for a `time`. The drift can be moved only with a field of the flow's own space. */
export function transport(begin: i32, end: i32, basin: Basin, axis: i32, time: f64, drift: Cargo, field: Cargo): void {
  const sweep = changetype<Sweep>(basin.scratch(begin, 1));
  sweep.basin = basin;
  sweep.tile = begin;
  sweep.axis = axis;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = field.space.size(e);
    sweep.element = e;
    sweep.size = size;
    sweep.rate = time * sweep.inverseWidth(e);
    const typical = typicalShift(sweep, drift);
    if (typical < NONE) {
      keep(sweep, field);
      if (drift.out) keep(sweep, drift);
    } else if (typical * <f64>(size * size) > SHORT) {
      remapOutlined(sweep, drift, field);
    } else {
      findSlopes(sweep, drift);
      const rate = both(-sweep.rate);
      const speeds = sweep.scratch(VALUES) + numbers(axis);
      const slopes = sweep.scratch(SLOPES) + numbers(axis);
      const shifts = sweep.scratch(SHIFTS);
      for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
        const shift = mul(rate, bothAt(speeds + at));
        store(shifts + at, madd(mul(rate, bothAt(slopes + at)), shift, shift));
      }
      if (drift.out) nudgeOutlined(sweep, drift);
      findSlopes(sweep, field);
      nudgeOutlined(sweep, field);
    }
  }
}
