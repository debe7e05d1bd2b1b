// Says where a run has gone wrong.
import { CENTRES, type Stagger } from "../../grids/latlon.ts";
import { failuresOf, placeOnSphere, rounded, SHORTEN_STEP, Worst } from "../failures.ts";
import type { State } from "./state.ts";

const ADVICE = `${SHORTEN_STEP}. The model needs winds well below the speed of its gravity waves, so check that the initial heights and winds are near balance`;
const REMEDY = "raise scheme.max_iterations or scheme.tolerance";

/** In words, the value that has gone farthest toward the impossible: a wind as fast as the waves, or no air at all. */
function worstValue({ grid, faces, waveSpeed, basePressure, start }: State): string {
  const worst = new Worst();
  const search = (name: string, units: string, stagger: Stagger, valueAndSeverity: (at: number) => [number, number]) =>
    grid.forEach(stagger, (at, lon, lat) => {
      const [value, severity] = valueAndSeverity(at);
      worst.consider(severity, () => `${name} is ${rounded(value)} ${units} at ${placeOnSphere(lon, lat)}`);
    });
  const [base, perturbation] = [basePressure.values, start.values];
  search("surface_pressure", "Pa", CENTRES, (at) => [base[at] + perturbation[at], -perturbation[at] / base[at]]);
  for (const { name, stagger, wind } of faces) {
    for (let k = 0; k < grid.layers; k++) {
      const values = grid.layer(wind.values, k);
      const where = grid.layers > 1 ? ` in layer ${k + 1}` : "";
      search(name + where, "m/s", stagger, (at) => [values[at], Math.abs(values[at]) / waveSpeed]);
    }
  }
  return worst.text;
}

export const { blowUp, noConvergence } = failuresOf(worstValue, { advice: ADVICE, remedy: REMEDY });
