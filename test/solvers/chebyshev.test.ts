import fc from "fast-check";
import { expect, test } from "vitest";
import { chebyshevDampings, chebyshevIteration, chebyshevWeights } from "../../src/solvers/chebyshev.ts";

test("both forms leave the error that the Chebyshev polynomial predicts", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(between(0.1, 0.95), between(-1, 1), (radius, position) => {
    // The scalar system λ x = 1, with λ within `radius` of 1.
    const eigenvalue = 1 - radius * position;
    const weights = chebyshevWeights(radius, 0.01, 200);
    const degree = weights.length + 1;
    const exact = Math.cos(degree * Math.acos(position)) / Math.cosh(degree * Math.acosh(1 / radius));
    const [recurred, multiplied] = [[Number.NaN], [0]];
    const threeTerm = (next, weight, [x], [previous] = [0]) => {
      next[0] = previous + weight * (x + 1 - eigenvalue * x - previous);
    };
    const richardson = (next, damping, [x]) => {
      next[0] = x + damping * (1 - eigenvalue * x);
    };
    chebyshevIteration(threeTerm, weights, { first: [1], out: recurred, spare: [Number.NaN] });
    chebyshevIteration(richardson, chebyshevDampings(1 - radius, 1 + radius, degree), { first: [0], out: multiplied });
    for (const [x] of [recurred, multiplied]) expect(1 - eigenvalue * x).toBeCloseTo(exact, 8);
    expect(Math.abs(exact)).toBeLessThanOrEqual(0.01 + 1e-12);
  });
  fc.assert(property, { seed: 1 });
});
