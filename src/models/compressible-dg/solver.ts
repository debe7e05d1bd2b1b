// The implicit correction, from which every semi-implicit stage is made.
import { ImplicitStage, Phase } from "../../generated/compressible-dg.ts";
import type { Address, RecordValues } from "../../runtime/address.ts";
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
  readonly #stage: Address<"ImplicitStage">;
  readonly #fields: Omit<RecordValues<typeof ImplicitStage>, "guess" | "alpha">;
  readonly #penalty?: ApplyPenalty;
  /** The increments of the momentum and of φ. */
  readonly #momentum: Field;
  readonly #phi: Field;
  readonly #findPressure: () => Outcome;
  #alpha = 0;

  constructor(slice: Slice, scheme: Scheme) {
    this.#slice = slice;
    this.#penalty = scheme.flux === "rusanov" ? createPenalty(slice) : undefined;
    this.#momentum = slice.field(2);
    this.#phi = slice.vectors(1).create();
    this.rhs = slice.states.create();
    const { mesh, physics } = slice;
    this.#fields = { mesh, physics, rhs: this.rhs, momentum: this.#momentum, phi: this.#phi };
    this.#stage = slice.runtime.arena.record(ImplicitStage, { ...this.#fields, guess: 0, alpha: 0 });
    this.#findPressure = scheme.solver === "full" ? this.#full(scheme) : this.#condensed(scheme);
  }

  /** out = guess + (1 − α L)⁻¹ b. `out` may be `guess`. */
  correct(out: Field, guess: Field, alpha: number): void {
    const { runtime, items, variables } = this.#slice;
    this.#alpha = alpha;
    runtime.arena.write(ImplicitStage, this.#stage, { ...this.#fields, guess, alpha });
    const outcome = this.#findPressure();
    if (!outcome.converged) throw noConvergence(this.#slice, "exner_prime", outcome.iterations);
    this.tally.add(outcome);
    this.#solveMomentum(this.#phi, false);
    this.#inPhases(this.rhs, variables, (phases) => runtime.run.updateState(items, this.#stage, out, phases));
  }

  /** Runs a kernel that writes `field`, and inverts the penalty on it between the phases. */
  #inPhases(field: Field, count: number, kernel: (phases: number) => void): void {
    kernel(this.#penalty ? Phase.fluxes : Phase.fluxes | Phase.local);
    if (!this.#penalty) return;
    this.#penalty(field, count, this.#alpha, true);
    kernel(Phase.local);
  }

  #solveMomentum(phi: Field | 0, homogeneous: boolean): void {
    const { runtime, items } = this.#slice;
    runtime.run.solveMomentum(items, this.#stage, phi, homogeneous);
    this.#penalty?.(this.#momentum, 2, this.#alpha, true);
  }

  /** Static condensation to the pseudo-Helmholtz equation for φ. */
  #condensed({ solver, tolerance, max_iterations: mostIterations }: Scheme): () => Outcome {
    const slice = this.#slice;
    const { items } = slice;
    const { applyHelmholtz, helmholtzSource } = slice.runtime.run;
    const vectors = slice.vectors(1);
    const source = vectors.create();
    const separable = solver === "preconditioned" ? new Separable(slice) : undefined;
    const apply = (phi: Field, out: Field) => {
      this.#solveMomentum(phi, true);
      this.#inPhases(out, 1, (phases) => applyHelmholtz(items, this.#stage, out, phi, phases));
    };
    const precondition = (residual: Field, out: Field) => {
      if (separable && !this.#penalty) return separable.solve(out, residual);
      vectors.combine(out, 1, residual, 0, residual);
      if (!separable) return;
      this.#penalty?.(out, 1, this.#alpha, false);
      separable.solve(out, out);
    };
    const gmres = new Gmres<Field>({ ...vectors, precondition, apply }, RESTART);
    return () => {
      this.#solveMomentum(0, false);
      this.#inPhases(source, 1, (phases) => helmholtzSource(items, this.#stage, source, phases));
      separable?.prepare(this.#alpha);
      if (!separable?.exact) return gmres.solve(this.#phi, source, { tolerance, mostIterations });
      separable.solve(this.#phi, source);
      return { iterations: 1, converged: true };
    };
  }

  /** All four equations together, as a measure of what condensation gains. */
  #full({ tolerance, max_iterations: mostIterations }: Scheme): () => Outcome {
    const { runtime, items, mesh } = this.#slice;
    const vectors = this.#slice.vectors(4);
    const [source, solution] = [vectors.create(), vectors.create()];
    const apply = (x: Field, out: Field) => {
      vectors.combine(out, 1, x, 0, x);
      this.#penalty?.(out, 4, this.#alpha, false);
      runtime.run.applyFull(items, mesh, out, x, this.#alpha);
    };
    const gmres = new Gmres<Field>({ ...vectors, apply }, RESTART);
    return () => {
      runtime.run.fullSource(items, this.#stage, source);
      const outcome = gmres.solve(solution, source, { tolerance, mostIterations });
      runtime.run.fullPressure(items, mesh, this.#phi, solution);
      return outcome;
    };
  }
}
