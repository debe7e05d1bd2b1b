// The parts of the pressure's multigrid cycle, in f32: sparse matrices, and Chebyshev smoothing.
import type { Block } from "../../runtime/arena.ts";
import { chebyshevDampings, chebyshevIteration } from "../../solvers/chebyshev.ts";
import { BLOCK, blocksFor, FlatVectors } from "../../solvers/flat.ts";
import type { Coarser, Level } from "../../solvers/multigrid.ts";
import { rowsOf, type Sparse } from "../../solvers/sparse.ts";
import { type Kernels, LANES, type Singles, stored } from "./space.ts";

/** Each four rows are padded to the longest of them and interleaved, so that they are the lanes of a vector. */
export class SparseMatrix {
  readonly #run: Kernels["run"];
  readonly #blocks: number;
  readonly #starts: Block<Int32Array>;
  readonly #offsets: Block<Int32Array>;
  readonly #values: Singles;

  constructor(runtime: Kernels, matrix: Sparse) {
    const rows = rowsOf(matrix);
    this.#run = runtime.run;
    this.#blocks = blocksFor(rows);
    const starts = new Int32Array((this.#blocks * BLOCK) / LANES + 1);
    for (let row = 0; row < rows; row++) {
      starts[(row >> 2) + 1] = Math.max(starts[(row >> 2) + 1], 16 * (matrix.starts[row + 1] - matrix.starts[row]));
    }
    for (let n = 1; n < starts.length; n++) starts[n] += starts[n - 1];
    this.#starts = stored(runtime, Int32Array, starts);
    this.#offsets = runtime.arena.array<Int32Array>(Int32Array, starts[starts.length - 1] / 4);
    this.#values = runtime.arena.block(this.#offsets.length);
    this.set(matrix);
  }

  /** Takes the entries of a matrix of the same pattern. */
  set(matrix: Sparse): void {
    const [starts, offsets, values] = [this.#starts.values, this.#offsets.values, this.#values.values];
    for (let row = 0; row < rowsOf(matrix); row++) {
      for (
        let n = matrix.starts[row], at = starts[row >> 2] / 4 + (row & 3);
        n < matrix.starts[row + 1];
        n++, at += LANES
      ) {
        offsets[at] = 4 * matrix.indices[n];
        values[at] = matrix.values[n];
      }
    }
  }

  multiply(x: Singles, out: Singles, adding = false): void {
    this.#run.multiplySparse(this.#blocks, out, Number(adding), this.#starts, this.#offsets, this.#values, x);
  }
}

const POWER_ITERATIONS = 16;
/** The largest eigenvalue is taken to be this much above its estimate. */
const MARGIN = 1.15;

/** Jacobi steps whose dampings are the inverse roots of a Chebyshev polynomial. */
export class SmoothedLevel implements Level<Singles> {
  /** Of the diagonal. To be set before `tune`. */
  readonly inverse: Singles;
  readonly vectors: FlatVectors<Float32Array>;
  coarser?: Coarser<Singles>;
  readonly #apply: (x: Singles, out: Singles) => void;
  readonly #relax: (x: Singles, damping: number, b: Singles, product?: Singles) => void;
  readonly #product: Singles;
  readonly #step: Singles;
  #dampings: number[] = [];

  constructor(runtime: Kernels, length: number, apply: (x: Singles, out: Singles) => void) {
    this.vectors = new FlatVectors<Float32Array>(runtime, Float32Array, length);
    [this.inverse, this.#product, this.#step] = Array.from({ length: 3 }, this.vectors.create);
    this.#apply = apply;
    this.#relax = (x, damping, b, product) =>
      runtime.run.relax(blocksFor(length), x, damping, this.inverse, b, product ?? 0);
  }

  /** Aims so many steps at the eigenvalues from the largest down to that over `range`. */
  tune(steps: number, range: number): void {
    const [x, { values }] = [this.#step, this.#step];
    for (let n = 0, seed = 1; n < values.length; n++) {
      seed = (seed * 48_271) % 2_147_483_647;
      values[n] = seed / 2 ** 30 - 1;
    }
    let size = 1;
    for (let pass = 0; pass < POWER_ITERATIONS; pass++) {
      this.#apply(x, this.#product);
      this.#relax(x, 1 / size, this.#product);
      size = Math.sqrt(this.vectors.dot(x, x)) || 1;
    }
    this.#dampings = chebyshevDampings((MARGIN * size) / range, MARGIN * size, steps);
  }

  smooth(r: Singles, x: Singles): void {
    const sweep = (next: Singles, damping: number, current: Singles) => {
      this.#apply(current, this.#product);
      this.#relax(next, damping, r, this.#product);
    };
    this.#relax(x, this.#dampings[0], r);
    chebyshevIteration(sweep, this.#dampings.slice(1), { first: x, out: x });
  }

  improve(r: Singles, x: Singles): void {
    this.smooth(r, this.#step);
    this.vectors.combine(x, 1, x, 1, this.#step);
  }

  residual(x: Singles, b: Singles, out: Singles): void {
    this.#apply(x, out);
    this.vectors.combine(out, 1, b, -1, out);
  }
}
