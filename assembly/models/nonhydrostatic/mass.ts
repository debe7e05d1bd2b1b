// Semi-Lagrangian steps do not conserve mass by themselves; these kernels are the air's mass fixer.
import {
  add,
  broadcast,
  div,
  LANES,
  load,
  mean,
  splat,
  store,
  sumOfPair,
  where,
  widenHigh,
  widenLow,
} from "../../simd";
import { Flow } from "./flow";

/** V W (π/Π)^(3/2) / θ in f64, from the volume, π/Π and θ. */
function massPerRatio(volume: v128, ratio: v128, theta: v128): v128 {
  return f64x2.div(f64x2.mul(volume, f64x2.mul(ratio, f64x2.sqrt(ratio))), theta);
}

/**
 * With π raised by `offset`, reports Σ V π^(5/2) / θ, which is the mass times R / p₀, in slot 0, and its first two
 * derivatives with respect to the offset in slots 1 and 2.
 */
export function measureMass(begin: i32, end: i32, flow: Flow, offset: f64): void {
  const box = flow.box;
  const theta = flow.state.theta;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    let mass: f64 = 0;
    let derivative: f64 = 0;
    let secondDerivative: f64 = 0;
    for (let k = 0; k < box.nz; k++) {
      const perExner = 1 / <f64>f32x4.extract_lane(broadcast(flow.baseExner, k), 0);
      const scale = f64x2.splat(perExner);
      const level = f64x2.splat(1 + offset * perExner);
      const baseTheta = widenLow(broadcast(flow.baseTheta.centres, k));
      let sum = f64x2.splat(0);
      let sumPerRatio = f64x2.splat(0);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const volume = load(flow.volume + at);
        const exner = where(volume, load(flow.exner + at));
        const thetaPrime = where(volume, mean(load(theta + at), load(theta + at + box.row)));
        const lowRatio = f64x2.add(f64x2.mul(widenLow(exner), scale), level);
        const highRatio = f64x2.add(f64x2.mul(widenHigh(exner), scale), level);
        const low = massPerRatio(widenLow(volume), lowRatio, f64x2.add(baseTheta, widenLow(thetaPrime)));
        const high = massPerRatio(widenHigh(volume), highRatio, f64x2.add(baseTheta, widenHigh(thetaPrime)));
        sum = f64x2.add(sum, f64x2.add(f64x2.mul(low, lowRatio), f64x2.mul(high, highRatio)));
        sumPerRatio = f64x2.add(sumPerRatio, f64x2.add(low, high));
      }
      mass += sumOfPair(sum);
      derivative += 2.5 * perExner * sumOfPair(sumPerRatio);
      secondDerivative += 3.75 * perExner * perExner * sumOfPair(sumPerRatio);
    }
    box.report(tile, 0, mass);
    box.report(tile, 1, derivative);
    box.report(tile, 2, secondDerivative);
  }
}

/** Raises π everywhere by a small `offset`, and its logarithm in the state and in `rhs` to match. */
export function shiftExner(begin: i32, end: i32, flow: Flow, offset: f32, rhs: usize): void {
  const box = flow.box;
  const logExner = flow.state.logExner;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      const base = broadcast(flow.baseExner, k);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const exner = load(flow.exner + at);
        const increment = div(splat(offset), add(base, exner));
        store(flow.exner + at, add(exner, splat(offset)));
        store(logExner + at, add(load(logExner + at), increment));
        store(rhs + at, add(load(rhs + at), increment));
      }
    }
  }
}
