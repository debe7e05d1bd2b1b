// The right-hand side of the full equations.
import { EARTH } from "../../environment/sphere/index.ts";
import { RightHandSide } from "../../generated/icosahedral.ts";
import type { Block } from "../../runtime/arena.ts";
import { maxOverBlocks } from "./entities.ts";
import type { State, VariableSet } from "./state.ts";

export class Tendency {
  readonly #state: State;
  readonly #rhs;
  readonly #maxima: readonly Block[];

  constructor(state: State, upwind: number, dampingScale: Block) {
    const { runtime, mesh, cells, edges, vertices } = state;
    this.#state = state;
    this.#maxima = [vertices.maxima(), vertices.maxima()];
    this.#rhs = runtime.arena.record(RightHandSide, {
      ...mesh,
      gravity: EARTH.gravity,
      upwind,
      bernoulli: cells.field(),
      dampingScale,
      dualFlux: edges.field(),
      pvFlux: edges.field(),
      inverseVolume: vertices.field(),
      kinetic: vertices.field(),
      curvature: vertices.field(),
      maxEnergy: this.#maxima[0],
      maxScaledEnergy: this.#maxima[1],
    });
  }

  /** Of the stage last evaluated: the largest wind speed, and the largest over the spacing of the vertices. */
  get maxWind(): number[] {
    return this.#maxima.map((energies) => Math.sqrt(2 * maxOverBlocks(energies)));
  }

  /** Fills `q` from the state. */
  load(q: VariableSet): void {
    const { runtime, cells, edges, vertices, height, circulation, permutation } = this.#state;
    runtime.run.gatherState(cells.blocks, q.height, height, permutation.cells, 0);
    runtime.run.gatherState(edges.blocks, q.circulation, circulation, permutation.edges, permutation.signs);
    runtime.run.potentialVorticity(vertices.blocks, this.#rhs, q.address);
  }

  /** The tendencies of the height and the circulation, and the mass flux. `damping` is the checkerboard's, 1/s. */
  evaluate(q: VariableSet, out: VariableSet, flux: Block, damping: number): void {
    const { runtime, mesh, cells, edges, vertices } = this.#state;
    const [{ run }, rhs] = [runtime, this.#rhs];
    run.massFlux(edges.blocks, mesh.edges, q.address, flux);
    run.addDivergence(cells.blocks, mesh.cells, out.height, 0, -1, flux);
    run.kineticEnergy(vertices.blocks, rhs, q.circulation);
    run.bernoulli(cells.blocks, rhs, q.height, out.height, damping);
    run.pvCurvature(vertices.blocks, rhs, q.pv);
    run.dualFluxes(edges.blocks, rhs, flux, q.pv);
    run.circulationTendency(edges.blocks, rhs, out.circulation);
  }

  /** The tendency of the potential vorticity, from the fluxes of the stage last evaluated. */
  advectPv(q: VariableSet, out: VariableSet): void {
    this.#state.runtime.run.pvTendency(this.#state.vertices.blocks, this.#rhs, q.pv, out.pv);
  }
}
