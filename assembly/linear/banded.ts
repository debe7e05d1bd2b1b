// Symmetric banded systems (shift M + scale (K + λ M)) x = b that differ only in λ, with M diagonal. Separation of
// variables leaves one for each eigenvalue λ. They are solved by L D Lᵀ, with two eigenvalues in the lanes of f64.
import { add, broadcast, div, load, madd, mul, numbers, splat, store, sub, VECTOR, vectors } from "../simd";

/** A matrix is stored in skyline form: the lower triangle, with each row from its first entry to the diagonal. */
@unmanaged
export class BandedSystems {
  rows!: i32;
  /** Where each row starts, and where the last one ends. */
  starts!: usize;
  /** K, the diagonal of M, and a vector for each pair of eigenvalues. */
  stiffness!: usize;
  mass!: usize;
  eigenvalues!: usize;
  /** L, with 1/D on its diagonal, for each pair. */
  factors!: usize;
  /** Added to b, so that a solution that decays along the axis does not become denormal. */
  denormalGuard!: f64;

  start(row: i32): i32 {
    return load<i32>(this.starts + 4 * <usize>row);
  }

  firstColumn(row: i32): i32 {
    return row + 1 - (this.start(row + 1) - this.start(row));
  }

  /** The index at which column 0 of a row would be. */
  origin(row: i32): i32 {
    return this.start(row + 1) - 1 - row;
  }

  factorsOf(pair: i32): usize {
    return this.factors + vectors(pair) * <usize>this.start(this.rows);
  }
}

/** A work item is a pair of eigenvalues. */
export function factorBanded(begin: i32, end: i32, systems: BandedSystems, scale: f64, shift: f64): void {
  for (let pair = begin; pair < end; pair++) {
    const factors = systems.factorsOf(pair);
    const massWeight = madd<f64>(splat<f64>(scale), load(systems.eigenvalues + vectors(pair)), splat<f64>(shift));
    for (let i = 0; i < systems.rows; i++) {
      const first = systems.firstColumn(i);
      const row = factors + vectors(systems.origin(i));
      const stiffness = systems.stiffness + numbers<f64>(systems.origin(i));
      for (let j = first; j < i; j++) {
        const above = factors + vectors(systems.origin(j));
        let entry = mul<f64>(splat<f64>(scale), broadcast<f64>(stiffness, j));
        for (let k = vectors(max(first, systems.firstColumn(j))); k < vectors(j); k += VECTOR)
          entry = sub<f64>(entry, mul<f64>(load(row + k), load(above + k)));
        store(row + vectors(j), entry);
      }
      let pivot = madd<f64>(
        splat<f64>(scale),
        broadcast<f64>(stiffness, i),
        mul<f64>(massWeight, broadcast<f64>(systems.mass, i)),
      );
      for (let j = first; j < i; j++) {
        const entry = load(row + vectors(j));
        const factor = mul<f64>(entry, load(factors + vectors(systems.origin(j) + j)));
        pivot = sub<f64>(pivot, mul<f64>(entry, factor));
        store(row + vectors(j), factor);
      }
      store(row + vectors(i), div<f64>(splat<f64>(1), pivot));
    }
  }
}

/** Replaces b by x, for one pair of eigenvalues. Each substitution runs once through the factors, in order. */
export function solveBanded(systems: BandedSystems, pair: i32, x: usize): void {
  const rows = systems.rows;
  const factors = systems.factorsOf(pair);
  const guard = splat<f64>(systems.denormalGuard);
  let entry = factors;
  for (let i = 0; i < rows; i++, entry += VECTOR) {
    const own = x + vectors(i);
    let sum = add<f64>(load(own), guard);
    for (let at = x + vectors(systems.firstColumn(i)); at < own; at += VECTOR, entry += VECTOR)
      sum = sub<f64>(sum, mul<f64>(load(entry), load(at)));
    store(own, sum);
  }
  for (let i = 0; i < rows; i++)
    store(x + vectors(i), mul<f64>(load(x + vectors(i)), load(factors + vectors(systems.start(i + 1) - 1))));
  for (let i = rows - 1; i > 0; i--) {
    const value = load(x + vectors(i));
    const first = x + vectors(systems.firstColumn(i));
    entry -= 2 * VECTOR;
    for (let at = x + vectors(i - 1); at >= first; at -= VECTOR, entry -= VECTOR)
      store(at, sub<f64>(load(at), mul<f64>(load(entry), value)));
    entry += VECTOR;
  }
}
