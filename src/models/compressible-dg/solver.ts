// The implicit correction, from which every semi-implicit stage is made.
import { ImplicitSystem, Phase } from "../../generated/compressible-dg.ts";
import type { Address } from "../../runtime/address.ts";
import type { Outcome } from "../../solvers/conjugate-gradient.ts";
import { Gmres } from "../../solvers/gmres.ts";
import { IterationTally } from "../../solvers/tally.ts";
import { noConvergence } from "./health.ts";
import { type ApplyPenalty, createPenalty } from "./penalty.ts";
import type { Scheme } from "./schema.ts";
import { Separable } from "./separable.ts";
import type { Field, Slice } from "./slice.ts";

const RESTART = 30;

export class Solver {
  readonly tally = new IterationTally();
  /** The right-hand side b of `correct`, which overwrites it. */
  readonly rhs: Field;
  readonly #slice: Slice;
  readonly #system: Address<"ImplicitSystem">;
  readonly #penalty?: ApplyPenalty;
  /** The increments of the momentum and of φ. */
  readonly #momentum: Field;
  readonly #phi: Field;
  readonly #findPressure: (guess: Field) => Outcome;
  #alpha = 0;

  constructor(slice: Slice, scheme: Scheme) {
    this.#slice = slice;
    this.#penalty = scheme.flux === "rusanov" ? createPenalty(slice) : undefined;
    this.#momentum = slice.field(2);
    this.#phi = slice.vectors(1).create();
    this.rhs = slice.states.create();
    const fields = { rhs: this.rhs, momentum: this.#momentum, phi: this.#phi };
    this.#system = slice.runtime.arena.record(ImplicitSystem, { mesh: slice.mesh, physics: slice.physics, ...fields });
    this.#findPressure = scheme.solver === "full" ? this.#full(scheme) : this.#condensed(scheme);
  }

  /** out = guess + (1 − α L)⁻¹ b. `out` may be `guess`. */
  correct(out: Field, guess: Field, alpha: number): void {
    const { runtime, items, variables } = this.#slice;
    this.#alpha = alpha;
    const outcome = this.#findPressure(guess);
    if (!outcome.converged) throw noConvergence(this.#slice, outcome.iterations);
    this.tally.add(outcome);
    this.#solveMomentum(this.#phi, guess);
    this.#inPhases(this.rhs, variables, (phases) =>
      runtime.run.updateState(items, this.#system, out, guess, alpha, phases),
    );
  }

  /** Runs a kernel that writes `field`, and inverts the penalty on it between the phases. */
  #inPhases(field: Field, count: number, kernel: (phases: number) => void): void {
    kernel(this.#penalty ? Phase.fluxes : Phase.fluxes | Phase.local);
    if (!this.#penalty) return;
    this.#penalty(field, count, this.#alpha, true);
    kernel(Phase.local);
  }

  #solveMomentum(phi: Field | 0, guess: Field | 0): void {
    const { runtime, items } = this.#slice;
    runtime.run.solveMomentum(items, this.#system, phi, guess, this.#alpha);
    this.#penalty?.(this.#momentum, 2, this.#alpha, true);
  }

  /** Static condensation to the pseudo-Helmholtz equation for φ. */
  #condensed({ solver, tolerance, max_iterations: mostIterations }: Scheme): (guess: Field) => Outcome {
    const slice = this.#slice;
    const { items } = slice;
    const { applyHelmholtz, helmholtzSource } = slice.runtime.run;
    const vectors = slice.vectors(1);
    const source = vectors.create();
    const separable = solver === "preconditioned" ? new Separable(slice) : undefined;
    const apply = (phi: Field, out: Field) => {
      this.#solveMomentum(phi, 0);
      this.#inPhases(out, 1, (phases) => applyHelmholtz(items, this.#system, out, phi, this.#alpha, phases));
    };
    const precondition = (residual: Field, out: Field) => {
      if (separable && !this.#penalty) return separable.solve(out, residual);
      vectors.combine(out, 1, residual, 0, residual);
      if (!separable) return;
      this.#penalty?.(out, 1, this.#alpha, false);
      separable.solve(out, out);
    };
    const gmres = new Gmres<Field>({ ...vectors, precondition, apply }, RESTART);
    return (guess) => {
      this.#solveMomentum(0, guess);
      this.#inPhases(source, 1, (phases) => helmholtzSource(items, this.#system, source, guess, this.#alpha, phases));
      separable?.prepare(this.#alpha);
      if (!separable?.exact) return gmres.solve(this.#phi, source, { tolerance, mostIterations });
      separable.solve(this.#phi, source);
      return { iterations: 1, converged: true };
    };
  }

  /** All four equations together, as a measure of what condensation gains. */
  #full({ tolerance, max_iterations: mostIterations }: Scheme): (guess: Field) => Outcome {
    const { runtime, items, mesh } = this.#slice;
    const vectors = this.#slice.vectors(4);
    const [source, solution] = [vectors.create(), vectors.create()];
    const copy = (x: Field, out: Field) => vectors.combine(out, 1, x, 0, x);
    const apply = (x: Field, out: Field) => {
      copy(x, out);
      this.#penalty?.(out, 4, this.#alpha, false);
      runtime.run.applyFull(items, mesh, out, x, this.#alpha);
    };
    const gmres = new Gmres<Field>({ ...vectors, precondition: copy, apply }, RESTART);
    return (guess) => {
      runtime.run.fullSource(items, this.#system, source, guess, this.#alpha);
      const outcome = gmres.solve(solution, source, { tolerance, mostIterations });
      runtime.run.fullPressure(items, mesh, this.#phi, solution);
      return outcome;
    };
  }
}
