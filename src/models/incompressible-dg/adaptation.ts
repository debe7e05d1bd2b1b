// Which cells to split or merge, and the move of the fields to the new ones.
import { adaptedLevels, transferOperator } from "../../grids/forest/adapt.ts";
import type { Forest } from "../../grids/forest/forest.ts";
import type { Fluid } from "./fluid.ts";
import type { Scheme } from "./schema.ts";
import { LANES } from "./space.ts";
import { vorticityOf } from "./vorticity.ts";

/** A family merges once its parent's indicator would be this part of the limit, so that it does not split again soon. */
const COARSENING_FRACTION = 0.4;

/** diam² ‖ω‖² in each cell: equation 53 of Orlando et al. (2021). */
function indicators(fluid: Fluid): Float64Array {
  const { space, forest } = fluid;
  const { values, components } = vorticityOf(fluid);
  const corners = [0, 1].map((at) => [at, at, at]);
  return new Float64Array(forest.cells).map((_, cell) => {
    let sum = 0;
    for (let k = 0; k < components; k++) {
      const [start, weight] = [space.start(cell, k, components), space.start(cell)];
      for (let n = 0; n < LANES * space.nodes.length; n += LANES) {
        sum += space.mass[weight + n] * values[start + n] * values[start + n];
      }
    }
    const from = forest.place(cell, corners[0]).slice();
    return sum * forest.place(cell, corners[1]).reduce((all, at, k) => all + (at - from[k]) * (at - from[k]), 0);
  });
}

/** The next forest's levels, if any would change. The limit is `tolerance`² times the domain's size at this speed. */
export function nextLevels(fluid: Fluid, { levels, tolerance }: NonNullable<Scheme["adapt"]>, speed: number) {
  const { forest, space } = fluid;
  const limit = tolerance * tolerance * speed * speed * space.volume;
  const sizes = indicators(fluid);
  const ofParent = (first: number) =>
    4 * sizes.subarray(first, first + (1 << forest.dimension)).reduce((a, b) => a + b);
  return adaptedLevels(forest, {
    refines: (cell) => forest.levels[cell] < levels && sizes[cell] > limit,
    merges: (first) => ofParent(first) <= COARSENING_FRACTION * limit,
  });
}

/** Copies a fluid's fields out of WebAssembly memory. What it returns puts them into a fluid on the next forest. */
export function saveForTransfer(old: Fluid, next: Forest): (fluid: Fluid) => void {
  const fields = (["velocity", "tendency", "pressure"] as const).map((name) => ({
    name,
    values: old[name].values.slice(),
  }));
  return (fluid) => {
    for (const { name, values } of fields) {
      const [kind, components] =
        name === "pressure" ? (["pressureSpace", 1] as const) : (["space", next.dimension] as const);
      const transfer = transferOperator(old.forest, next, old[kind].rule);
      for (let k = 0; k < components; k++) {
        transfer(old[kind].storage(values, k, components), fluid[kind].storage(fluid[name].values, k, components));
      }
    }
  };
}
