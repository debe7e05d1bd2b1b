// The mass fixer of scalars, which keeps their bounds.
import {
  add,
  broadcast,
  clamp,
  div,
  iota,
  LANES,
  load,
  madd,
  mean,
  mul,
  splat,
  square,
  store,
  sub,
  sumOfLanes,
  where,
} from "../../simd";
import { Flow } from "./flow";

/** A scalar and its bounds. Its rim is the columns outside `west` ≤ i < `east` and `south` ≤ j < `north`. */
@unmanaged
export class ScalarBudget {
  field!: usize;
  low!: f32;
  high!: f32;
  west!: f32;
  east!: f32;
  south!: i32;
  north!: i32;
}

/** The slots of `weighScalar`: the mass times R / p₀, that of the fixer's weight, and the mass over `low` in the rim. */
export enum ScalarSum {
  mass,
  capacity,
  rim,
}

/** The fixer's weight: how far a value may change, which vanishes at its bounds. */
function weight(scalar: v128, low: f32, high: f32): v128 {
  return mul(sub(scalar, splat(low)), mul(sub(splat(high), scalar), splat(high > low ? 1 / (high - low) : 0)));
}

export function weighScalar(begin: i32, end: i32, flow: Flow, budget: ScalarBudget): void {
  const scalar = budget.field;
  const low = budget.low;
  const high = budget.high;
  const box = flow.box;
  const theta = flow.state.theta;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    let mass: f64 = 0;
    let capacity: f64 = 0;
    let rim: f64 = 0;
    const inner = splat(j >= budget.south && j < budget.north ? budget.east : -1);
    const west = splat(budget.west);
    for (let k = 0; k < box.nz; k++) {
      let sum = splat(0);
      let sumOfWeight = splat(0);
      let sumOutside = splat(0);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const volume = load(flow.volume + at);
        const ratio = add(splat(1), div(load(flow.exner + at), broadcast(flow.baseExner, k)));
        const fullTheta = add(broadcast(flow.baseTheta.centres, k), mean(load(theta + at), load(theta + at + box.row)));
        const airMass = where(volume, div(mul(volume, mul(square(ratio), f32x4.sqrt(ratio))), fullTheta));
        sum = madd(airMass, load(scalar + at), sum);
        sumOfWeight = madd(airMass, weight(load(scalar + at), low, high), sumOfWeight);
        const outside = v128.or(f32x4.lt(iota(i), west), f32x4.ge(iota(i), inner));
        sumOutside = madd(v128.and(outside, airMass), sub(load(scalar + at), splat(low)), sumOutside);
      }
      mass += sumOfLanes(sum);
      capacity += sumOfLanes(sumOfWeight);
      rim += sumOfLanes(sumOutside);
    }
    box.report(tile, ScalarSum.mass, mass);
    box.report(tile, ScalarSum.capacity, capacity);
    box.report(tile, ScalarSum.rim, rim);
  }
}

/** Adds a `fraction` of the fixer's weight to the scalar, and holds it within its bounds. */
export function restoreScalar(begin: i32, end: i32, flow: Flow, budget: ScalarBudget, fraction: f32): void {
  const scalar = budget.field;
  const low = budget.low;
  const high = budget.high;
  const box = flow.box;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const value = load(scalar + at);
        store(scalar + at, clamp(madd(splat(fraction), weight(value, low, high), value), splat(low), splat(high)));
      }
    }
  }
}
