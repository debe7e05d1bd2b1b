// What joins velocity and pressure, in f64: a gradient and a divergence with centred fluxes, each minus the other's
// transpose. `op` is a scalar operator on the velocity's nodes.
import { volume } from "../../dg/cell";
import { contract, Matrix } from "../../dg/contract";
import { minus, plus, rescale, times, timesPlus } from "../../dg/lanes";
import { load, store } from "../../simd";
import { CENTRED, LARGER, receive, send } from "./faces";
import { deriveOutlined, LIFTED, TRANSPOSED } from "./lines";
import { batchAt, bytes, Operator, slot, sweep } from "./tile";

@unmanaged
export class Coupling {
  /** [batch][axis][term][node]: the weighted area vectors of the unit cell's axes. */
  metric!: usize;
  inverseMass!: usize;
  /** Half the flux of volume, laid out as `Operator.wind`. */
  wind!: usize;
  /** The pressure at the velocity's nodes. */
  raised!: usize;
  /** From the pressure's nodes along an axis to the velocity's, and its transpose. */
  raise!: Matrix;
  lower!: Matrix;
}

/** Applies a matrix along every axis, by way of two slots. */
function resample(op: Operator, begin: i32, count: i32, out: usize, matrix: Matrix, source: usize): void {
  for (let axis = 0; axis < op.dimension; axis++) {
    const rest = op.dimension - 1 - axis;
    const next = rest === 0 ? out : slot(op, begin, axis);
    contract<f64>(next, matrix, source, 2 * volume(matrix.rows, axis), count * volume(matrix.columns, rest), false);
    source = next;
  }
}

export function emitPressure(begin: i32, end: i32, op: Operator, coupling: Coupling, pressure: usize): void {
  const values = slot(op, begin, 3);
  for (let first = batchAt(op, begin); first < batchAt(op, end); first += op.tile) {
    const count = min(op.tile, op.batches - first);
    const p = coupling.raised + bytes<f64>(first * op.nodes);
    const source = pressure + bytes<f64>(first * volume(coupling.raise.columns, op.dimension));
    resample(op, begin, count, p, coupling.raise, source);
    for (let axis = 0; axis < op.dimension; axis++) {
      sweep<f64>(op, axis, count, values, op.ends, p, false);
      send<f64>(op, first, count, axis, values);
    }
  }
}

/** Adds `scale` ∇p to a velocity. */
export function addGradient(begin: i32, end: i32, op: Operator, coupling: Coupling, velocity: usize, scale: f64): void {
  const span = bytes<f64>(op.nodes);
  const slopes = slot(op, begin, 0);
  const jumps = slot(op, begin, 3);
  for (let first = batchAt(op, begin); first < batchAt(op, end); first += op.tile) {
    const count = min(op.tile, op.batches - first);
    for (let axis = 0; axis < op.dimension; axis++) {
      receive<f64>(op, first, count, axis, CENTRED, jumps, slot(op, begin, 4));
      deriveOutlined<f64>(LIFTED, op, axis, count, slopes, coupling.raised + span * <usize>first, jumps);
      for (let batch = first; batch < first + count; batch++) {
        const slope = slopes + span * <usize>(batch - first);
        const inverseMass = coupling.inverseMass + span * <usize>batch;
        for (let term = 0; term < op.terms; term++) {
          const area = coupling.metric + span * <usize>((batch * op.dimension + axis) * op.terms + term);
          const u = velocity + span * <usize>(batch * op.dimension + (op.terms > 1 ? term : axis));
          for (let at: usize = 0; at < span; at += 16) {
            const factor = times<f64>(times<f64>(f64x2.splat(scale), load(inverseMass + at)), load(area + at));
            store(u + at, timesPlus<f64>(factor, load(slope + at), load(u + at)));
          }
        }
      }
    }
  }
}

