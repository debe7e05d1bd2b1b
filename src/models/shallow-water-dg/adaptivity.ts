// p-adaptivity: changes the degrees of the flow and of each tracer, and repacks their fields.
import * as records from "../../generated/shallow-water-dg.ts";
import type { Address } from "../../runtime/address.ts";
import type { Basin, Float64Block, Space } from "./basin.ts";

/** Modes are dropped at every step and their errors add up, so the threshold is this fraction of the tolerance. */
const SAFETY_FACTOR = 0.3;

export class Adaptivity {
  readonly #basin: Basin;
  readonly #threshold: number;
  readonly #groups: readonly { space: Space; fields: Address<"AdaptedFields"> }[];

  constructor(basin: Basin, tolerance: number) {
    const { arena } = basin.runtime;
    const copies = { oldVectors: basin.massFlux, oldSurface: basin.scalarField() };
    const group = (space: Space, vectorModes: Float64Block, surface: Float64Block | 0) => {
      const spaces = { space: space.record, oldSpace: basin.space(0, space.extraDegree).record };
      return { space, fields: arena.record(records.AdaptedFields, { ...spaces, vectorModes, surface, ...copies }) };
    };
    this.#basin = basin;
    this.#threshold = SAFETY_FACTOR * tolerance * SAFETY_FACTOR * tolerance;
    this.#groups = [
      group(basin.flow, basin.velocity, basin.surface),
      ...basin.tracers.map(({ space, modes }) => group(space, modes, 0)),
    ];
  }

  adapt(): void {
    const { record, tiles, area } = this.#basin;
    const { run } = this.#basin.runtime;
    for (const { space, fields } of this.#groups) {
      run.sumEnergy(tiles, record, fields);
      const energy = this.#basin.total() / area;
      // Still water says nothing of the degree that its forcing will need.
      if (!(energy > 0)) continue;
      run.chooseDegrees(tiles, record, fields, this.#threshold * energy);
      run.findOffsets(1, record, space.record);
      run.resizeFields(tiles, record, fields);
    }
  }

  /** The surface's modes in use, as a fraction of those of the highest degree. */
  activeFraction(): number {
    const { flow, count, sizes } = this.#basin;
    const used = flow.degrees.values.reduce((sum, degree) => sum + (degree + 1) * (degree + 1), 0);
    return used / (count * sizes.surface * sizes.surface);
  }
}
