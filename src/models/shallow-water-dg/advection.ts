// Advects the velocity and the tracers along the trajectories of each stage.
import * as records from "../../generated/shallow-water-dg.ts";
import type { Address } from "../../runtime/address.ts";
import type { Basin, Float64Block } from "./basin.ts";
import type { Traces } from "./ghosts.ts";

type Field = Address<"AdvectedField">;

export class Advection {
  /** The velocity halfway along the trajectories. */
  readonly advecting: Float64Block;
  /** The velocity at the start of the step as the first stage advects it, and then the input of the second. */
  readonly carried: Float64Block;
  /** The result of either stage: the right-hand side of its momentum equation. */
  readonly momentum: Float64Block;
  readonly #basin: Basin;
  /** For each stage, its sweeps in order. */
  readonly #sweeps: readonly (readonly [axis: number, advecting: Field, field: Field])[][];

  constructor(basin: Basin, traces: Traces) {
    const { flow, velocity, tracers, massFlux, runtime } = basin;
    const [advecting, carried, momentum, afterX] = Array.from({ length: 4 }, () => basin.vectorField());
    const field = (source: Float64Block, out: Float64Block | 0, space = flow) => {
      const discharges = space === flow ? traces.flux : 0;
      return runtime.arena.record(records.AdvectedField, { space: space.record, source, out, discharges });
    };
    const ofTracers = tracers.flatMap(({ modes, space }) => [
      [0, field(advecting, 0), field(modes, massFlux, space)] as const,
      [1, field(afterX, 0), field(massFlux, modes, space)] as const,
    ]);
    const sweeps = (source: Float64Block, advectingOut: Float64Block | 0, out: Float64Block) => [
      [0, field(advecting, afterX), field(source, massFlux)] as const,
      [1, field(afterX, advectingOut), field(massFlux, out)] as const,
      ...ofTracers,
    ];
    this.#sweeps = [sweeps(velocity, momentum, carried), sweeps(carried, 0, momentum)];
    this.#basin = basin;
    [this.advecting, this.carried, this.momentum] = [advecting, carried, momentum];
  }

  advect(stage: 0 | 1, time: number): void {
    const { record, tiles, runtime } = this.#basin;
    for (const [axis, advecting, advected] of this.#sweeps[stage])
      runtime.run.advect(tiles, record, axis, time, advecting, advected);
  }
}
