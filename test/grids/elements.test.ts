import { describe, expect, test } from "vitest";
import { Basis, interpolation, projection, sideQuadrature } from "../../src/dg/modal.ts";
import { quadrature } from "../../src/dg/quadrature.ts";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const meanOf = (rule, of) => rule.reduce((sum, { r, s, weight }) => sum + weight * of(r, s), 0);
/** Of rᵃ sᵇ. */
const MEANS = {
  interval: (a, b) => (b > 0 ? 0 : 1 / (a + 1)),
  square: (a, b) => 1 / ((a + 1) * (b + 1)),
  triangle: (a, b) => (2 * factorial(a) * factorial(b)) / factorial(a + b + 2),
};

describe.each(Object.keys(MEANS))("%s", (shape) => {
  test("rules are exact up to their degree", () => {
    for (let degree = 0; degree <= 12; degree++) {
      for (let a = 0; a <= degree; a++) {
        const mean = meanOf(quadrature(shape, degree), (r, s) => r ** a * s ** (degree - a));
        expect(mean).toBeCloseTo(MEANS[shape](a, degree - a), 14);
      }
    }
  });

  test("the basis is orthonormal, and its derivatives match differences", () => {
    const basis = new Basis(shape, 4);
    for (let i = 0; i < basis.size; i++) {
      for (let j = 0; j <= i; j++) {
        const mean = meanOf(quadrature(shape, 11), (r, s) => basis.at(r, s)[i] * basis.at(r, s)[j]);
        expect(mean).toBeCloseTo(Number(i === j), 13);
      }
      const [r, s, h] = [0.2, 0.6, 1e-6];
      expect(basis.at(r, s, "r")[i]).toBeCloseTo((basis.at(r + h, s)[i] - basis.at(r - h, s)[i]) / (2 * h), 6);
      expect(basis.at(r, s, "s")[i]).toBeCloseTo((basis.at(r, s + h)[i] - basis.at(r, s - h)[i]) / (2 * h), 6);
    }
  });
});

test.each(["interval", "triangle"])("both fits reproduce a cubic on the %s", (shape) => {
  const basis = new Basis(shape, 3);
  const cubic = (r, s) => (1 + r - 2 * s) ** 3 + r * s;
  const at = [0.3, shape === "interval" ? 0 : 0.55];
  for (const { points, weights } of [projection(basis, 3), interpolation(basis)]) {
    const coefficients = weights.map((row) => points.reduce((sum, { r, s }, q) => sum + row[q] * cubic(r, s), 0));
    expect(basis.at(...at).reduce((sum, value, i) => sum + value * coefficients[i], 0)).toBeCloseTo(cubic(...at), 12);
  }
});

test("a triangle's sides run anticlockwise from the corner of their number", () => {
  const starts = [0, 1, 2].map((side) => sideQuadrature("triangle", side, 20)[0]);
  expect(starts.map(({ r, s }) => [Math.round(r), Math.round(s)].join())).toEqual(["0,0", "1,0", "0,1"]);
});
