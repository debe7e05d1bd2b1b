// Gauss rules on reference cells: the interval from 0 to 1, the unit square, and its half below r + s = 1.
import { cos } from "../runtime/math.ts";

export type Shape = "interval" | "triangle" | "square";

/** On an interval, `s` is zero. The weights of a rule sum to 1, so that it gives a mean. */
export interface QuadraturePoint {
  readonly r: number;
  readonly s: number;
  readonly weight: number;
}

/** The roots of the Legendre polynomial, by Newton's method. */
function gaussLegendre(count: number): QuadraturePoint[] {
  return Array.from({ length: count }, (_, i) => {
    let [x, slope] = [-cos((Math.PI * (i + 0.75)) / (count + 0.5)), 1];
    for (let pass = 0; pass < 8; pass++) {
      let [value, lower] = [x, 1];
      for (let n = 2; n <= count; n++) [value, lower] = [((2 * n - 1) * x * value - (n - 1) * lower) / n, value];
      slope = (count * (lower - x * value)) / (1 - x * x);
      x -= value / slope;
    }
    return { r: (1 + x) / 2, s: 0, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}

/** A rule with positive weights that is exact for polynomials up to `degree`. A triangle's is a collapsed square's. */
export function quadrature(shape: Shape, degree: number): QuadraturePoint[] {
  const line = gaussLegendre(Math.ceil((degree + (shape === "triangle" ? 2 : 1)) / 2));
  if (shape === "interval") return line;
  return line.flatMap((a) =>
    line.map((b) =>
      shape === "square"
        ? { r: a.r, s: b.r, weight: a.weight * b.weight }
        : { r: a.r, s: b.r * (1 - a.r), weight: 2 * (1 - a.r) * a.weight * b.weight },
    ),
  );
}
