// Chebyshev iteration on a Jacobi-preconditioned system, D⁻¹A x = D⁻¹b. It needs no inner products.
// The polynomial has two forms, equal but for rounding. The product of its factors updates x in place, and suits the
// few sweeps of a smoother. The three-term recurrence needs a second vector, and is stable at any degree.
import { cos } from "../runtime/math.ts";

/**
 * The product form, for eigenvalues of D⁻¹A from `lower` to `upper`: the reciprocals ω of the polynomial's roots.
 * A sweep is next = current + ω D⁻¹(b − A current).
 */
export function chebyshevDampings(lower: number, upper: number, degree: number): number[] {
  const root = (k: number) => (upper + lower) / 2 + ((upper - lower) / 2) * cos((Math.PI * (k + 0.5)) / degree);
  return Array.from({ length: degree }, (_, k) => 1 / root(k));
}

/**
 * The three-term form, for a Jacobi iteration of spectral radius `radius`: the weights ω of the sweeps that follow
 * x = D⁻¹b, enough to multiply any error by `reduction` or less.
 * A sweep is next = previous + ω (current + D⁻¹(b − A current) − previous).
 */
export function chebyshevWeights(radius: number, reduction: number, maxSweeps: number): number[] {
  const weights: number[] = [];
  let [weight, error] = [2, radius];
  do {
    weight = 1 / (1 - (radius * radius * weight) / 4);
    error *= (radius * weight) / 2;
    weights.push(weight);
  } while (error > reduction && weights.length < maxSweeps);
  return weights;
}

/** One sweep of either form. `previous` is absent where it is zero, and may be the same vector as `next`. */
export type Sweep<Vector> = (next: Vector, coefficient: number, current: Vector, previous?: Vector) => void;

/**
 * Takes a sweep for each coefficient, from the iterate `first`. The iterates alternate between `out` and `spare` so
 * that the last is in `out`. Without a `spare`, all are in `out`.
 */
export function chebyshevIteration<Vector>(
  sweep: Sweep<Vector>,
  coefficients: readonly number[],
  { first, out, spare = out }: { first: Vector; out: Vector; spare?: Vector },
): void {
  let previous: Vector | undefined;
  let current = first;
  coefficients.forEach((coefficient, n) => {
    const next = (coefficients.length - n) % 2 === 1 ? out : spare;
    sweep(next, coefficient, current, previous);
    [previous, current] = [current, next];
  });
}
