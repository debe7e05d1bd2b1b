// The problem that each stage poses for the change δ in the surface: δ + β ∇·(δ u* − β g h K ∇δ) = r.
import { GRAVITY } from "../../constants.ts";
import { log2, pow } from "../../runtime/math.ts";
import type { Outcome } from "../../solvers/conjugate-gradient.ts";
import { Gmres } from "../../solvers/gmres.ts";
import type { Basin, Float64Block } from "./basin.ts";
import type { Traces } from "./ghosts.ts";
import type { Scheme } from "./schema.ts";
import { Separable } from "./separable.ts";

/** A residual below this fraction of the depth is rounding error, as in a steady flow. */
const NEGLIGIBLE = 1e-14;
/** The preconditioner costs as much as the operator for every so many modes across the basin. */
const MODES_PER_OPERATOR = 60;

export class Helmholtz {
  readonly #basin: Basin;
  readonly #scheme: Scheme;
  readonly #tolerance: number;
  readonly #friction: number;
  readonly #depth: number;
  readonly #coriolis: number;
  /** About the largest eigenvalue of −∇². */
  readonly #eigenvalue: number;
  readonly #traces: Traces;
  readonly #change: Float64Block;
  readonly #gmres: Gmres<Float64Block>;
  #separable?: Separable;
  #beta = 0;
  /** The preconditioner's coefficient, or 0 to do without it. */
  #alpha = 0;

  constructor(basin: Basin, scheme: Scheme, friction: number) {
    const { record, tiles, domain, sizes } = basin;
    const { run } = basin.runtime;
    this.#basin = basin;
    this.#scheme = scheme;
    // Dropping modes roughens the residual, and there is no point in resolving that beyond the error it stands for.
    this.#tolerance = scheme.tolerance ?? Math.min(Math.max(scheme.adapt?.tolerance ?? 0, 1e-3), 1e-2);
    this.#friction = friction;
    this.#depth = basin.meanSurface() - basin.meanBedCoriolis();
    this.#coriolis = basin.meanBedCoriolis(1);
    const wavenumbers = [domain.x, domain.y].map(({ narrowest }) => (sizes.surface * sizes.velocity) / narrowest);
    this.#eigenvalue = wavenumbers.reduce((sum, k) => sum + k * k, 0);
    this.#traces = basin.traces();
    this.#change = basin.scalarField();
    const combine = run.combineSurfaces.bind(run, tiles, record);
    this.#gmres = new Gmres<Float64Block>({
      apply: (x, out) => {
        this.#correctVelocity(x);
        run.addDivergence(tiles, this.#traces.record, out, x, this.#beta);
      },
      precondition: (residual, out) => {
        if (this.#alpha === 0) return combine(out, 1, residual, 0, residual);
        this.#separable ??= new Separable(basin);
        this.#separable.solve(this.#alpha, residual, out);
      },
      dot: (x, y) => this.#dot(x, y),
      combine,
      create: () => basin.scalarField(),
    });
  }

  /** Completes the surface and the velocity of a stage, given what `predictVelocity` found. Overwrites `residual`. */
  solve(beta: number, residual: Float64Block, predicted: Float64Block): Outcome {
    const { record, tiles, count, runtime, domain, sizes } = this.#basin;
    const [damping, rotation] = [1 + beta * this.#friction, beta * this.#coriolis];
    const alpha = (beta * beta * GRAVITY * this.#depth * damping) / (damping * damping + rotation * rotation);
    const condition = 1 + alpha * this.#eigenvalue;
    // Without a preconditioner, the iterations grow as the root of the condition number.
    const cost = 1.5 + (Math.min(domain.x.cells, domain.y.cells) * sizes.surface) / MODES_PER_OPERATOR;
    // Rounding spares a new factorisation when the step changes a little, and keeps them a function of the step alone.
    this.#alpha = condition > cost * cost ? pow(2, Math.round(64 * log2(alpha)) / 64) : 0;
    this.#beta = beta;

    const floor = NEGLIGIBLE * this.#depth * Math.sqrt(count / this.#dot(residual, residual));
    // What is left of the residual goes into the means, from where the next stage amplifies it by up to `condition`.
    const tolerance = Math.min(Math.max(Math.min(this.#tolerance, 1 / condition), floor), 1);
    const outcome = this.#gmres.solve(this.#change, residual, {
      tolerance,
      mostIterations: this.#scheme.max_iterations,
    });

    // Each element's mean changes by the fluxes through its faces, so that mass is kept whatever the tolerance.
    this.#correctVelocity(this.#change, predicted);
    runtime.run.addDivergence(tiles, this.#traces.record, residual, residual, -beta);
    runtime.run.updateSurface(tiles, record, this.#change, residual);
    return outcome;
  }

  #correctVelocity(change: Float64Block, predicted?: Float64Block): void {
    const { record, tiles, runtime } = this.#basin;
    runtime.run.traceSurface(tiles, record, this.#traces.record, change);
    runtime.run.correctVelocity(tiles, this.#traces.record, change, this.#beta, predicted ?? 0);
  }

  #dot(x: Float64Block, y: Float64Block): number {
    const { record, tiles, runtime } = this.#basin;
    runtime.run.dotSurfaces(tiles, record, x, y);
    return this.#basin.total();
  }
}
