// A level of the pressure's multigrid cycle, in f32, with Chebyshev smoothing.
import { chebyshevDampings, chebyshevIteration } from "../../solvers/chebyshev.ts";
import { blocksFor, FlatVectors } from "../../solvers/flat.ts";
import type { Coarser, Level } from "../../solvers/multigrid.ts";
import type { Kernels, Singles } from "./space.ts";

const POWER_ITERATIONS = 16;
/** The largest eigenvalue is taken to be this much above its estimate. */
const MARGIN = 1.15;

/** Jacobi steps whose dampings are the inverse roots of a Chebyshev polynomial. */
export class SmoothedLevel implements Level<Singles> {
  /** To be set before `estimateSpectrum`. */
  readonly inverseDiagonal: Singles;
  readonly vectors: FlatVectors<Float32Array>;
  coarser?: Coarser<Singles>;
  readonly #apply: (x: Singles, out: Singles) => void;
  readonly #jacobiStep: (x: Singles, damping: number, b: Singles, product?: Singles) => void;
  readonly #product: Singles;
  readonly #step: Singles;
  #dampings: number[] = [];

  constructor(runtime: Kernels, length: number, apply: (x: Singles, out: Singles) => void) {
    this.vectors = new FlatVectors<Float32Array>(runtime, Float32Array, length);
    [this.inverseDiagonal, this.#product, this.#step] = Array.from({ length: 3 }, this.vectors.create);
    this.#apply = apply;
    this.#jacobiStep = (x, damping, b, product) =>
      runtime.run.jacobiStep(blocksFor(length), x, damping, this.inverseDiagonal, b, product ?? 0);
  }

  /** Estimates the largest eigenvalue λ by power iteration, and aims so many steps at those from λ / `range` to λ. */
  estimateSpectrum(steps: number, range: number): void {
    const [x, { values }] = [this.#step, this.#step];
    for (let n = 0, seed = 1; n < values.length; n++) {
      seed = (seed * 48_271) % 2_147_483_647;
      values[n] = seed / 2 ** 30 - 1;
    }
    let size = 1;
    for (let pass = 0; pass < POWER_ITERATIONS; pass++) {
      this.#apply(x, this.#product);
      this.#jacobiStep(x, 1 / size, this.#product);
      size = Math.sqrt(this.vectors.dot(x, x)) || 1;
    }
    this.#dampings = chebyshevDampings((MARGIN * size) / range, MARGIN * size, steps);
  }

  smooth(r: Singles, x: Singles): void {
    const sweep = (next: Singles, damping: number, current: Singles) => {
      this.#apply(current, this.#product);
      this.#jacobiStep(next, damping, r, this.#product);
    };
    this.#jacobiStep(x, this.#dampings[0], r);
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
