// Measures that the verifications of the regional models share.
import type { Simulation } from "../simulation/simulation.ts";
import { extremes, steps } from "./statistics.ts";
import type { RunCase } from "./verification.ts";

export const centres = (sim: Simulation, axis: string) => [
  ...(sim.grid.axes.find(({ name }) => name === axis)?.centres ?? []),
];

/** The downward flux of momentum, averaged over the levels between two heights. */
export function meanFlux(sim: Simulation, from = 2000, to = 8000): number {
  const heights = centres(sim, "z");
  const fluxes = [...sim.field("momentum_flux")].filter((_, k) => heights[k] >= from && heights[k] <= to);
  return -fluxes.reduce((a, b) => a + b) / fluxes.length;
}

/** The front of the density current: where θ′ on the ground last crosses −1 K. */
export function front(sim: Simulation): number {
  const x = steps(0, 25_600, 5);
  return x[sim.sample("theta_prime", { x, z: 0 }).findLastIndex((value) => value < -1)];
}

export async function inTurn(run: RunCase, name: string, variants: string[][]): Promise<Simulation[]> {
  const runs = [];
  for (const overrides of variants) runs.push(await run(name, ...overrides));
  return runs;
}

/** How far each went beyond the range that it began with. */
export type Excess = Record<"v" | "theta", number>;

/** Runs a simulation, and at each output looks at what a slice without rotation only carries along. */
export async function watchRanges(sim: Simulation): Promise<Excess> {
  const first = { v: extremes(sim.field("v")), theta: extremes(sim.field("theta")) };
  const excess = { v: 0, theta: 0 };
  await sim.run({
    onOutput() {
      for (const name of ["v", "theta"] as const) {
        const { min, max } = extremes(sim.field(name));
        excess[name] = Math.max(excess[name], first[name].min - min, max - first[name].max);
      }
    },
  });
  return excess;
}
