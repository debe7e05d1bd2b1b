// Solves (1 + α (Lx + Ly)) z = r, the Helmholtz problem over a flat bed, by separation of variables. Eigenvectors across
// the basin's narrow axis leave one banded system along the other for each eigenvalue. The lanes hold two eigenvalues.
import { contract, Matrix } from "../../dg/contract";
import { BandedSystems, solveBanded } from "../../linear/banded";
import { broadcast, load, mul, numbers, splat, store, VECTOR, vectors } from "../../simd";
import { Basin } from "./basin";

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
  /** From a row of modes, each in both lanes, to pairs of eigenvectors' amplitudes, and back. */
  forward!: Matrix;
  backward!: Matrix;
  /** The place of each cell in the banded systems. */
  places!: usize;
  banded!: BandedSystems;
  /** For each pair of eigenvalues, its right-hand side in consecutive vectors. */
  columns!: usize;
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
}

/** A work item is a pair of eigenvalues. */
export function solveBands(begin: i32, end: i32, system: Separable): void {
  const rows = system.banded.rows;
  const stride = system.pairs;
  for (let pair = begin; pair < end; pair++) {
    const amplitudes = system.amplitudes + vectors(pair);
    const column = system.columns + vectors(pair * rows);
    for (let i = 0; i < rows; i++) store(column + vectors(i), load(amplitudes + vectors(i * stride)));
    solveBanded(system.banded, pair, column);
    for (let i = 0; i < rows; i++) store(amplitudes + vectors(i * stride), load(column + vectors(i)));
  }
}

/** A work item is a cell along the basin. Modes that an element lacks count as zero. */
export function toEigenvectors(begin: i32, end: i32, basin: Basin, system: Separable, surface: usize): void {
  const line = system.work + vectors(3 * begin * system.pairs);
  for (let cell = begin; cell < end; cell++) {
    for (let along = 0; along < system.modes; along++) {
      for (let across = 0, at = line; across < system.cellsAcross; across++) {
        const e = system.element(cell, across);
        const count = basin.flow.surfaceSize(e);
        const area = splat(1 / basin.inverseArea(e));
        for (let k = 0; k < system.modes; k++, at += VECTOR) {
          const present = along < count && k < count;
          const mode = basin.scalarsOf(surface, e) + system.offset(along, k, count);
          store(at, present ? mul(area, broadcast(mode)) : splat(0));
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
      for (let n = 0; n < 2 * system.pairs; n++) store(line + vectors(n), broadcast(row, n));
      contract<f64>(modes, system.backward, line, 1, 1, false);
      for (let across = 0; across < system.cellsAcross; across++) {
        const e = system.element(cell, across);
        const count = basin.flow.surfaceSize(e);
        for (let k = 0; k < count && along < count; k++) {
          const mode = load<f64>(modes + numbers(across * system.modes + k));
          store<f64>(basin.scalarsOf(surface, e) + system.offset(along, k, count), mode);
        }
      }
    }
  }
}
