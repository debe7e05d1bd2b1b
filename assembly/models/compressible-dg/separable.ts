// Solves the equation for φ over level ground. Eigenvectors along x leave one banded system along z for each. They are
// a wave across the elements times a shape within them, so they are applied in those two steps. Lanes hold two waves.
import { contract, Matrix } from "../../dg/contract";
import { add, both, bothAt, div, madd, mul, numbers, sub } from "../../dg/doubles";
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { read, Slice, write } from "./slice";

@unmanaged
export class Separable {
  /** Batches along x. */
  columns!: i32;
  /** Levels of nodes, and that rounded up to a multiple of 4. */
  levels!: i32;
  rows!: i32;
  /** Pairs of waves, the shapes of each, and how many of those are even about an element's middle. */
  pairs!: i32;
  shapes!: i32;
  evenShapes!: i32;
  /** The sparse matrices that make up a transform along x. */
  stages!: i32;
  /** For each pair: the addresses of two matrices, from shapes to eigenvectors and back. */
  blocks!: usize;
  eigenvalues!: usize;
  /** For each level: what a residual is weighed by, and what an eigenvalue multiplies. */
  weights!: usize;
  spread!: usize;
  /** The lower triangle of the matrix along z, with each row from its first entry. `starts` has where each begins. */
  entries!: usize;
  starts!: usize;
  /** L and 1/D of L D Lᵀ, for each eigenvalue. */
  factors!: usize;

  start(row: i32): i32 {
    return load<i32>(this.starts + 4 * <usize>row);
  }

  first(row: i32): i32 {
    return row + 1 - (this.start(row + 1) - this.start(row));
  }

  factorsOf(mode: i32): usize {
    return this.factors + vectors(mode) * <usize>this.start(this.levels);
  }

  /** The offset at which column 0 of a row of the factors would be. */
  origin(row: i32): usize {
    return vectors(this.start(row + 1) - 1 - row);
  }
}

/** Between a field and its even and odd parts in each element, which lie by column, then shape, then level. */
export function fold(
  begin: i32,
  end: i32,
  slice: Slice,
  system: Separable,
  parts: usize,
  field: usize,
  back: bool,
): void {
  const n = slice.side;
  const rows = system.rows;
  for (let batch = slice.first(begin); batch < slice.first(end); batch++) {
    for (let j = 0; j < n; j++) {
      const level = (batch / system.columns) * n + j;
      const line = slice.of(field, 1, batch) + vectors(j * n);
      const part = parts + vectors((batch % system.columns) * n * rows + level);
      const weight = bothAt(system.weights + numbers(level));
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

/** A work item is a pair of eigenvalues. */
export function factorWaves(begin: i32, end: i32, system: Separable): void {
  for (let mode = begin; mode < end; mode++) {
    const factors = system.factorsOf(mode);
    for (let i = 0; i < system.levels; i++) {
      const first = system.first(i);
      const row = factors + system.origin(i);
      const given = system.entries + numbers(system.start(i) - first);
      for (let j = first; j < i; j++) {
        const above = factors + system.origin(j);
        let entry = bothAt(given + numbers(j));
        for (let k = max(first, system.first(j)); k < j; k++) entry = sub(entry, mul(read(row, k), read(above, k)));
        write(row, j, entry);
      }
      let pivot = madd(read(system.eigenvalues, mode), bothAt(system.spread + numbers(i)), bothAt(given + numbers(i)));
      for (let j = first; j < i; j++) {
        const factor = mul(read(row, j), read(factors + system.origin(j), j));
        pivot = sub(pivot, mul(read(row, j), factor));
        write(row, j, factor);
      }
      write(row, i, div(both(1), pivot));
    }
  }
}

function substitute(system: Separable, x: usize, factors: usize): void {
  const levels = system.levels;
  let entry = factors;
  for (let i = 0; i < levels; i++, entry += VECTOR) {
    // Adding this keeps a tail that dies away along the column from becoming denormal.
    let sum = add(read(x, i), both(1e-200));
    const own = x + vectors(i);
    for (let at = x + vectors(system.first(i)); at < own; at += VECTOR, entry += VECTOR)
      sum = sub(sum, mul(load(entry), load(at)));
    store(own, sum);
  }
  for (let i = 0; i < levels; i++) write(x, i, mul(read(x, i), read(factors, system.start(i + 1) - 1)));
  for (let i = levels - 1; i > 0; i--) {
    const value = read(x, i);
    const first = x + vectors(system.first(i));
    entry -= 2 * VECTOR;
    for (let at = x + vectors(i - 1); at >= first; at -= VECTOR, entry -= VECTOR)
      store(at, sub(load(at), mul(load(entry), value)));
    entry += VECTOR;
  }
}

/** In place, with `work` as long as `waves`. A work item is a pair of waves. */
export function solveWaves(begin: i32, end: i32, system: Separable, waves: usize, work: usize): void {
  const rows = system.rows;
  const shapes = system.shapes;
  for (let pair = begin; pair < end; pair++) {
    const own = vectors(pair * shapes * rows);
    const blocks = system.blocks + 8 * <usize>pair;
    contract<f64>(work + own, changetype<Matrix>(load<usize>(blocks)), waves + own, rows, 1, false);
    for (let k = 0; k < shapes; k++)
      substitute(system, work + own + vectors(k * rows), system.factorsOf(pair * shapes + k));
    contract<f64>(waves + own, changetype<Matrix>(load<usize>(blocks + 4)), work + own, rows, 1, false);
  }
}
