// Solves (1 + α (Lx + Ly)) z = r, the Helmholtz problem over a flat bed. Eigenvectors across the basin's narrow axis
// leave one banded system along the other for each eigenvalue. The lanes hold two eigenvalues.
import { contract, Matrix } from "../../dg/contract";
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { Basin } from "./basin";
import { add, both, bothAt, madd, mul, numbers, sub, xOf, yOf } from "./pairs";

@unmanaged
export class Separable {
  /** The long axis, and the cells along and across it. */
  axis!: i32;
  cells!: i32;
  cellsAcross!: i32;
  /** Modes of a cell along an axis. */
  modes!: i32;
  /** Pairs of eigenvalues. */
  pairs!: i32;
  eigenvalues!: usize;
  /** From a row of modes, each in both lanes, to pairs of eigenvectors' amplitudes, and back. */
  forward!: Matrix;
  backward!: Matrix;
  /** The place of each cell in the banded systems. */
  places!: usize;
  /** Entries in a row of a band, which ends on the diagonal. */
  width!: i32;
  stiffness!: usize;
  mass!: usize;
  /** L and 1/D of L D Lᵀ, for each pair of eigenvalues. */
  factors!: usize;
  /** A row of pairs for each mode along the basin. */
  amplitudes!: usize;
  /** Three rows for each cell. */
  work!: usize;

  element(cell: i32, across: i32): i32 {
    return this.axis ? cell * this.cellsAcross + across : across * this.cells + cell;
  }

  row(cell: i32, mode: i32): usize {
    return this.amplitudes + vectors((load<i32>(this.places + 4 * <usize>cell) * this.modes + mode) * this.pairs);
  }

  /** The offset of a mode in an element that has `count` along an axis. */
  offset(along: i32, across: i32, count: i32): usize {
    return numbers(this.axis ? along * count + across : across * count + along);
  }

  /** The address at which column 0 of a row of the factors would be. */
  band(pair: i32, row: i32): usize {
    return this.factors + vectors((pair * this.cells * this.modes + row + 1) * this.width - 1 - row);
  }
}

/** A work item is a pair of eigenvalues. */
export function factorBands(begin: i32, end: i32, system: Separable, alpha: f64): void {
  const width = system.width;
  for (let pair = begin; pair < end; pair++) {
    const shift = madd(both(alpha), load(system.eigenvalues + vectors(pair)), both(1));
    for (let i = 0; i < system.cells * system.modes; i++) {
      const first = max(i - width + 1, 0);
      const row = system.band(pair, i);
      const stiffness = system.stiffness + numbers((i + 1) * width - 1 - i);
      for (let j = first; j < i; j++) {
        const above = system.band(pair, j);
        let entry = mul(both(alpha), bothAt(stiffness + numbers(j)));
        for (let k = vectors(first); k < vectors(j); k += VECTOR)
          entry = sub(entry, mul(load(row + k), load(above + k)));
        store(row + vectors(j), entry);
      }
      let pivot = madd(both(alpha), bothAt(stiffness + numbers(i)), mul(shift, bothAt(system.mass + numbers(i))));
      for (let j = first; j < i; j++) {
        const entry = load(row + vectors(j));
        const factor = mul(entry, load(system.band(pair, j) + vectors(j)));
        pivot = sub(pivot, mul(entry, factor));
        store(row + vectors(j), factor);
      }
      store(row + vectors(i), f64x2.div(both(1), pivot));
    }
  }
}

/** A work item is a pair of eigenvalues. */
export function solveBands(begin: i32, end: i32, system: Separable): void {
  const rows = system.cells * system.modes;
  const width = system.width;
  const stride = vectors(system.pairs);
  for (let pair = begin; pair < end; pair++) {
    const x = system.amplitudes + vectors(pair);
    for (let i = 0; i < rows; i++) {
      const row = system.band(pair, i);
      // Adding this keeps a tail that dies away along the basin from becoming denormal.
      let sum = add(load(x + <usize>i * stride), both(1e-100));
      for (let j = max(i - width + 1, 0); j < i; j++)
        sum = sub(sum, mul(load(row + vectors(j)), load(x + <usize>j * stride)));
      store(x + <usize>i * stride, sum);
    }
    for (let i = rows - 1; i >= 0; i--) {
      const column = system.band(pair, i) + vectors(i);
      let sum = mul(load(x + <usize>i * stride), load(column));
      for (let n = min(width, rows - i) - 1; n > 0; n--) {
        sum = sub(sum, mul(load(column + vectors(n * (width - 1))), load(x + <usize>(i + n) * stride)));
      }
      store(x + <usize>i * stride, sum);
    }
  }
}

/** A work item is a cell along the basin. Modes that an element lacks count as zero. */
export function toEigenvectors(begin: i32, end: i32, basin: Basin, system: Separable, surface: usize): void {
  const line = system.work + vectors(3 * begin * system.pairs);
  for (let cell = begin; cell < end; cell++) {
    for (let along = 0; along < system.modes; along++) {
      for (let across = 0, at = line; across < system.cellsAcross; across++) {
        const e = system.element(cell, across);
        const count = basin.flow.surface(e);
        const area = both(1 / (xOf(basin.inverseSize(e)) * yOf(basin.inverseSize(e))));
        for (let k = 0; k < system.modes; k++, at += VECTOR) {
          const present = along < count && k < count;
          store(
            at,
            present ? mul(area, bothAt(basin.numbersOf(surface, e) + system.offset(along, k, count))) : both(0),
          );
        }
      }
      contract<f64>(system.row(cell, along), system.forward, line, 1, 1, false);
    }
  }
}

export function fromEigenvectors(begin: i32, end: i32, basin: Basin, system: Separable, surface: usize): void {
  const line = system.work + vectors(3 * begin * system.pairs);
  const modes = line + vectors(2 * system.pairs);
  for (let cell = begin; cell < end; cell++) {
    for (let along = 0; along < system.modes; along++) {
      const row = system.row(cell, along);
      for (let n = 0; n < 2 * system.pairs; n++) store(line + vectors(n), bothAt(row + numbers(n)));
      contract<f64>(modes, system.backward, line, 1, 1, false);
      for (let across = 0; across < system.cellsAcross; across++) {
        const e = system.element(cell, across);
        const count = basin.flow.surface(e);
        for (let k = 0; k < count && along < count; k++) {
          const mode = load<f64>(modes + numbers(across * system.modes + k));
          store<f64>(basin.numbersOf(surface, e) + system.offset(along, k, count), mode);
        }
      }
    }
  }
}
