// Linear combinations of any number of vectors, as the stages of Runge-Kutta and multistep methods need them.

export type Term<Vector> = readonly [coefficient: number, vector: Vector];

interface VectorSpace<Vector> {
  /** out = a x + b y + c z. */
  combine(out: Vector, a: number, x: Vector, b: number, y: Vector, c?: number, z?: Vector): void;
}

/** The terms of `scale` Σ coefficients[n] vectors[n]. */
export function terms<Vector>(coefficients: ArrayLike<number>, vectors: readonly Vector[], scale = 1): Term<Vector>[] {
  return Array.from(coefficients, (coefficient, n) => [scale * coefficient, vectors[n]]);
}

/** out = the sum of the terms, of which only the first may hold `out` itself. */
export function linearCombination<Vector>(space: VectorSpace<Vector>, out: Vector, sum: readonly Term<Vector>[]): void {
  // One pass over memory takes three terms, and its result is the first term of the next.
  const [[a, x], [b, y] = [0, x], third, ...rest] = sum;
  space.combine(out, a, x, b, y, third?.[0], third?.[1]);
  if (rest.length > 0) linearCombination(space, out, [[1, out], ...rest]);
}
