// Measures of fields. NaN, which marks points underground, is passed over.
type Values = ArrayLike<number>;

/** `from`, `from + step`, and so on to `to`. */
export const steps = (from: number, to: number, step: number) =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, n) => from + n * step);

export function extremes(values: Values): { min: number; max: number } {
  let [min, max] = [Infinity, -Infinity];
  for (let n = 0; n < values.length; n++) {
    if (values[n] < min) min = values[n];
    if (values[n] > max) max = values[n];
  }
  return { min, max };
}

export function largestMagnitude(values: Values): number {
  const { min, max } = extremes(values);
  return Math.max(Math.abs(min), Math.abs(max));
}

function products(a: Values, b: Values): { aa: number; ab: number; bb: number; gap: number } {
  const sums = { aa: 0, ab: 0, bb: 0, gap: 0 };
  for (let n = 0; n < a.length; n++) {
    if (Number.isNaN(a[n] + b[n])) continue;
    sums.aa += a[n] * a[n];
    sums.ab += a[n] * b[n];
    sums.bb += b[n] * b[n];
    sums.gap += (a[n] - b[n]) ** 2;
  }
  return sums;
}

export function relativeL2(values: Values, reference: Values): number {
  const { gap, bb } = products(values, reference);
  return Math.sqrt(gap / bb);
}

export function correlation(a: Values, b: Values): number {
  const { aa, ab, bb } = products(a, b);
  return ab / Math.sqrt(aa * bb);
}

/** The root mean square of what a fourth difference finds, over that of the field: 1 for a wave two points long. */
export function roughness(values: Values, stride: number, inside: (n: number) => boolean): number {
  let [rough, total] = [0, 0];
  for (let n = 0; n < values.length; n++) {
    if (!inside(n)) continue;
    const at = (m: number) => values[n + m * stride];
    rough += ((at(-2) - 4 * at(-1) + 6 * at(0) - 4 * at(1) + at(2)) / 16) ** 2;
    total += at(0) ** 2;
  }
  return Math.sqrt(rough / total);
}

export function rootMeanSquare(values: Values): number {
  const known = Array.from(values).filter((value) => !Number.isNaN(value));
  return Math.sqrt(products(known, known).aa / known.length);
}

/** The mean order of convergence of errors, each from a run twice as fine as the one before. */
export const orderOf = (errors: readonly number[]) =>
  Math.log2(errors[0] / errors[errors.length - 1]) / (errors.length - 1);

/** The same with no exact solution, from the differences between the fields of successive runs. */
export const selfConvergence = (fields: readonly Values[]) =>
  orderOf(fields.slice(1).map((finer, n) => relativeL2(fields[n], finer)));
