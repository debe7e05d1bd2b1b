// The flow without divergence that is nearest to a given wind: a Poisson problem for the stream function at the nodes.

import type { Input } from "../../environment/fields.ts";
import { NumericalError } from "../../errors.ts";
import { centroids } from "../../grids/triangles/index.ts";
import { conjugateGradient, type System } from "../../solvers/conjugate-gradient.ts";
import type { Points } from "../model.ts";
import type { Cells, Values } from "./cells.ts";
import type { Ties } from "./ties.ts";

/** Rows in a work item, as in the kernels. */
const ITEM = 1024;
const TOLERANCE = 1e-10;

export class Solenoid {
  readonly #cells: Cells;
  readonly #ties: Ties;
  readonly #centres: Points;
  readonly #gradients: Float64Array;
  /** The unknowns are scaled by these, so that the matrix has a unit diagonal. */
  readonly #scales: Float64Array;
  readonly #system: System<Values>;
  readonly #vectors: Values[];

  /** `gradients` holds those of each cell's barycentric coordinates. */
  constructor(cells: Cells, ties: Ties, gradients: Float64Array) {
    const { domain, runtime } = cells;
    const { count, corners, volumes } = domain;
    const { roots } = ties;
    this.#cells = cells;
    this.#ties = ties;
    this.#centres = centroids(domain);
    this.#gradients = gradients;

    const items = Math.ceil(roots.length / ITEM);
    const rows = Array.from({ length: items * ITEM }, () => new Map<number, number>());
    for (let cell = 0; cell < count; cell++) {
      const g = gradients.subarray(6 * cell, 6 * cell + 6);
      for (let i = 0; i < 3; i++) {
        const [a, b] = [roots[corners[3 * cell + i]], roots[corners[3 * cell + ((i + 1) % 3)]]];
        if (a === b) continue;
        const weight = volumes[cell] * (g[2 * i] * g[(2 * i + 2) % 6] + g[2 * i + 1] * g[(2 * i + 3) % 6]);
        for (const [row, column] of [
          [a, b],
          [b, a],
          [a, a],
          [b, b],
        ]) {
          rows[row].set(column, (rows[row].get(column) ?? 0) + (row === column ? -weight : weight));
        }
      }
    }
    const scales = Float64Array.from(rows, (row, n) => (row.size > 0 ? 1 / Math.sqrt(row.get(n) ?? 1) : 0));
    this.#scales = scales;
    const [starts, columns, weights]: number[][] = [[0], [], []];
    for (const [n, row] of rows.entries()) {
      for (const [column, weight] of row.size % 2 ? [...row, [n, 0]] : row) {
        columns.push(column);
        weights.push(weight * scales[n] * scales[column]);
      }
      starts.push(columns.length);
    }

    const { run } = runtime;
    const matrix = [cells.integers(starts), cells.integers(columns), cells.reals(weights)] as const;
    const parts = cells.zeros(items);
    const dot = (x: Values, y: Values) => {
      run.dotVectors(items, x, y, parts);
      return parts.values.reduce((sum, part) => sum + part);
    };
    this.#vectors = Array.from({ length: 5 }, () => cells.zeros(items * ITEM));
    this.#system = {
      dot,
      apply(x, out) {
        run.multiplySparse(items, ...matrix, x, out);
        return dot(x, out);
      },
      precondition: (r, out) => run.combineVectors(items, out, 1, r, 0, r),
      combine: (out, a, x, b, y) => run.combineVectors(items, out, a, x, b, y),
    };
  }

  /** Writes the stream function, and returns the share of the wind's energy that it lacks. */
  solve(u: Input, v: Input, time: number, stream: Float64Array): number {
    const { count, corners, volumes } = this.#cells.domain;
    const [ties, g, scales, { x, y }] = [this.#ties, this.#gradients, this.#scales, this.#centres];
    const slopeX = x.map((_, cell) => v.at(x[cell], y[cell], 0, time));
    const slopeY = x.map((_, cell) => -u.at(x[cell], y[cell], 0, time));
    const integral = (of: (cell: number) => number) => volumes.reduce((sum, area, cell) => sum + area * of(cell), 0);
    const energy = integral((cell) => slopeX[cell] * slopeX[cell] + slopeY[cell] * slopeY[cell]);
    const [jumpX, jumpY] = [slopeX, slopeY].map((slope, axis) => {
      const { period } = ties.seams[axis];
      return period && (period * integral((cell) => slope[cell])) / integral(() => 1);
    });
    /** Takes the gradient of `stream` from the wanted one. */
    const miss = (cell: number, axis: number) => {
      let rest = (axis ? slopeY : slopeX)[cell];
      for (let slot = 3 * cell; slot < 3 * cell + 3; slot++) rest -= stream[corners[slot]] * g[2 * slot + axis];
      return rest;
    };

    const [solution, residual, a, b, c] = this.#vectors;
    const load = residual.values.fill(0);
    for (let node = 0; node < stream.length; node++) stream[node] = ties.offset(node, jumpX, jumpY);
    for (let cell = 0; cell < count; cell++) {
      const [missX, missY] = [miss(cell, 0), miss(cell, 1)];
      for (let slot = 3 * cell; slot < 3 * cell + 3; slot++) {
        const root = ties.roots[corners[slot]];
        load[root] += scales[root] * volumes[cell] * (g[2 * slot] * missX + g[2 * slot + 1] * missY);
      }
    }
    const stopping = { tolerance: TOLERANCE, energy, mostIterations: 10 * stream.length + 100 };
    if (!conjugateGradient(this.#system, solution, residual, [a, b, c], stopping).converged) {
      throw new NumericalError(
        "the wind could not be freed of divergence. Check flow.u, flow.v and the thinnest cells.",
      );
    }
    const { values } = solution;
    for (const [node, root] of ties.roots.entries()) stream[node] += scales[root] * values[root];
    return energy && integral((cell) => miss(cell, 0) * miss(cell, 0) + miss(cell, 1) * miss(cell, 1)) / energy;
  }
}
