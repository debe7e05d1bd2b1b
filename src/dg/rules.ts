// Quadrature on the interval from 0 to 1, of which a tensor-product cell has one along each axis.

import { cos } from "../runtime/math.ts";
import { legendreBasis } from "./bases.ts";
import { quadrature } from "./quadrature.ts";

/** Points in rising order. The weights sum to 1, so that a rule gives a mean. */
export interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/** Exact up to degree 2 `count` − 1. */
export function gaussRule(count: number): Rule {
  const rule = quadrature("interval", 2 * count - 1);
  return { points: Float64Array.from(rule, ({ r }) => r), weights: Float64Array.from(rule, ({ weight }) => weight) };
}

/** Includes both ends, so `count` is at least 2. Exact up to degree 2 `count` − 3. */
export function lobattoRule(count: number): Rule {
  const degree = count - 1;
  const legendre = legendreBasis(degree);
  const points = Float64Array.from({ length: count }, (_, i) => {
    if (i === 0 || i === degree) return i / degree;
    // Newton's method on r (1 − r) φ′, whose derivative is −degree (degree + 1) φ by Legendre's equation.
    let r = (1 - cos((Math.PI * i) / degree)) / 2;
    for (let pass = 0; pass < 8; pass++) {
      r += (r * (1 - r) * legendre.slopes(r)[degree]) / (degree * count * legendre.values(r)[degree]);
    }
    return r;
  });
  const weights = points.map((r) => {
    const value = legendre.values(r)[degree];
    return (2 * degree + 1) / (degree * count * value * value);
  });
  return { points, weights };
}
