// Coarsening by smoothed aggregation (Vaněk, Mandel and Brezina 1996), for matrices like the Laplacian's.
import { assemble, diagonalOf, rowsOf, type Sparse, sumRows } from "./sparse.ts";

/** A coupling is strong if it is this part of the row's most negative entry. Stretched bilinear cells give 1/4 across. */
const STRENGTH_THRESHOLD = 0.3;

/** The matrix with its weak couplings moved to the diagonal. */
function strongPart(a: Sparse): Sparse {
  return assemble(rowsOf(a), a.columns, (row, add) => {
    let strongest = 0;
    for (let n = a.starts[row]; n < a.starts[row + 1]; n++) strongest = Math.min(strongest, a.values[n]);
    for (let n = a.starts[row]; n < a.starts[row + 1]; n++) {
      add(a.values[n] < STRENGTH_THRESHOLD * strongest ? a.indices[n] : row, a.values[n]);
    }
  });
}

/** Each node whose neighbours are all free gathers them. The rest join a neighbour. */
function aggregate({ starts, indices, columns }: Sparse): { aggregates: Int32Array; count: number } {
  const seeded = new Int32Array(columns).fill(-1);
  const around = (node: number) => indices.subarray(starts[node], starts[node + 1]);
  let count = 0;
  for (let node = 0; node < columns; node++) {
    if (around(node).some((other) => seeded[other] >= 0)) continue;
    for (const other of around(node)) seeded[other] = count;
    count++;
  }
  const aggregates = seeded.map((own, node) =>
    own >= 0 ? own : seeded[around(node).find((n) => seeded[n] >= 0) ?? node],
  );
  return { aggregates, count };
}

/** The prolongation from the next level. It keeps constants wherever they are in the matrix's null space. */
export function smoothedAggregation(a: Sparse): Sparse {
  const strong = strongPart(a);
  const { aggregates, count } = aggregate(strong);
  const diagonal = diagonalOf(a);
  const sizes = sumRows(strong, Math.abs);
  return assemble(aggregates.length, count, (row, add) => {
    // Jacobi's method, damped by 4/3 over an estimate of its largest eigenvalue.
    const damping = diagonal[row] > 0 ? 4 / 3 / Math.max(0.8 * sizes[row], diagonal[row]) : 0;
    add(aggregates[row], 1);
    for (let n = strong.starts[row]; n < strong.starts[row + 1]; n++) {
      add(aggregates[strong.indices[n]], -damping * strong.values[n]);
    }
  });
}
