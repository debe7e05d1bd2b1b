// Elementary functions of four lanes, to the precision of f32.
import { abs, add, div, madd, max, min, mul, splat, sqrt, square, sub } from "../../simd";

const TAN_PI_8: f32 = 0.41421356;

/** t (1 + s/3 + s²/5 + ...): atanh t for s = t², and atan t for s = −t². Good for |t| up to tan(π/8). */
function oddSeries(t: v128, s: v128): v128 {
  let sum = madd(s, splat(1.0 / 15), splat(1.0 / 13));
  sum = madd(s, madd(s, sum, splat(1.0 / 11)), splat(1.0 / 9));
  sum = madd(s, madd(s, sum, splat(1.0 / 7)), splat(1.0 / 5));
  return madd(mul(t, s), madd(s, sum, splat(1.0 / 3)), t);
}

export function smallAtan(t: v128): v128 {
  return oddSeries(t, f32x4.neg(square(t)));
}

export function atan2(y: v128, x: v128): v128 {
  if (i32x4.all_true(f32x4.lt(abs(y), mul(x, splat(TAN_PI_8))))) return smallAtan(div(y, x));
  const low = min(abs(x), abs(y));
  const high = max(abs(x), abs(y));
  const wide = f32x4.gt(low, mul(high, splat(TAN_PI_8)));
  const t = div(sub(low, v128.and(wide, high)), add(high, v128.and(wide, low)));
  let angle = add(smallAtan(t), v128.and(wide, splat(Mathf.PI / 4)));
  angle = v128.bitselect(sub(splat(Mathf.PI / 2), angle), angle, f32x4.gt(abs(y), abs(x)));
  angle = v128.bitselect(sub(splat(Mathf.PI), angle), angle, f32x4.lt(x, splat(0)));
  return v128.xor(angle, v128.and(y, splat(-0.0)));
}

/** tanh(x / 2) from tanh x. */
function halveTanh(t: v128): v128 {
  return div(t, add(splat(1), sqrt(sub(splat(1), square(t)))));
}

/** log(1 + perturbation / base), for a ratio between 1/30 and 30. Precise for any small perturbation. */
export function logRatio(perturbation: v128, base: v128): v128 {
  const t = halveTanh(halveTanh(div(perturbation, madd(base, splat(2), perturbation))));
  return mul(oddSeries(t, square(t)), splat(8));
}
