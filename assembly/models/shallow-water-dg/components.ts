// Horizontal vectors, with the x and y components in the two lanes of f64.
import { firstLane, mul, secondLane } from "../../simd";

export function maxNorm(a: v128): f64 {
  return max(abs(firstLane(a)), abs(secondLane(a)));
}

/** (v, −u), which f multiplies in the Coriolis force. */
export function perpendicular(a: v128): v128 {
  return mul(v128.shuffle<f64>(a, a, 1, 0), f64x2(1, -1));
}
