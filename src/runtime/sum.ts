/** Neumaier's compensated sum, for budgets whose drift is smaller than the rounding of a plain one. */
export function compensatedSum(terms: Float64Array): number {
  let [sum, compensation] = [0, 0];
  for (const term of terms) {
    const next = sum + term;
    compensation += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
    sum = next;
  }
  return sum + compensation;
}
