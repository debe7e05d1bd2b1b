// The levels below the discontinuous one: continuous linear elements, their aggregates, and a direct solve.
import { evenNodes, Interpolator } from "../../dg/interpolator.ts";
import { continuousCorners } from "../../grids/forest/vertices.ts";
import { smoothedAggregation } from "../../solvers/aggregation.ts";
import { FlatVectors } from "../../solvers/flat.ts";
import type { Level } from "../../solvers/multigrid.ts";
import {
  assemble,
  diagonalOf,
  inverse,
  product,
  rowsOf,
  type Sparse,
  sumRows,
  transposed,
} from "../../solvers/sparse.ts";
import { SparseMatrix } from "../../solvers/sparse-matrix.ts";
import { SmoothedLevel } from "./smoother.ts";
import { type Kernels, LANES, type Singles, type Space } from "./space.ts";

/** A level with no more unknowns than this is solved by its inverse. */
const MAX_DIRECT_SIZE = 100;

/** Makes the matrix of a level its stiffness plus `shift` times its lumped mass. */
type SetShift = (shift: number) => void;

/** The stiffness of continuous linear elements, and the prolongation from them. They have no jumps to penalise. */
function linearElements(
  space: Space,
  isDirichlet: (halfFace: number) => boolean,
): { matrix: Sparse; prolongation: Sparse } {
  const { forest, nodes, terms, stiffness } = space;
  const { dimension, cells } = forest;
  const count = 1 << dimension;
  const { vertices, corners } = continuousCorners(forest, isDirichlet);
  const basis = new Interpolator(evenNodes(1), dimension);
  const values = nodes.map((node) => basis.moveTo(node).weights.slice());
  const slopes = nodes.map((node) => node.map((_, axis) => basis.moveTo(node).weigh(axis).weights.slice()));
  const spread = (corner: number, factor: number, add: (vertex: number, value: number) => void) => {
    const blend = corners[corner];
    for (let n = 0; n < blend.length; n++) add(blend[n][0], factor * blend[n][1]);
  };

  const sums = new Float64Array(count);
  const inCells = assemble(corners.length, vertices, (row, add) => {
    const cell = row >> dimension;
    sums.fill(0);
    for (let entry = 0; entry < dimension * terms; entry++) {
      const a = Math.floor(entry / terms);
      const start = space.start(cell, entry, dimension * terms);
      for (let node = 0; node < nodes.length; node++) {
        const flux = stiffness[start + LANES * node] * slopes[node][a][row % count];
        const others = slopes[node][terms > 1 ? entry % terms : a];
        for (let k = 0; k < count; k++) sums[k] += flux * others[k];
      }
    }
    for (let k = 0; k < count; k++) spread(cell * count + k, sums[k], add);
  });
  const toCorners = assemble(corners.length, vertices, (row, add) => spread(row, 1, add));
  const prolongation = assemble(space.length, vertices, (row, add) => {
    const cell = LANES * Math.floor(row / (LANES * nodes.length)) + (row & 3);
    for (let k = 0; k < count && cell < cells; k++) spread(cell * count + k, values[(row >> 2) % nodes.length][k], add);
  });
  return { matrix: product(transposed(toCorners), inCells), prolongation };
}

function shifted(matrix: Sparse, mass: Float64Array, shift: number): Sparse {
  return assemble(mass.length, mass.length, (row, add) => {
    for (let n = matrix.starts[row]; n < matrix.starts[row + 1]; n++) add(matrix.indices[n], matrix.values[n]);
    add(row, shift * mass[row]);
  });
}

/** A singular matrix is regularised on the constants, in which no residual has a part. */
function inverted(matrix: Sparse, isSingular: boolean): Sparse {
  const size = rowsOf(matrix);
  const diagonal = diagonalOf(matrix);
  const constant = isSingular ? diagonal.reduce((sum, value) => sum + value) / (size * size) : 0;
  const dense = Array.from(diagonal, (own, row) => {
    const entries = new Float64Array(size).fill(constant);
    for (let n = matrix.starts[row]; n < matrix.starts[row + 1]; n++) entries[matrix.indices[n]] += matrix.values[n];
    // For a mesh in several pieces, each with constants of its own.
    entries[row] += 1e-7 * own;
    return entries;
  });
  const rows = inverse(dense);
  return assemble(size, size, (row, add) => {
    for (const [column, value] of rows[row].entries()) add(column, value);
  });
}

function directLevel(
  runtime: Kernels,
  matrix: Sparse,
  mass: Float64Array,
  isSingular: boolean,
): [Level<Singles>, SetShift] {
  const solver = new SparseMatrix<Float32Array>(runtime, Float32Array, inverted(matrix, isSingular));
  const level = { smooth: (r: Singles, x: Singles) => solver.multiply(r, x), residual() {}, improve() {} };
  return [level, (shift) => solver.set(inverted(shifted(matrix, mass, shift), isSingular))];
}

function sparseLevel(runtime: Kernels, matrix: Sparse, mass: Float64Array): [SmoothedLevel, SetShift] {
  const stiffness = new SparseMatrix<Float32Array>(runtime, Float32Array, matrix);
  const level = new SmoothedLevel(runtime, mass.length, (x, out) => stiffness.multiply(x, out));
  const take = (entries: Sparse) => {
    stiffness.set(entries);
    level.inverseDiagonal.values.set(diagonalOf(entries).map((value) => (value > 0 ? 1 / value : 0)));
  };
  take(matrix);
  level.estimateSpectrum(3, 12);
  return [level, (shift) => take(shifted(matrix, mass, shift))];
}

/** Attaches the coarser levels to the finest. */
export function addCoarseLevels(
  finest: SmoothedLevel,
  space: Space,
  isDirichlet: (halfFace: number) => boolean,
  isSingular: boolean,
): SetShift {
  const { runtime } = space;
  const shiftSetters: SetShift[] = [];
  let { matrix, prolongation } = linearElements(space, isDirichlet);
  let [above, aboveMass] = [finest, space.mass];
  while (rowsOf(matrix) > 1) {
    const [size, restriction] = [rowsOf(matrix), transposed(prolongation)];
    const mass = sumRows(restriction, (value, column) => value * aboveMass[column]);
    const [level, setShift] =
      size > MAX_DIRECT_SIZE ? sparseLevel(runtime, matrix, mass) : directLevel(runtime, matrix, mass, isSingular);
    const [up, down] = [prolongation, restriction].map(
      (entries) => new SparseMatrix<Float32Array>(runtime, Float32Array, entries),
    );
    const [b, x, spare] = Array.from({ length: 3 }, new FlatVectors<Float32Array>(runtime, Float32Array, size).create);
    above.coarser = {
      level,
      b,
      x,
      spare,
      restrict: (r) => down.multiply(r, b),
      prolong: (fine) => up.multiply(x, fine, true),
    };
    shiftSetters.push(setShift);
    if (!(level instanceof SmoothedLevel)) break;
    prolongation = smoothedAggregation(matrix);
    if (prolongation.columns > 0.8 * size) break;
    matrix = product(transposed(prolongation), product(matrix, prolongation));
    [above, aboveMass] = [level, mass];
  }
  return (shift) => {
    for (const setShift of shiftSetters) setShift(shift);
  };
}
