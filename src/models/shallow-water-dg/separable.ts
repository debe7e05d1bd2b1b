// The preconditioner: the Helmholtz problem over a flat bed, solved directly. See the kernels of the same name.
import { legendreBasis } from "../../dg/bases.ts";
import { Matrix } from "../../generated/dg.ts";
import * as records from "../../generated/shallow-water-dg.ts";
import type { Address } from "../../runtime/address.ts";
import { BandedSystems } from "../../solvers/banded.ts";
import { symmetricEigen } from "../../solvers/eigen.ts";
import type { Basin, Float64Block } from "./basin.ts";

/** Gives `add` the terms of Gᵀ M G, with G the discrete gradient along one axis. Rows count modes, cell by cell. */
function assemble(basin: Basin, axis: number, add: (row: number, column: number, value: number) => void): void {
  const { x, y, sides } = basin.domain;
  const { surface: modes, velocity } = basin.sizes;
  const line = axis ? y : x;
  const ends = [0, 1].map(legendreBasis(velocity - 1).values);
  for (let cell = 0; cell < line.cells; cell++) {
    for (let k = 0; k < velocity; k++) {
      const terms: [column: number, value: number][] = [];
      for (let l = k - 1; l >= 0; l -= 2) terms.push([cell * modes + l, -2 * ends[1][k] * ends[1][l]]);
      for (const side of [0, 1]) {
        const next = line.wrap(cell + 2 * side - 1);
        const inside = next >= 0;
        const weight =
          (inside ? 0.5 : Number(sides[2 * side + axis].kind !== "level")) * (2 * side - 1) * ends[side][k];
        for (let l = 0; l < modes; l++) {
          terms.push([cell * modes + l, weight * ends[side][l]]);
          if (inside) terms.push([next * modes + l, weight * ends[1 - side][l]]);
        }
      }
      for (const [i, a] of terms) for (const [j, b] of terms) add(i, j, (a * b) / line.width(cell));
    }
  }
}

/** The eigenvectors of M⁻¹ Gᵀ M G along one axis, orthonormal in M. */
function eigenvectors(basin: Basin, axis: number) {
  const line = axis ? basin.domain.y : basin.domain.x;
  const modes = basin.sizes.surface;
  const endValues = new Float64Array(line.cells * modes).map((_, i) => Math.sqrt(line.width(Math.floor(i / modes))));
  const matrix = Array.from(endValues, () => new Float64Array(endValues.length));
  assemble(basin, axis, (i, j, value) => {
    matrix[i][j] += value / (endValues[i] * endValues[j]);
  });
  const { values, vectors } = symmetricEigen(matrix);
  return { values, vectors: vectors.map((vector) => vector.map((value, i) => value / endValues[i])) };
}

export class Separable {
  readonly #basin: Basin;
  readonly #record: Address<"Separable">;
  readonly #banded: BandedSystems;
  readonly #cells: number;
  readonly #pairs: number;
  #alpha = 0;

  constructor(basin: Basin) {
    const { arena } = basin.runtime;
    const { x, y } = basin.domain;
    const modes = basin.sizes.surface;
    const [axis, long, narrow] = y.cells > x.cells ? [1, y, x] : [0, x, y];
    const { cells, periodic } = long;

    const { values, vectors } = eigenvectors(basin, 1 - axis);
    const columns = values.length;
    const pairs = Math.ceil(columns / 2);
    const storePairedRows = (entry: (row: number, column: number) => number) => {
      const paired = new Float64Array(2 * pairs * columns).map((_, n) => {
        const row = 2 * Math.floor(n / (2 * columns)) + (n % 2);
        return row < columns ? entry(row, (n >> 1) % columns) : 0;
      });
      const entries = arena.copy(Float64Array, paired);
      return arena.record(Matrix, { rows: pairs, columns, entries });
    };

    // Taking the cells of a periodic axis from both ends in turn keeps its matrix banded.
    const places = Array.from({ length: cells }, (_, i) => (periodic ? Math.min(2 * i, 2 * (cells - i) - 1) : i));
    const placed = (i: number) => places[Math.floor(i / modes)] * modes + (i % modes);
    const [rows, width] = [cells * modes, (periodic ? 5 : 3) * modes];
    const firstColumns = Array.from({ length: rows }, (_, i) => Math.max(i - width + 1, 0));
    const banded = new BandedSystems(basin.runtime, firstColumns, pairs, 1e-100);
    const [stiffness, mass] = [banded.stiffness.values, banded.mass.values];
    banded.eigenvalues.values.set(values);
    for (let i = 0; i < rows; i++) mass[placed(i)] = long.width(Math.floor(i / modes));
    assemble(basin, axis, (row, column, value) => {
      const [i, j] = [placed(row), placed(column)];
      if (j <= i) stiffness[banded.index(i, j)] += value;
    });

    this.#basin = basin;
    this.#banded = banded;
    this.#cells = cells;
    this.#pairs = pairs;
    this.#record = arena.record(records.Separable, {
      axis,
      cells,
      cellsAcross: narrow.cells,
      modes,
      pairs,
      forward: storePairedRows((row, column) => vectors[row][column]),
      backward: storePairedRows((row, column) => vectors[column][row]),
      places: arena.copy(Int32Array, places),
      banded: banded.record,
      columns: arena.doubles(2 * pairs * rows),
      amplitudes: arena.doubles(2 * pairs * rows),
      work: arena.doubles(6 * pairs * cells),
    });
  }

  /** out = (1 − `alpha` ∇²)⁻¹ `residual`. */
  solve(alpha: number, residual: Float64Block, out: Float64Block): void {
    const { record, runtime } = this.#basin;
    if (alpha !== this.#alpha) this.#banded.factor(alpha, 1);
    this.#alpha = alpha;
    runtime.run.toEigenvectors(this.#cells, record, this.#record, residual);
    runtime.run.solveBands(this.#pairs, this.#record);
    runtime.run.fromEigenvectors(this.#cells, record, this.#record, out);
  }
}
