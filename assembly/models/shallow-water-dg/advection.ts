// Semi-Lagrangian advection by a velocity W: the L2 projection of a field at the departure points X = x − t W(X).
//
// It is done along x and then along y, with no splitting error. The first sweep solves X = x − t Wx(X, y) on each line
// of y and moves W as well; the second then solves Y = y − t Wy(x, Y) with the W that was moved.
import { contract } from "../../dg/contract";
import { transfer } from "../../dg/lanes";
import { broadcast, firstLane, load, madd, mul, numbers, splat, store, VECTOR, vectors } from "../../simd";
import { Basin } from "./basin";
import { remapOutlined } from "./remap";
import { AdvectedField, Sweep } from "./sweep";

/** A Taylor series serves while the Courant number, times the square of the modes along an axis, is below this. */
const TAYLOR_LIMIT = 0.05;
/** A Courant number below this is rounding error. */
const NEGLIGIBLE_SHIFT = 1e-15;

// Scratch arrays, of values at the nodes.
const ROWS = 3;
const VALUES = 4;
const SLOPES = 5;
const SHIFTS = 6;

function findDerivatives(sweep: Sweep, field: AdvectedField): void {
  const size = sweep.size;
  const tables = sweep.basin.tables(size);
  sweep.loadRows(sweep.scratch(ROWS), field, sweep.element, size);
  contract<f64>(sweep.scratch(VALUES), tables.toNodes, sweep.scratch(ROWS), 1, size, false);
  contract<f64>(sweep.scratch(SLOPES), tables.derivative, sweep.scratch(VALUES), 1, size, false);
}

/** After `findDerivatives`, shifts a field by its second-order Taylor series. Jumps enter by the faces as in upwind DG. */
function taylorShiftOutlined(sweep: Sweep, field: AdvectedField): void {
  const size = sweep.size;
  const tables = sweep.basin.tables(size);
  const shifts = sweep.scratch(SHIFTS);
  const slopes = sweep.scratch(SLOPES);
  const change = sweep.scratch(VALUES);
  const rows = sweep.scratch(ROWS);
  const endValues = sweep.basin.endValues;
  contract<f64>(change, tables.derivative, slopes, 1, size, false);
  for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
    const shift = load(shifts + at);
    store(change + at, mul(shift, madd(mul(splat(0.5), shift), load(change + at), load(slopes + at))));
  }
  contract<f64>(rows, tables.toModes, change, 1, size, false);
  for (let side = 0; side < 2; side++) {
    if (sweep.isWall(sweep.basin.neighbour(sweep.element, sweep.axis, side))) continue;
    const sign = <f64>(2 * side - 1);
    let found = false;
    for (let j = 0; j < size; j++) {
      const inflowCourant = sign * load<f64>(shifts + vectors(j * size + side * (size - 1)));
      if (!(inflowCourant > 0)) continue;
      if (!found) sweep.blendOnFaceOutlined(slopes, field, sweep.element, side, -1, 1);
      found = true;
      const row = rows + vectors(j * size);
      let inflow = mul(splat(inflowCourant), load(slopes + vectors(j)));
      for (let k: usize = 0; k < vectors(size); k += VECTOR, inflow = mul(splat(sign), inflow)) {
        store(row + k, madd(load(endValues + k), inflow, load(row + k)));
      }
    }
  }
  sweep.storeRows(field, rows, true);
}

/** The root mean square over the element of the Courant number, on the element's width. */
function rmsCourant(sweep: Sweep, advecting: AdvectedField): f64 {
  const size = advecting.space.size(sweep.element);
  const modes = sweep.basin.vectorsOf(advecting.source, sweep.element) + numbers(sweep.axis);
  let sum = splat(0);
  for (let at: usize = 0; at < vectors(size * size); at += VECTOR)
    sum = madd(broadcast(modes + at), broadcast(modes + at), sum);
  return sweep.rate * sqrt(firstLane(sum));
}

function copyUnchanged(sweep: Sweep, field: AdvectedField): void {
  const offset = field.space.vectorsOf(0, sweep.element);
  transfer<f64>(field.out + offset, field.source + offset, sweep.size * sweep.size, false);
}

/** One sweep, for a `time`. The advecting velocity can itself be advected only with a field of the flow's own space. */
export function advect(
  begin: i32,
  end: i32,
  basin: Basin,
  axis: i32,
  time: f64,
  advecting: AdvectedField,
  field: AdvectedField,
): void {
  const sweep = changetype<Sweep>(basin.scratch(begin, 1));
  sweep.basin = basin;
  sweep.advecting = advecting;
  sweep.tile = begin;
  sweep.axis = axis;
  sweep.trialBasis = sweep.scratch(0);
  sweep.testBasis = sweep.scratch(2);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = field.space.size(e);
    sweep.element = e;
    sweep.size = size;
    sweep.rate = time * sweep.inverseWidth(e);
    const courant = rmsCourant(sweep, advecting);
    if (courant < NEGLIGIBLE_SHIFT) {
      copyUnchanged(sweep, field);
      if (advecting.out) copyUnchanged(sweep, advecting);
    } else if (courant * <f64>(size * size) > TAYLOR_LIMIT) {
      remapOutlined(sweep, field);
    } else {
      findDerivatives(sweep, advecting);
      const rate = splat(-sweep.rate);
      const speeds = sweep.scratch(VALUES) + numbers(axis);
      const slopes = sweep.scratch(SLOPES) + numbers(axis);
      const shifts = sweep.scratch(SHIFTS);
      for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
        const shift = mul(rate, broadcast(speeds + at));
        store(shifts + at, madd(mul(rate, broadcast(slopes + at)), shift, shift));
      }
      if (advecting.out) taylorShiftOutlined(sweep, advecting);
      findDerivatives(sweep, field);
      taylorShiftOutlined(sweep, field);
    }
  }
}
