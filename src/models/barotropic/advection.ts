// Semi-Lagrangian advection of vectors on the C-grid.
import { DepartureVector, LinearInterpolation, Trajectories } from "../../generated/barotropic.ts";
import { Lattice } from "../../generated/core.ts";
import { CENTRES } from "../../grids/latlon.ts";
import type { Block } from "../../runtime/arena.ts";
import type { Stage } from "../../timesteppers/tr-bdf2.ts";
import { componentsOf, createInterpolator, latticeOf } from "./interpolation.ts";
import type { BarotropicConfig } from "./schema.ts";
import type { State } from "./state.ts";

/** A vector, as its components on the faces of u and of v. */
export type FaceVector = readonly [u: Block, v: Block];

/**
 * Within 15° and two rows of a pole, which no trajectory from farther off can reach, both components are interpolated
 * at each departure point. Elsewhere the wind turns so little that an average will do for the tangential one.
 */
const capRowsOf = (ny: number) => Math.min(Math.ceil(ny / 12) + 2, Math.ceil(ny / 2));

export class Advection {
  /** The wind at the cell centres at the start of the last stage: u, v and, if there are layers, ω. */
  readonly previousWind: readonly Block[];
  /** The vectors to advect, for the caller to set before each stage: TR-BDF2's R, and in its first stage C. */
  readonly sources: readonly [FaceVector, FaceVector];
  /** C at the arrival points. R arrives in the faces' `rhs`. */
  readonly carried: FaceVector;
  /** Free for other uses between stages. */
  readonly scratch: FaceVector;
  readonly #state: State;
  /** Each source at the departure points, each component at those of its own faces. */
  readonly #interpolated: readonly [FaceVector, FaceVector];
  /** The wind in the middle of the stage: at the cell centres, and at the midpoints of their trajectories. */
  readonly #wind: readonly Block[];
  readonly #midpointWind: readonly Block[];
  readonly #centres;
  readonly #faces;

  constructor(state: State, interpolation: BarotropicConfig["scheme"]["interpolation"]) {
    const { arena } = state.runtime;
    const { box, ny, layers } = state.grid;
    const pair = (): FaceVector => [box.field(), box.field()];
    const vector = (z = layers > 1 ? [box.field()] : []) => [...pair(), ...z];
    this.#state = state;
    [this.previousWind, this.#wind, this.#midpointWind] = [vector(), vector(), vector()];
    [this.sources, this.carried, this.scratch] = [[pair(), pair()], pair(), pair()];
    this.#interpolated = [this.scratch, [state.faces[0].response, state.faces[1].response]];
    const [previous, wind, midpoint] = [this.previousWind, this.#wind, this.#midpointWind].map((blocks) =>
      componentsOf(state, blocks),
    );
    // The shift of the faces overwrites the wind at the centres, which is no longer needed by then.
    const shifts = [this.#wind, vector(this.#wind.slice(2))];
    const crossShift = componentsOf(state, shifts[1]);
    const capRows = capRowsOf(ny);

    this.#faces = state.faces.map(({ address: faces, behind, rhs }, n) => {
      const common = { state: state.address, faces, crossShift, cos: box.field(), sin: box.field() };
      const paths = arena.record(Trajectories, { ...common, wind: midpoint, behind: 4 * behind, shift: wind });
      const [normal, tangential] = [this.#interpolated.map((vector) => vector[n]), pair()];
      const band = (component: number, targets: readonly Block[], firstRow: number, rows: number) => {
        const [{ stagger }, shift] = [state.faces[component], shifts[component === n ? 0 : 1]];
        const sources = this.sources.map((vector) => vector[component]);
        return createInterpolator(state, interpolation, { stagger, shift, sources, targets, firstRow, rows });
      };
      const caps = [0, ny - capRows].map((firstRow) => band(1 - n, tangential, firstRow, capRows));
      const vectors = [rhs, this.carried[n]].map((out, m) => {
        const components = { normal: normal[m], tangential: tangential[m], other: this.#interpolated[m][1 - n] };
        return arena.record(DepartureVector, { ...components, paths, capRows, out });
      });
      return { common, paths, interpolators: [band(n, normal, 0, ny), ...caps], vectors };
    });

    // The centres have the latitudes of u, and borrow its rotation arrays.
    const paths = arena.record(Trajectories, { ...this.#faces[0].common, wind, behind: 0, shift: midpoint });
    const lattice = arena.record(Lattice, latticeOf(state, CENTRES));
    const task = { box: box.address, lattice, shift: midpoint, from: wind, to: midpoint };
    this.#centres = { previous, wind, paths, interpolation: arena.record(LinearInterpolation, task) };
  }

  /** Advects the sources over a stage, and makes the wind a first guess at the stage's result. */
  advect(stage: Stage): void {
    const { runtime, grid, faces } = this.#state;
    const { run } = runtime;
    const count = stage.carried ? 2 : 1;
    const fillHalos = (vectors: readonly FaceVector[]) => {
      for (const vector of vectors.slice(0, count)) {
        for (const [n, { stagger }] of faces.entries()) this.#state.fillVector(vector[n], stagger);
      }
    };
    this.#findMidpointWind(stage);
    fillHalos(this.sources);
    for (const { paths, interpolators } of this.#faces) {
      run.departurePoints(grid.ny, paths, stage.duration);
      for (const interpolate of interpolators) interpolate(count);
    }
    fillHalos(this.#interpolated);
    for (const [n, { vectors }] of this.#faces.entries()) {
      for (const vector of vectors.slice(0, count)) run.rotateVector(grid.ny, vector, stage.recall);
      this.#state.fillVector(faces[n].wind, faces[n].stagger);
    }
  }

  #findMidpointWind({ duration, extrapolation }: Stage): void {
    const state = this.#state;
    const { run } = state.runtime;
    const { box, ny, layers } = state.grid;
    const { previous, wind, paths, interpolation } = this.#centres;
    const fillHalos = ([u, v, omega]: readonly Block[]) => {
      state.fillVector(u);
      state.fillVector(v);
      if (layers > 1) state.fill(omega, box);
    };
    if (layers > 1) run.integrateDivergence(ny, state.address, 1, this.#wind[2]);
    run.extrapolateWind(ny, state.address, extrapolation, previous, wind);
    fillHalos(this.#wind);
    run.windAtMidpoints(ny, paths, interpolation, duration);
    fillHalos(this.#midpointWind);
  }
}
