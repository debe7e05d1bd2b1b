// Points and vectors of the plane, with a coordinate in each lane.
import { mul, splat } from "../../simd";

export function first(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

export function second(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

export function scaled(a: v128, factor: f64): v128 {
  return mul(a, splat(factor));
}

export function cross(a: v128, b: v128): f64 {
  return first(a) * second(b) - second(a) * first(b);
}
