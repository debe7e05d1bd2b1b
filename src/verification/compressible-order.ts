// The orders of accuracy of the compressible DG model.
import { CP, CV, GAS_CONSTANT, GRAVITY } from "../constants.ts";
import { inTurn } from "./regional.ts";
import { orderOf, relativeL2, rootMeanSquare, steps } from "./statistics.ts";
import { atLeast, type RunCase, type Verification } from "./verification.ts";

const POINTS = { x: steps(13, 3990, 41), z: steps(7, 1990, 37) };

/** The error of w in a faint standing sound wave, an exact mode of isothermal air between walls. */
async function soundError(run: RunCase, cells: number, degree: number, flux: string): Promise<number> {
  const [temperature, k, m, end] = [250, Math.PI / 2000, Math.PI / 2000, 10];
  const sound = (CP / CV) * GAS_CONSTANT * temperature;
  const growth = GRAVITY / (2 * GAS_CONSTANT * temperature);
  const half = (sound * (k * k + m * m + growth * growth)) / 2;
  const frequency = Math.sqrt(half + Math.sqrt(half * half - (sound * (k * GRAVITY) ** 2) / (CP * temperature)));
  const size = (z: number) => 1e-6 * Math.exp(growth * z);
  const w = (x: number, z: number) => size(z) * Math.sin(m * z) * Math.cos(k * x);
  const u = (x: number, z: number) =>
    (size(z) * k * Math.sin(k * x) * (sound * m * Math.cos(m * z) + (sound * growth - GRAVITY) * Math.sin(m * z))) /
    (frequency ** 2 - sound * k * k);
  const sim = await run({
    model: "compressible-dg",
    grid: { x: { from: 0, to: 4000, cells: 2 * cells }, z: { from: 0, to: 2000, cells } },
    atmosphere: { temperature },
    initial: { u, w },
    scheme: { degree, flux, integrator: "explicit-rk4" },
    time: { end, step: 0.02 },
  });
  const exact = POINTS.z.flatMap((z) => POINTS.x.map((x) => w(x, z) * Math.cos(frequency * end)));
  return relativeL2(sim.sample("w", POINTS), exact);
}

/** A standing gravity wave with winds of 1 m/s, in a wind of 5 m/s. */
const SMOOTH = [
  "define={k: 2 * pi / 4000, m: pi / 2000, amplitude: exp(2.5 * 9.81 * z / (1004.5 * 250))}",
  "atmosphere={temperature: 250, u: 5}",
  "initial={u: 5 + amplitude * cos(k * x) * cos(m * z), w: amplitude * k / m * sin(k * x) * sin(m * z)}",
  "output={}",
];

/** The order at which the wind converges in the last of runs that are each twice as fine as the one before. */
async function order(
  run: RunCase,
  end: number,
  variants: [cells: number, step: number, scheme: string][],
): Promise<number> {
  const overrides = variants.map(([cells, step, scheme]) => [
    ...SMOOTH,
    `grid={x: {from: 0, to: 4 km, cells: ${2 * cells}}, z: {from: 0, to: 2 km, cells: ${cells}}}`,
    `time={end: ${end}, step: ${step}}`,
    `scheme={${scheme}}`,
  ]);
  const runs = await inTurn(run, "restelli-gravity-wave", overrides);
  const winds = runs.map((sim) => [...sim.sample("u", POINTS), ...sim.sample("w", POINTS)]);
  return orderOf([0, 1].map((n) => rootMeanSquare(winds[n].map((value, m) => value - winds[n + 1][m]))));
}

export const convergence: Verification = {
  name: "restelli-convergence",
  title: "Order of accuracy on an exact sound wave, and on a nonlinear gravity wave",
  async measure(run) {
    const results = [];
    for (const flux of ["rusanov", "low-mach"]) {
      for (const degree of [2, 3, 4]) {
        const found = Math.log2((await soundError(run, 4, degree, flux)) / (await soundError(run, 8, degree, flux)));
        // A centred flux for sound gains an order over the degree only if that is even.
        const design = degree + Number(flux === "rusanov" || degree % 2 === 0);
        results.push(atLeast(`order in space, sound, degree ${degree}, ${flux}`, found, design - 0.25));
      }
    }
    // The nonlinear terms, which Lobatto quadrature does not integrate exactly, cost up to one order.
    for (const degree of [2, 3, 4]) {
      const found = await order(
        run,
        120,
        [3, 6, 12].map((cells) => [cells, 1, `degree: ${degree}`]),
      );
      results.push(atLeast(`order in space, nonlinear, degree ${degree}`, found, degree));
    }
    const long = await order(
      run,
      600,
      [12, 6, 3].map((step) => [1, step, "degree: 6"]),
    );
    results.push(atLeast("order in time, ark2, at long steps", long, 1.8));
    for (const [integrator, least] of Object.entries({ ark2: 1.8, bdf2: 1.8, leapfrog: 1.8, theta: 0.8 })) {
      const found = await order(
        run,
        20,
        [0.2, 0.1, 0.05].map((step) => [2, step, `degree: 6, integrator: ${integrator}`]),
      );
      results.push(atLeast(`order in time, ${integrator}, with sound resolved`, found, least));
    }
    return results;
  },
};
