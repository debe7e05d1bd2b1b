// The time step: TR-BDF2, along trajectories for the wind and in flux form for the mass. Each of its two stages solves
// the system of Bonaventura and Casulli (1997).
import type { Block } from "../../runtime/arena.ts";
import { HelmholtzSolver } from "../../solvers/helmholtz.ts";
import { IterationTally } from "../../solvers/tally.ts";
import { type Stage, TrBdf2, type Weights } from "../../timesteppers/tr-bdf2.ts";
import { Advection, type Pair } from "./advection.ts";
import type { Globe } from "./globe.ts";
import { blowUp, noConvergence } from "./health.ts";
import type { BarotropicConfig } from "./schema.ts";
import { Viscosity } from "./viscosity.ts";

/**
 * The Coriolis force, the drag and the pressure that the wind carries are made implicit by solving a stage repeatedly.
 * Each pass gains a factor β f, or half the Mach number, however narrow the cells. By von Neumann's analysis at
 * Mach 0.1 and f Δt = 0.5, two passes let some waves grow by 2e-3 a step, and three by 1e-5.
 */
const PASSES = 3;
/** A change in geopotential too small to matter, m²/s². */
const NEGLIGIBLE = 1e-6;

export class Stepper {
  /** What a checkpoint keeps: two numbers for the scheme, and three for the tally. */
  readonly memory = new Float64Array(5);
  readonly scheme = new TrBdf2(this.memory.subarray(0, 2));
  readonly tally = new IterationTally(this.memory.subarray(2));
  readonly advection: Advection;
  readonly viscosity?: Viscosity;
  readonly #globe: Globe;
  readonly #options: BarotropicConfig["scheme"];
  readonly #solver: HelmholtzSolver;
  /** The wind at the start of the step, as the first stage carried it. */
  readonly #carried: Pair;
  readonly #change: Block;
  readonly #residual: Block;

  constructor(globe: Globe, { physics, scheme }: BarotropicConfig) {
    const { box, sheet, sheetLines } = globe.grid;
    this.advection = new Advection(globe, scheme.interpolation);
    if (physics.viscosity > 0) this.viscosity = new Viscosity(globe, physics.viscosity);
    this.#globe = globe;
    this.#options = scheme;
    // Whole meridians are solved exactly and only longitude is coarsened, so the cells' shape costs no iterations.
    this.#solver = new HelmholtzSolver(globe.runtime, sheet, sheetLines);
    this.#carried = [box.field(), box.field()];
    [this.#change, this.#residual] = [sheet.field(), sheet.field()];
  }

  step(dt: number): void {
    const globe = this.#globe;
    const { advection } = this;
    for (const stage of this.scheme.stages(dt)) {
      this.viscosity?.accelerate(dt, advection.cargo[1], advection.scratch);
      this.#combineExplicitTerms(stage);
      advection.carry(stage.duration, stage.extrapolation, stage.recall, stage.carried && this.#carried);
      globe.fill(globe.faces[0].knownFlux);
      for (let pass = 0; pass < PASSES; pass++) this.#improve(stage.beta);
    }
    globe.fill(globe.faces[0].flux);
    globe.runtime.run.moveMass(globe.grid.ny, globe.address);
  }

  /** Sets the fields to advect and the known part of the mass flux. The last stage left β times its flux in `flux`. */
  #combineExplicitTerms(stage: Stage): void {
    const globe = this.#globe;
    const { box, surface } = globe.grid;
    const [first, second] = this.advection.cargo;
    for (const [n, { wind, rhs, flux, knownFlux }] of globe.faces.entries()) {
      const combine = (out: Block, { state, earlier, explicit }: Weights, earlierField: Block) =>
        globe.combine(box, out, state, wind, earlier, earlierField, explicit, this.viscosity ? second[n] : 0);
      if (stage.carried) {
        combine(first[n], stage.rhs, rhs);
        combine(second[n], stage.carried, wind);
        globe.combine(surface, knownFlux, stage.recall, flux);
      } else {
        combine(first[n], stage.rhs, this.#carried[n]);
        globe.combine(surface, knownFlux, stage.scheme.blend, knownFlux, stage.scheme.blend, flux);
      }
    }
  }

  /** Predicts the winds from the state as it stands, and corrects them and the surface pressure so that mass is kept. */
  #improve(beta: number): void {
    const globe = this.#globe;
    const { runtime, address, faces } = globe;
    const { run } = runtime;
    const { nx, ny } = globe.grid;
    const { mass, couplingX, couplingZ } = this.#solver.matrix;
    const couplings = [couplingX, couplingZ];

    run.deriveSurface(ny, address);
    for (const [n, component] of faces.entries()) {
      run.predictWind(ny, address, component.address, beta, couplings[n], this.advection.scratch[0]);
      if (n === 0) globe.fillWind(component.wind, component.stagger);
    }
    globe.fill(faces[0].flux);
    run.surfaceEquation(ny, address, mass, this.#residual);

    this.#solver.prepare(Infinity);
    const { tolerance, max_iterations: mostIterations } = this.#options;
    const stopping = { tolerance, energy: nx * ny * NEGLIGIBLE * NEGLIGIBLE, mostIterations };
    const outcome = this.#solver.solve(this.#change, this.#residual, stopping);
    this.tally.add(outcome);
    const { iterations, converged } = outcome;
    if (!converged) throw iterations < mostIterations ? blowUp(globe) : noConvergence(globe, iterations);

    globe.fill(this.#change);
    run.correctSurface(ny, address, this.#change);
    globe.fill(globe.estimate);
    for (const [n, component] of faces.entries()) {
      run.correctWind(ny, address, component.address, beta, couplings[n], this.#change);
      globe.fillWind(component.wind, component.stagger);
    }
  }
}
