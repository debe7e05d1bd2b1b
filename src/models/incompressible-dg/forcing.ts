// Whether a step resolves the boundaries and the force, where they vary in time.
import type { Input } from "../../environment/fields.ts";
import type { Inputs } from "./domain.ts";
import type { Fluid } from "./fluid.ts";

/** Where a step is sampled: no simple fraction, so that no period hides there. */
export const PROBE_FRACTION = 0.382;
/** How far a velocity may stray from a straight line in a step. That gives a sine about 20 steps a period. */
const MAX_CURVATURE = 0.01;
/** A force's error adds up over the steps. This gives a sine as many. */
const FORCE_WEIGHT = 4;

const varying = (inputs: Inputs) => inputs.filter((input): input is Input => !!input && !input.steady);

/** Whether they are nearly linear over a step, beside their own size or the flow's `speed`. */
export function resolvesForcing(fluid: Fluid, force: Inputs, speed: number, time: number, dt: number): boolean {
  let [curvature, size] = [0, speed];
  const probe = (inputs: readonly Input[], [x, y, z]: Float64Array, toSpeed: number) => {
    for (const input of inputs) {
      const first = input.at(x, y, z, time);
      const inner = input.at(x, y, z, time + PROBE_FRACTION * dt);
      const last = input.at(x, y, z, time + dt);
      curvature = Math.max(curvature, toSpeed * Math.abs(inner - first - PROBE_FRACTION * (last - first)));
      size = Math.max(size, toSpeed * Math.max(Math.abs(first), Math.abs(inner), Math.abs(last)));
    }
  };
  for (const { velocity, place } of fluid.boundaries.unsteady) probe(varying(velocity), place, 1);
  const [forces, { forest }, centre] = [varying(force), fluid, [0.5, 0.5, 0.5]];
  for (let cell = 0; cell < forest.cells && forces.length > 0; cell++) {
    probe(forces, forest.place(cell, centre), FORCE_WEIGHT * dt);
  }
  return curvature <= MAX_CURVATURE * size;
}
