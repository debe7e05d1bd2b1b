// Says where a run has gone wrong.
import { EARTH } from "../../environment/sphere/index.ts";
import { failuresOf, placeOnSphere, rounded, SHORTEN_STEP } from "../failures.ts";
import type { Points } from "../model.ts";
import type { State } from "./state.ts";

/** Several times any wind on Earth, m/s. */
export const MAX_WIND = 1000;

const ADVICE = `${SHORTEN_STEP}. The layer cannot run dry or form bores, so check that it starts near balance and well above the terrain`;

export const placeName = ({ x, y }: Points, n: number) => placeOnSphere(x[n], y[n]);

/** The first NaN, or else the largest value. */
const argmax = (values: Float64Array) =>
  values.reduce((best, value, n) => (Number.isNaN(values[best]) || value <= values[best] ? best : n), 0);

/** The minimum depth and the fastest wind, in words. */
function extremes({ grid, initial, height, circulation }: State): string {
  const [heights, circulations] = [height.values, circulation.values];
  const negativeDepth = initial.terrain.map((ground, cell) => ground - initial.meanHeight - heights[cell]);
  const winds = grid.dualLengths.map((length, edge) => Math.abs(circulations[edge]) / (EARTH.radius * length));
  const [cell, edge] = [argmax(negativeDepth), argmax(winds)];
  return (
    `depth is ${rounded(-negativeDepth[cell])} m at ${placeName(initial.centres, cell)}, ` +
    `and the wind is ${rounded(winds[edge])} m/s at ${placeName(initial.centres, grid.edgeCells[2 * edge])}`
  );
}

export const { blowUp, noConvergence } = failuresOf(extremes, { advice: ADVICE });
