// The message for a solution that has blown up.
import { describePlace } from "../../grids/forest/shapes.ts";
import { failuresOf, rounded, SHORTEN_STEP, Worst } from "../failures.ts";
import { COMPONENTS } from "./domain.ts";
import type { Fluid } from "./fluid.ts";
import { LANES } from "./space.ts";

/** No flow is faster, m/s. */
export const SPEED_LIMIT = 1e8;

function worstVelocity({ space, forest, velocity }: Fluid): string {
  const [worst, { values }] = [new Worst(), velocity];
  for (let cell = 0; cell < forest.cells; cell++) {
    for (const [k, name] of COMPONENTS.slice(0, forest.dimension).entries()) {
      for (const [node, point] of space.nodes.entries()) {
        const value = values[space.start(cell, k, forest.dimension) + LANES * node];
        worst.consider(
          Math.abs(value),
          () => `${name} is ${rounded(value)} m/s at ${describePlace(forest.place(cell, point))}`,
        );
      }
    }
  }
  return worst.text;
}

export const { blowUp, noConvergence } = failuresOf(worstVelocity, { advice: SHORTEN_STEP });
