// A maximum principle for θ. θ′ is what is interpolated, and the implicit step adds −w dΘ/dz. Ghosts continue
// θ′, so the full θ goes on falling underground, and air that rises off the ground would draw on an endless supply of
// cold; and across a sharp inversion the quadrature of dΘ/dz overshoots. So after each stage the full θ is held between
// the values around its departure point. In smooth, stable flow it has no extremes to clip, and waves are untouched.
//
// A column's lowest point counts as lying on the ground, with θ′ as it is. Free slip conserves that θ, so flow along a
// slope is not clipped either.
import { add, broadcast, clamp, LANES, load, loadAt, madd, max, min, splat, store, sub } from "../../simd";
import { Flow } from "./flow";

@unmanaged
export class ThetaBounds {
  flow!: Flow;
  /** By column: the lowest level of θ, and the Θ that it counts as having. */
  floor!: usize;
  groundTheta!: usize;
  /** Fields for the bounds. */
  lower!: usize;
  upper!: usize;
  /** The θ′ to which absorbing layers relax, or null for zero. */
  target!: usize;
}

function baseTheta(flow: Flow, bounds: ThetaBounds, column: usize, k: i32): v128 {
  const isLowest = f32x4.le(splat(<f32>k), load(bounds.floor + column));
  return v128.bitselect(load(bounds.groundTheta + column), broadcast(flow.baseTheta.faces, k), isLowest);
}

/** out = the θ that is bounded, after a `time` of a `tendency`, which may be null. */
export function carriedTheta(begin: i32, end: i32, bounds: ThetaBounds, time: f32, tendency: usize, out: usize): void {
  const flow = bounds.flow;
  const box = flow.box;
  const theta = flow.state.theta;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k <= box.nz; k++) {
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const forced = tendency ? madd(splat(time), load(tendency + at), load(theta + at)) : load(theta + at);
        store(out + at, add(forced, baseTheta(flow, bounds, box.columnOffset(i, j), k)));
      }
    }
  }
}

/** Holds θ within its bounds. `rhs` changes with it, so that the limiter is no part of the implicit tendency. */
export function boundTheta(begin: i32, end: i32, bounds: ThetaBounds, rhs: usize): void {
  const flow = bounds.flow;
  const box = flow.box;
  const theta = flow.state.theta;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k <= box.nz; k++) {
      const level = splat(<f32>k);
      const spongeYZ = add(broadcast(flow.spongeY.centres, j), broadcast(flow.spongeZ.faces, k));
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const column = box.columnOffset(i, j);
        const inAir = f32x4.ge(level, load(bounds.floor + column));
        const base = baseTheta(flow, bounds, column, k);
        let lower = sub(load(bounds.lower + at), base);
        let upper = sub(load(bounds.upper + at), base);
        // An absorbing layer may take θ′ as far as its target.
        const isAbsorbed = f32x4.gt(add(spongeYZ, loadAt(flow.spongeX.centres, i)), splat(0));
        const target = bounds.target ? load(bounds.target + at) : splat(0);
        lower = v128.bitselect(min(lower, target), lower, isAbsorbed);
        upper = v128.bitselect(max(upper, target), upper, isAbsorbed);
        const value = load(theta + at);
        const change = v128.and(inAir, sub(clamp(value, lower, upper), value));
        store(theta + at, add(value, change));
        store(rhs + at, add(load(rhs + at), change));
      }
    }
  }
}
