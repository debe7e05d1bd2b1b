// The time step: TR-BDF2, along trajectories for the wind and in flux form for the mass. Each of its two stages solves
// the system of Bonaventura and Casulli (1997).
import { Momentum } from "../../generated/barotropic.ts";
import type { Block } from "../../runtime/arena.ts";
import { HelmholtzSolver } from "../../solvers/helmholtz.ts";
import { IterationTally } from "../../solvers/tally.ts";
import { type Stage, TrBdf2, type Weights } from "../../timesteppers/tr-bdf2.ts";
import { Advection } from "./advection.ts";
import { blowUp, noConvergence } from "./health.ts";
import type { BarotropicConfig } from "./schema.ts";
import type { State } from "./state.ts";
import { Viscosity } from "./viscosity.ts";

/**
 * The Coriolis force, the drag and the pressure in the mass flux are made implicit by fixed-point iteration.
 * Each iteration gains a factor β f, or half the Mach number, however narrow the cells. By von Neumann's analysis at
 * Mach 0.1 and f Δt = 0.5, two iterations let some waves grow by 2e-3 a step, and three by 1e-5.
 */
const OUTER_ITERATIONS = 3;
/** An increment in the geopotential too small to matter, m²/s². */
const NEGLIGIBLE = 1e-6;

export class Stepper {
  /** What a checkpoint keeps: two numbers for the scheme, and three for the tally. */
  readonly memory = new Float64Array(5);
  readonly scheme = new TrBdf2(this.memory.subarray(0, 2));
  readonly tally = new IterationTally(this.memory.subarray(2));
  readonly advection: Advection;
  readonly viscosity?: Viscosity;
  readonly #state: State;
  readonly #options: BarotropicConfig["scheme"];
  readonly #solver: HelmholtzSolver;
  /** The `Momentum` records of u and v. */
  readonly #momentum;
  readonly #increment: Block;
  readonly #residual: Block;

  constructor(state: State, { physics, scheme }: BarotropicConfig) {
    const { sheet, sheetLines } = state.grid;
    this.advection = new Advection(state, scheme.interpolation);
    if (physics.viscosity > 0) this.viscosity = new Viscosity(state, physics.viscosity, this.advection.scratch);
    this.#state = state;
    this.#options = scheme;
    // Whole meridians are solved exactly and only longitude is coarsened, so the cells' shape costs no iterations.
    this.#solver = new HelmholtzSolver(state.runtime, sheet, sheetLines);
    [this.#increment, this.#residual] = [sheet.field(), sheet.field()];
    const { couplingX, couplingZ } = this.#solver.matrix;
    const common = { state: state.address, increment: this.#increment, complement: this.advection.scratch[0] };
    this.#momentum = [couplingX, couplingZ].map((couplings, n) =>
      state.runtime.arena.record(Momentum, { ...common, faces: state.faces[n].address, couplings }),
    );
  }

  step(dt: number): void {
    const state = this.#state;
    const { advection } = this;
    for (const stage of this.scheme.stages(dt)) {
      this.viscosity?.tendency(dt, advection.sources[1]);
      this.#combineExplicitTerms(stage);
      advection.advect(stage);
      for (let n = 0; n < OUTER_ITERATIONS; n++) this.#outerIteration(stage.beta);
    }
    state.fill(state.faces[0].flux);
    state.runtime.run.updateMass(state.grid.ny, state.address);
  }

  /** Sets the fields to advect and the explicit part of the mass flux. The last stage left β times its flux in `flux`. */
  #combineExplicitTerms(stage: Stage): void {
    const state = this.#state;
    const { box, surface } = state.grid;
    const { sources, carried } = this.advection;
    for (const [n, { wind, rhs, flux, explicitFlux }] of state.faces.entries()) {
      const viscous = this.viscosity ? sources[1][n] : 0;
      const combine = (out: Block, weights: Weights, earlier: Block) =>
        state.combine(box, out, [weights.state, wind], [weights.earlier, earlier], [weights.explicit, viscous]);
      if (stage.carried) {
        combine(sources[0][n], stage.rhs, rhs);
        combine(sources[1][n], stage.carried, wind);
        state.combine(surface, explicitFlux, [stage.recall, flux]);
      } else {
        combine(sources[0][n], stage.rhs, carried[n]);
        state.combine(surface, explicitFlux, [stage.scheme.blend, explicitFlux], [stage.scheme.blend, flux]);
      }
    }
    state.fill(state.faces[0].explicitFlux);
  }

  /** Predicts the winds, solves the Helmholtz equation that continuity imposes, and corrects pressure and winds. */
  #outerIteration(beta: number): void {
    const state = this.#state;
    const { runtime, address, faces } = state;
    const { run } = runtime;
    const { nx, ny } = state.grid;

    run.diagnoseSurface(ny, address);
    for (const [n, component] of faces.entries()) {
      run.predictWind(ny, this.#momentum[n], beta);
      if (n === 0) state.fillVector(component.wind, component.stagger);
    }
    state.fill(faces[0].flux);
    run.assembleHelmholtz(ny, address, this.#solver.matrix.mass, this.#residual);

    this.#solver.prepare(Infinity);
    const { tolerance, max_iterations: mostIterations } = this.#options;
    const stopping = { tolerance, energy: nx * ny * NEGLIGIBLE * NEGLIGIBLE, mostIterations };
    const outcome = this.#solver.solve(this.#increment, this.#residual, stopping);
    this.tally.add(outcome);
    const { iterations, converged } = outcome;
    if (!converged)
      throw iterations < mostIterations ? blowUp(state) : noConvergence(state, "surface_pressure", iterations);

    state.fill(this.#increment);
    run.correctPressure(ny, address, this.#increment);
    state.fill(state.iterate);
    for (const [n, component] of faces.entries()) {
      run.correctWind(ny, this.#momentum[n], beta);
      state.fillVector(component.wind, component.stagger);
    }
  }
}