/** Sets the wind from a velocity, and sends what leaves each cell. */
export function emitWind(begin: i32, end: i32, op: Operator, coupling: Coupling, velocity: usize): void {
  const span = bytes<f64>(op.nodes);
  const terms = op.terms;
  const leaving = slot(op, begin, 3);
  for (let batch = batchAt(op, begin); batch < batchAt(op, end); batch++) {
    for (let axis = 0; axis < op.dimension; axis++) {
      const row = span * <usize>(batch * op.dimension + axis);
      const area = coupling.metric + row * <usize>terms;
      const u = velocity + (terms > 1 ? span * <usize>(batch * op.dimension) : row);
      const wind = coupling.wind + row;
      for (let at: usize = 0; at < span; at += 16) {
        let flux = times<f64>(load(area + at), load(u + at));
        if (terms > 1) flux = timesPlus<f64>(load(area + span + at), load(u + span + at), flux);
        if (terms > 2) flux = timesPlus<f64>(load(area + 2 * span + at), load(u + 2 * span + at), flux);
        store(wind + at, times<f64>(f64x2.splat(0.5), flux));
      }
      sweep<f64>(op, axis, 1, leaving, op.outward, wind, false);
      send<f64>(op, batch, 1, axis, leaving);
    }
  }
}

/** After `emitWind`: the integral of −∇·u times each of the pressure's functions. */
export function converge(begin: i32, end: i32, op: Operator, coupling: Coupling, out: usize): void {
  const span = bytes<f64>(op.nodes);
  const sum = slot(op, begin, 2);
  const entering = slot(op, begin, 4);
  const nodes = volume(coupling.lower.rows, op.dimension);
  for (let batch = batchAt(op, begin); batch < batchAt(op, end); batch++) {
    memory.fill(sum, 0, span);
    for (let axis = 0; axis < op.dimension; axis++) {
      const wind = coupling.wind + span * <usize>(batch * op.dimension + axis);
      receive<f64>(op, batch, 1, axis, CENTRED, slot(op, begin, 3), entering);
      deriveOutlined<f64>(TRANSPOSED, op, axis, 1, sum, wind, entering);
    }
    resample(op, begin, 1, out + bytes<f64>(batch * nodes), coupling.lower, sum);
    rescale<f64>(out + bytes<f64>(batch * nodes), 2 * nodes, f64x2.splat(2));
  }
}

/** After `emitWind`: the operator's penalty plus the Lax-Friedrichs one, half the larger flux of the two sides. */
export function upwind(begin: i32, end: i32, op: Operator, penalty: usize): void {
  for (let batch = batchAt(op, begin); batch < batchAt(op, end); batch++) {
    for (let axis = 0; axis < op.dimension; axis++) {
      const out = penalty + bytes<f64>((batch * op.dimension + axis) * op.points);
      receive<f64>(op, batch, 1, axis, LARGER, out, out);
    }
  }
}

function storeLargest(address: usize, lanes: v128): void {
  store<f64>(address, max(f64x2.extract_lane(lanes, 0), f64x2.extract_lane(lanes, 1)));
}

/** After `emitWind`, each item's largest squared speed, squared change from `before`, and cells crossed a second. */
export function survey(
  begin: i32,
  end: i32,
  op: Operator,
  coupling: Coupling,
  maxima: usize,
  velocity: usize,
  before: usize,
): void {
  const span = bytes<f64>(op.nodes);
  const zero = f64x2.splat(0);
  for (let item = begin; item < end; item++) {
    let fastest = zero;
    let mostChange = zero;
    let mostCrossing = zero;
    for (let batch = batchAt(op, item); batch < batchAt(op, item + 1); batch++) {
      for (let node: usize = 0; node < span; node += 16) {
        let speed = zero;
        let change = zero;
        let flux = zero;
        for (let axis = 0; axis < op.dimension; axis++) {
          const at = span * <usize>(batch * op.dimension + axis) + node;
          const step = minus<f64>(load(velocity + at), load(before + at));
          speed = timesPlus<f64>(load(velocity + at), load(velocity + at), speed);
          change = timesPlus<f64>(step, step, change);
          flux = f64x2.pmax(flux, f64x2.abs(load(coupling.wind + at)));
        }
        const crossing = times<f64>(plus<f64>(flux, flux), load(coupling.inverseMass + span * <usize>batch + node));
        fastest = f64x2.max(fastest, speed);
        mostChange = f64x2.pmax(mostChange, change);
        mostCrossing = f64x2.pmax(mostCrossing, crossing);
      }
    }
    storeLargest(maxima + 24 * <usize>item, fastest);
    storeLargest(maxima + 24 * <usize>item + 8, mostChange);
    storeLargest(maxima + 24 * <usize>item + 16, mostCrossing);
  }
}
