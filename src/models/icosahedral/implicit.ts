// The implicit part of a stage: gravity and the Coriolis force, linearised about the start of the step.
import { EARTH } from "../../environment/sphere/index.ts";
import { Linearisation } from "../../generated/icosahedral.ts";
import { meanSpacing } from "../../grids/icosahedral/topology.ts";
import type { Block } from "../../runtime/arena.ts";
import { chebyshevIteration, chebyshevWeights } from "../../solvers/chebyshev.ts";
import type { Outcome } from "../../solvers/conjugate-gradient.ts";
import { FlatVectors } from "../../solvers/flat.ts";
import { Gmres } from "../../solvers/gmres.ts";
import { maxOverBlocks } from "./entities.ts";
import type { Scheme } from "./schema.ts";
import type { State, VariableSet } from "./state.ts";

/** The preconditioner's reduction of any error. With this, two iterations reach the default tolerance. */
const REDUCTION = 0.09;
const MAX_SWEEPS = 200;
/** Where the depth is below this fraction of the mean, the checkerboard is damped less. */
const THIN_LAYER = 0.1;

export class Implicit {
  /** g / ω² at each cell, where ω is the frequency of the checkerboard. */
  readonly dampingScale: Block;
  /** A bound on the frequency of the fastest gravity wave, as last linearised. */
  frequency = 0;
  readonly #state: State;
  readonly #scheme: Scheme;
  readonly #linear;
  readonly #gmres: Gmres<Block>;
  readonly #work: Readonly<Record<"maxima" | "flux" | "rhs" | "scaledRhs" | "spare", Block>>;
  #beta = 0;
  #chebyshevWeights: number[] = [];

  constructor(state: State, scheme: Scheme) {
    const { runtime, grid, initial, mesh, cells, edges } = state;
    const spacing = EARTH.radius * meanSpacing(grid);
    const meanDepth = initial.meanHeight - initial.terrain.reduce((sum, ground) => sum + ground) / grid.cells;
    const [maxima, scaledRhs] = [cells.maxima(), cells.field()];
    this.#state = state;
    this.#scheme = scheme;
    this.#work = { maxima, scaledRhs, flux: edges.field(), rhs: cells.field(), spare: cells.field() };
    this.dampingScale = cells.field();
    this.#linear = runtime.arena.record(Linearisation, {
      ...mesh,
      conductance: edges.field(),
      normalFactor: edges.field(),
      tangentialFactor: edges.field(),
      flux: edges.field(),
      inverseDiagonal: cells.field(),
      jacobi: cells.field(3),
      scaledRhs,
      dampingScale: this.dampingScale,
      maxDampingScale: (spacing * spacing) / (24 * THIN_LAYER * meanDepth),
      maxima,
    });
    this.#gmres = new Gmres<Block>({
      ...new FlatVectors<Float32Array>(runtime, Float32Array, cells.count),
      apply: (height, out) => this.#addDivergence(out, height, this.#beta, { height }),
      precondition: (rhs, out) => this.#precondition(rhs, out),
    });
  }

  /** Freezes the depth and the vorticity of `q`, for solves with 1 − β L. */
  linearise(q: VariableSet, beta: number): void {
    const { runtime, cells, edges } = this.#state;
    const stiffness = EARTH.gravity * beta * beta;
    runtime.run.lineariseEdges(edges.blocks, this.#linear, q.address, beta);
    runtime.run.lineariseCells(cells.blocks, this.#linear, stiffness);
    const largest = maxOverBlocks(this.#work.maxima);
    const spectralRadius = (stiffness * largest) / (1 + stiffness * largest);
    this.#beta = beta;
    this.frequency = Math.sqrt(2 * EARTH.gravity * largest);
    this.#chebyshevWeights = chebyshevWeights(spectralRadius, REDUCTION, MAX_SWEEPS);
  }

  /** Multiplies an increment by (1 − β L)⁻¹: solves the Schur complement for the height, then back-substitutes. */
  solve(increment: VariableSet): Outcome {
    const { height, circulation } = increment;
    const { tolerance, max_iterations: mostIterations } = this.#scheme;
    this.#addDivergence(this.#work.rhs, height, -this.#beta, { circulation });
    const outcome = this.#gmres.solve(height, this.#work.rhs, { tolerance, mostIterations });
    this.#solveMomentum(circulation, increment, true);
    return outcome;
  }

  /** The mass flux, or its circulation, that solves the momentum equation for given increments. One left out is zero. */
  #solveMomentum(out: Block, { circulation, height }: Partial<VariableSet>, asCirculation: boolean): void {
    const { runtime, edges } = this.#state;
    runtime.run.gradientFlux(edges.blocks, this.#linear, circulation ?? 0, EARTH.gravity * this.#beta, height ?? 0);
    runtime.run.rotateFlux(edges.blocks, this.#linear, out, asCirculation);
  }

  /** out = base + scale times the divergence of that flux. */
  #addDivergence(out: Block, base: Block, scale: number, increment: Partial<VariableSet>): void {
    const { runtime, mesh, cells } = this.#state;
    this.#solveMomentum(this.#work.flux, increment, false);
    runtime.run.addDivergence(cells.blocks, mesh.cells, out, base, scale, this.#work.flux);
  }

  /** Chebyshev iteration on the system without rotation, which needs three neighbours a cell and no inner products. */
  #precondition(rhs: Block, out: Block): void {
    const { runtime, cells } = this.#state;
    const sweep = (next: Block, weight: number, current: Block, previous?: Block) =>
      runtime.run.chebyshevSweep(cells.blocks, this.#linear, next, current, previous ?? 0, weight);
    runtime.run.scaleByDiagonal(cells.blocks, this.#linear, rhs);
    chebyshevIteration(sweep, this.#chebyshevWeights, { first: this.#work.scaledRhs, out, spare: this.#work.spare });
  }
}
