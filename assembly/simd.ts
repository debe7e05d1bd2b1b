// Four lanes of f32, or two of f64, named so that a kernel reads like its formula. The build inlines all of it.
import { Real } from "./real";

/** Bytes in one lane, and lanes in one vector. */
export const LANE: usize = sizeof<Real>();
export const LANES: i32 = 16 / <i32>sizeof<Real>();
export const IS_DOUBLE: bool = sizeof<Real>() === 8;

export function get(address: usize): v128 {
  return v128.load(address);
}

export function put(address: usize, value: v128): void {
  v128.store(address, value);
}

/** Has a cache line fetched ahead of its use. WebAssembly has no prefetch, but must keep any load, as that may trap. */
export function touch(address: usize): void {
  load<i32>(address);
}

export function splat(value: Real): v128 {
  return v128.splat<Real>(value);
}

/** Entries of a table from `index` on. */
export function along(table: usize, index: i32): v128 {
  return v128.load(table + <usize>index * LANE);
}

/** Entry `index` of a table, in every lane. */
export function across(table: usize, index: i32): v128 {
  return v128.load_splat<Real>(table + <usize>index * LANE);
}

/** `first`, `first + 1`, ... as floats. */
export function count(first: i32): v128 {
  return add(splat(<Real>first), IS_DOUBLE ? f64x2(0, 1) : f32x4(0, 1, 2, 3));
}

export function add(a: v128, b: v128): v128 {
  return v128.add<Real>(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return v128.sub<Real>(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return v128.mul<Real>(a, b);
}

export function div(a: v128, b: v128): v128 {
  return v128.div<Real>(a, b);
}

/** a b + c, rounded twice: a fused one would give other bits on other processors. */
export function madd(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

/** The sum of the values at `address` plus none, either and both of two offsets. */
export function sumOfFour(address: usize, first: usize, second: usize): v128 {
  return add(add(get(address), get(address + first)), add(get(address + second), get(address + first + second)));
}

export function square(a: v128): v128 {
  return mul(a, a);
}

export function mean(a: v128, b: v128): v128 {
  return mul(add(a, b), splat(0.5));
}

export function lerp(a: v128, b: v128, t: v128): v128 {
  return madd(sub(b, a), t, a);
}

export function abs(a: v128): v128 {
  return v128.abs<Real>(a);
}

/** Like `max`, this is one instruction, and gives `a` where `b` is NaN. */
export function min(a: v128, b: v128): v128 {
  return v128.pmin<Real>(a, b);
}

export function max(a: v128, b: v128): v128 {
  return v128.pmax<Real>(a, b);
}

/** NaN becomes `low`, so that an address made from the result stays in bounds. */
export function clamp(a: v128, low: v128, high: v128): v128 {
  return min(max(low, a), high);
}

/** `value` where `weight` is positive, and zero elsewhere, even if `value` is not finite there. */
export function where(weight: v128, value: v128): v128 {
  return v128.and(v128.lt<Real>(splat(0), weight), value);
}

/** A bit for each lane in which `a` is less than `b`. */
export function lanesBelow(a: v128, b: v128): i32 {
  return IS_DOUBLE ? i64x2.bitmask(f64x2.lt(a, b)) : i32x4.bitmask(f32x4.lt(a, b));
}

/** `value`, by way of `scratch`. V8 keeps what it has loaded in a register, but may rebuild anything else at each use. */
export function pinned(scratch: usize, value: v128): v128 {
  put(scratch, value);
  return get(scratch);
}

/** The least that `flush` keeps. */
export function tiny(): v128 {
  return splat(<Real>(IS_DOUBLE ? 1e-200 : 1e-24));
}

/** `flush` for the tightest loops, which pin its constants: `sign` is −0 and `least` is `tiny()`. */
export function flushWith(a: v128, sign: v128, least: v128): v128 {
  return v128.andnot(a, v128.lt<Real>(v128.andnot(a, sign), least));
}

/** Zeroes what is too small to matter, before it decays into denormals, which many processors handle very slowly. */
export function flush(a: v128): v128 {
  return v128.andnot(a, v128.lt<Real>(abs(a), tiny()));
}

/** The even, or odd, lanes of `a` and then of `b`. */
export function evens(a: v128, b: v128): v128 {
  return IS_DOUBLE ? lowHalves(a, b) : v128.shuffle<f32>(a, b, 0, 2, 4, 6);
}

export function odds(a: v128, b: v128): v128 {
  return IS_DOUBLE ? highHalves(a, b) : v128.shuffle<f32>(a, b, 1, 3, 5, 7);
}

/** The low, or high, half of the lanes of `a` and `b`, taken in turn. */
export function zipLow(a: v128, b: v128): v128 {
  return IS_DOUBLE ? lowHalves(a, b) : v128.shuffle<f32>(a, b, 0, 4, 1, 5);
}

export function zipHigh(a: v128, b: v128): v128 {
  return IS_DOUBLE ? highHalves(a, b) : v128.shuffle<f32>(a, b, 2, 6, 3, 7);
}

/** The last lane of `a`, and then all but the last of `b`: the vector that starts a lane before `b`. */
export function shifted(a: v128, b: v128): v128 {
  return IS_DOUBLE ? v128.shuffle<f64>(a, b, 1, 2) : v128.shuffle<f32>(a, b, 3, 4, 5, 6);
}

/** The low, or high, half of `a` and then of `b`. */
export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** The low, or high, two lanes of f32 as f64. */
export function widenLow(a: v128): v128 {
  return f64x2.promote_low_f32x4(a);
}

export function widenHigh(a: v128): v128 {
  return widenLow(highHalves(a, a));
}

export function sumOfPair(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

export function sumOfLanes(a: v128): f64 {
  return sumOfPair(IS_DOUBLE ? a : f64x2.add(widenLow(a), widenHigh(a)));
}

export function largestLane(a: v128): Real {
  const pairs = max(a, highHalves(a, a));
  return v128.extract_lane<Real>(IS_DOUBLE ? pairs : max(pairs, odds(pairs, pairs)), 0);
}
