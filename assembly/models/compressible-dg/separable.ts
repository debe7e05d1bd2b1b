// Solves the equation for φ over level ground. Eigenvectors along x leave one banded system along z for each. They are
// a wave across the elements times a shape within them, so they are applied in those two steps. Lanes hold two waves.
import { contract, Matrix } from "../../dg/contract";
import { BandedSystems, solveBanded } from "../../linear/banded";
import { add, broadcast, load, mul, sub, vectors } from "../../simd";
import { read, write } from "./layout";
import { Mesh } from "./mesh";

@unmanaged
export class Separable {
  mesh!: Mesh;
  /** Batches along x. */
  columns!: i32;
  /** Levels of nodes, rounded up to a multiple of 4. */
  rows!: i32;
  /** Pairs of waves, the shapes of each, and how many of those are even about an element's middle. */
  pairs!: i32;
  shapes!: i32;
  evenShapes!: i32;
  /** The sparse matrices that make up a transform along x. */
  stages!: i32;
  /** For each pair: the addresses of two matrices, from shapes to eigenvectors and back. */
  blocks!: usize;
  /** For each level, what a residual is weighted by. */
  weights!: usize;
  banded!: BandedSystems;
}

/** Between a field and its even and odd parts in each element, which lie by column, then shape, then level. */
export function splitParity(begin: i32, end: i32, system: Separable, parts: usize, field: usize, back: bool): void {
  const mesh = system.mesh;
  const n = mesh.nodes1d;
  const rows = system.rows;
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    for (let j = 0; j < n; j++) {
      const level = (batch / system.columns) * n + j;
      const line = mesh.of(field, 1, batch) + vectors(j * n);
      const part = parts + vectors((batch % system.columns) * n * rows + level);
      const weight = broadcast(system.weights, level);
      for (let i = 0, k = n - 1; i < k; i++, k--) {
        if (back) {
          write(line, i, sub(read(part, i * rows), read(part, k * rows)));
          write(line, k, add(read(part, i * rows), read(part, k * rows)));
        } else {
          write(part, i * rows, mul(weight, add(read(line, k), read(line, i))));
          write(part, k * rows, mul(weight, sub(read(line, k), read(line, i))));
        }
      }
      const middle = n >> 1;
      if (n & 1 && back) write(line, middle, read(part, middle * rows));
      else if (n & 1) write(part, middle * rows, mul(weight, read(line, middle)));
    }
  }
}

/** In place, with `work` as long as `amplitudes`. A work item is a pair of waves. */
export function solveModes(begin: i32, end: i32, system: Separable, amplitudes: usize, work: usize): void {
  const rows = system.rows;
  const shapes = system.shapes;
  for (let pair = begin; pair < end; pair++) {
    const own = vectors(pair * shapes * rows);
    const blocks = system.blocks + 8 * <usize>pair;
    contract<f64>(work + own, changetype<Matrix>(load<usize>(blocks)), amplitudes + own, rows, 1, false);
    for (let k = 0; k < shapes; k++) solveBanded(system.banded, pair * shapes + k, work + own + vectors(k * rows));
    contract<f64>(amplitudes + own, changetype<Matrix>(load<usize>(blocks + 4)), work + own, rows, 1, false);
  }
}
