// Semi-Lagrangian steps do not conserve mass by themselves; these kernels measure what was lost and put it back.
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
    let slope: f64 = 0;
    let curvature: f64 = 0;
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
        const warmth = where(volume, mean(load(theta + at), load(theta + at + box.row)));
        const lowRatio = f64x2.add(f64x2.mul(widenLow(exner), scale), level);
        const highRatio = f64x2.add(f64x2.mul(widenHigh(exner), scale), level);
        const low = massPerRatio(widenLow(volume), lowRatio, f64x2.add(baseTheta, widenLow(warmth)));
        const high = massPerRatio(widenHigh(volume), highRatio, f64x2.add(baseTheta, widenHigh(warmth)));
        sum = f64x2.add(sum, f64x2.add(f64x2.mul(low, lowRatio), f64x2.mul(high, highRatio)));
        sumPerRatio = f64x2.add(sumPerRatio, f64x2.add(low, high));
      }
      mass += sumOfPair(sum);
      slope += 2.5 * perExner * sumOfPair(sumPerRatio);
      curvature += 3.75 * perExner * perExner * sumOfPair(sumPerRatio);
    }
    box.report(tile, 0, mass);
    box.report(tile, 1, slope);
    box.report(tile, 2, curvature);
  }
}

/** Raises π everywhere by a small `offset`, and its logarithm in the state and in `earlier` to match. */
export function shiftExner(begin: i32, end: i32, flow: Flow, offset: f32, earlier: usize): void {
  const box = flow.box;
  const logExner = flow.state.logExner;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      const base = broadcast(flow.baseExner, k);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const exner = load(flow.exner + at);
        const rise = div(splat(offset), add(base, exner));
        store(flow.exner + at, add(exner, splat(offset)));
        store(logExner + at, add(load(logExner + at), rise));
        store(earlier + at, add(load(earlier + at), rise));
      }
    }
  }
}

/** How much room a tracer has to change, which vanishes at its bounds. */
function room(tracer: v128, low: f32, high: f32): v128 {
  return mul(sub(tracer, splat(low)), mul(sub(splat(high), tracer), splat(high > low ? 1 / (high - low) : 0)));
}

/**
 * Reports the tracer's mass times R / p₀ in slot 0, and the mass-weighted sum of its room in slot 1. Slot 2 gets its
 * mass over `low` in the columns outside `west` ≤ i < `east` and `south` ≤ j < `north`.
 */
export function weighTracer(
  begin: i32,
  end: i32,
  flow: Flow,
  tracer: usize,
  low: f32,
  high: f32,
  west: f32,
  east: f32,
  south: i32,
  north: i32,
): void {
  const box = flow.box;
  const theta = flow.state.theta;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    let mass: f64 = 0;
    let capacity: f64 = 0;
    let outer: f64 = 0;
    const inner = splat(j >= south && j < north ? east : -1);
    for (let k = 0; k < box.nz; k++) {
      let sum = splat(0);
      let sumOfRoom = splat(0);
      let sumOutside = splat(0);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const volume = load(flow.volume + at);
        const ratio = add(splat(1), div(load(flow.exner + at), broadcast(flow.baseExner, k)));
        const warmth = add(broadcast(flow.baseTheta.centres, k), mean(load(theta + at), load(theta + at + box.row)));
        const air = where(volume, div(mul(volume, mul(square(ratio), f32x4.sqrt(ratio))), warmth));
        sum = madd(air, load(tracer + at), sum);
        sumOfRoom = madd(air, room(load(tracer + at), low, high), sumOfRoom);
        const outside = v128.or(f32x4.lt(iota(i), splat(west)), f32x4.ge(iota(i), inner));
        sumOutside = madd(v128.and(outside, air), sub(load(tracer + at), splat(low)), sumOutside);
      }
      mass += sumOfLanes(sum);
      capacity += sumOfLanes(sumOfRoom);
      outer += sumOfLanes(sumOutside);
    }
    box.report(tile, 0, mass);
    box.report(tile, 1, capacity);
    box.report(tile, 2, outer);
  }
}

/** Adds `share` of its room to the tracer, which stays within its bounds. */
export function restoreTracer(begin: i32, end: i32, flow: Flow, tracer: usize, low: f32, high: f32, share: f32): void {
  const box = flow.box;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const value = load(tracer + at);
        store(tracer + at, clamp(madd(splat(share), room(value, low, high), value), splat(low), splat(high)));
      }
    }
  }
}
