// Horizontal viscosity, the one explicit force.
import { EARTH } from "../../environment/sphere/index.ts";
import * as records from "../../generated/barotropic.ts";
import type { FaceVector } from "./advection.ts";
import type { State } from "./state.ts";

/** The largest stable diffusion number, viscosity × step / Δy². */
const MAX_DIFFUSION_NUMBER = 0.125;

export class Viscosity {
  readonly longestStep: number;
  /** Writes the viscous acceleration of the present wind, stabilised for a step of `dt`. */
  readonly tendency: (dt: number, out: FaceVector) => void;

  /** The last argument is scratch. */
  constructor(
    { runtime, grid, faces, address: state }: State,
    coefficient: number,
    [divergence, vorticity]: FaceVector,
  ) {
    const { arena, run } = runtime;
    const { ny, box, layers } = grid;
    const spacing = (Math.PI * EARTH.radius) / ny;
    const rowBuffers = arena.block(2 * ny * box.plane);
    const term = arena.record(records.Viscosity, { state, coefficient, divergence, vorticity, rowBuffers });
    this.longestStep = (MAX_DIFFUSION_NUMBER * spacing * spacing) / coefficient;
    this.tendency = (dt, out) => {
      run.windDivergence(ny, state, divergence);
      run.curl(ny, state, layers, faces[0].wind, faces[1].wind, vorticity);
      for (const [n, { address }] of faces.entries()) run.viscousForce(ny, term, address, dt, out[n]);
    };
  }
}
