// Restelli and Giraldo (2009), section 6.
import type { Simulation } from "../simulation/simulation.ts";
import { convergence } from "./compressible-order.ts";
import {
  type Air,
  agnesiRidge,
  isothermalAir,
  ridgeDrag,
  ridgeFields,
  rippledRidge,
  type Spectrum,
  stratifiedAir,
} from "./linear-theory.ts";
import { front, inTurn, meanFlux } from "./regional.ts";
import { extremes, largestMagnitude, relativeL2, rootMeanSquare, steps } from "./statistics.ts";
import { atLeast, atMost, beside, type Measurement, type Verification, withinPercent } from "./verification.ts";

const FIELDS = ["exner_prime", "u", "w", "theta_prime"] as const;

const drifts = (...runs: Simulation[]) =>
  ["mass", "energy"].map((name) =>
    atMost(`${name} drift`, largestMagnitude(runs.map((sim) => sim.diagnostics()[`${name}_drift`])), 1e-12),
  );

/** The least and greatest values of a field's polynomials, on a lattice `spacing` apart, beside the published ones. */
function range(
  sim: Simulation,
  name: string,
  spacing: number,
  published: readonly [number, number],
  percent?: number,
): Measurement[] {
  const [z, x] = sim.grid.axes.map(({ faces }) => steps(faces[0], faces[faces.length - 1], spacing));
  const { min, max } = extremes(sim.sample(name, { x, z }));
  return [min, max].map((value, n) => {
    const quantity = `${n ? "greatest" : "least"} ${name}`;
    return percent ? withinPercent(quantity, value, published[n], percent) : beside(quantity, value, published[n]);
  });
}

interface Mountain {
  readonly air: Air;
  readonly ridge: Spectrum;
  /** The greatest wavenumber that matters. */
  readonly reach: number;
  readonly x: number[];
  readonly z: number[];
  /** The paper's RMS errors of `FIELDS`. */
  readonly errors: readonly number[];
}

/** The paper does not say where it measures, so the errors in all the air between the absorbing layers stand beside. */
function rmsErrors(sim: Simulation, { air, ridge, reach, x, z, errors }: Mountain): Measurement[] {
  const over = (at: { x: number[]; z: number[] }) => {
    const theory = ridgeFields(air, ridge, reach, at.x, at.z);
    return FIELDS.map((name) => {
      const exact = theory(name);
      return rootMeanSquare(sim.sample(name, at).map((value, n) => value - (name === "u" ? air.wind : 0) - exact[n]));
    });
  };
  const {
    x: [left, right],
    z: [, top],
  } = sim.grid.interior ?? {};
  const everywhere = over({ x: steps(left, right, x[1] - x[0]), z: steps(z[0], top, 2 * (z[1] - z[0])) });
  return over({ x, z }).flatMap((error, k) => [
    atMost(`RMS error of ${FIELDS[k]}`, error, errors[k]),
    beside("the same, out to the absorbing layers", everywhere[k], errors[k]),
  ]);
}

const mountain = (name: string, title: string, setting: Mountain): Verification => ({
  name,
  title,
  async measure(run) {
    const sim = await run(name);
    const theory = ridgeDrag(setting.air, setting.ridge);
    return [
      ...rmsErrors(sim, setting),
      withinPercent("momentum flux, 2 to 8 km (N/m)", meanFlux(sim), theory, 4),
      beside("drag (N/m)", sim.diagnostics().drag, theory),
    ];
  },
});

export const compressibleDgVerifications: readonly Verification[] = [
  {
    name: "restelli-rest",
    title: "Air at rest over steep terrain stays at rest for 6 h, and a closed box keeps its mass and energy",
    async measure(run) {
      const closed = ["atmosphere.u=0", "boundaries={}", "define.height=2000", "scheme.degree=4", "output={}"];
      const still = await run("restelli-schaer", ...closed, "time.end=6 h");
      const bubble = ["initial={theta_prime: -5 * exp(-(x^2 + (z - 5000)^2) / 2000^2)}", "time.end=10 min"];
      const nudge = ["initial={w: 1e-6 * sin(x / 700) * sin(z / 300)}", "time.end=6 h"];
      const [stirred, nudged] = await inTurn(run, "restelli-schaer", [
        [...closed, ...bubble, "scheme.tolerance=0.1"],
        [...closed, ...nudge],
      ]);
      return [
        atMost("wind (m/s)", still.diagnostics().max_speed, 1e-12),
        atMost("wind that was 1e-6 m/s at the start (m/s)", nudged.diagnostics().max_speed, 1e-5),
        beside("wind of a cold bubble, at a tolerance of 0.1 (m/s)", stirred.diagnostics().max_speed),
        ...drifts(stirred),
      ];
    },
  },
  {
    name: "restelli-gravity-wave",
    title: "Gravity waves in a channel",
    async measure(run) {
      const sim = await run("restelli-gravity-wave");
      return [
        ...range(sim, "theta_prime", 250, [-1.511e-3, 2.806e-3], 2),
        ...range(sim, "w", 250, [-2.402e-3, 2.877e-3]),
        ...drifts(sim),
      ];
    },
  },
  {
    name: "restelli-smooth-bubble",
    title: "The smooth bubble on the paper's grid",
    async measure(run) {
      const sim = await run("restelli-smooth-bubble", "grid.x.cells=20", "grid.z.cells=20");
      return [
        ...range(sim, "u", 2.5, [-2.161, 2.161], 5),
        ...range(sim, "w", 2.5, [-1.967, 2.758], 5),
        ...range(sim, "theta_prime", 2.5, [-0.07303, 0.5259]),
        ...drifts(sim),
      ];
    },
  },
  {
    name: "restelli-density-current",
    title: "Density current at 100 m against Straka et al. (1993) at 25 m",
    async measure(run) {
      const sim = await run("restelli-density-current");
      return [
        withinPercent("front (m)", front(sim), 15_537, 1.5),
        ...range(sim, "theta_prime", 25, [-9.77, 0]),
        ...range(sim, "u", 25, [-15.19, 36.46]),
        ...range(sim, "w", 25, [-15.95, 12.93]),
        ...drifts(sim),
      ];
    },
  },
  mountain("restelli-hydrostatic", "The hydrostatic mountain against linear theory, within 40 km and up to 12 km", {
    air: isothermalAir(250, 20),
    ridge: agnesiRidge(1, 10_000),
    reach: 1.5e-3,
    x: steps(-40_000, 40_000, 1000),
    z: steps(100, 12_000, 100),
    errors: [1.44e-7, 2.61e-3, 7.44e-5, 1.79e-3],
  }),
  mountain(
    "restelli-nonhydrostatic",
    "The nonhydrostatic mountain against linear theory, from −12 to 33 km and up to 12 km",
    {
      air: stratifiedAir(280, 0.01, 10),
      ridge: agnesiRidge(1, 1000),
      reach: 1e-2,
      x: steps(-12_000, 33_000, 250),
      z: steps(100, 12_000, 100),
      errors: [2.28e-8, 6.98e-4, 2.59e-4, 2.5e-4],
    },
  ),
  {
    name: "restelli-schaer",
    title: "Schär's mountain against linear theory and the nonhydrostatic model, within 10 km and up to 10 km",
    async measure(run) {
      const [x, z] = [steps(-10_000, 10_000, 250), steps(100, 10_000, 100)];
      const setting = { air: stratifiedAir(280, 0.01, 10), ridge: rippledRidge(250, 5000, 4000), reach: 4e-3, x, z };
      const [sim, low] = await inTurn(run, "restelli-schaer", [[], ["define.height=2.5"]]);
      const other = await run("schaer", "time.end=10 h");
      const theory = ridgeDrag(setting.air, setting.ridge);
      const [w, otherW] = [sim, other].map((each) => each.sample("w", { x, z }));
      return [
        ...rmsErrors(sim, { ...setting, errors: [7.93e-6, 0.187, 0.0386, 0.0441] }),
        // At its full height N h / U is 0.25, and the true flux is not the linear one.
        withinPercent("momentum flux, 2 to 8 km, 2.5 m high (N/m)", meanFlux(low), theory / 1e4, 4),
        beside("the same, 250 m high, beside linear theory", meanFlux(sim), theory),
        withinPercent("the same, beside nonhydrostatic", meanFlux(sim), meanFlux(other), 4),
        atMost("relative L2 difference of w from nonhydrostatic", relativeL2(w, otherW), 0.1),
        beside("solver iterations, mean", sim.diagnostics().solver_iterations_mean),
      ];
    },
  },
  convergence,
  {
    name: "restelli-condensation",
    title: "Iterations a solve for the cold bubble, with the paper's flux and BDF2 at its acoustic Courant number",
    async measure(run) {
      const variants = ["full", "condensed", "preconditioned"].map((solver) => [
        `scheme={degree: 10, flux: rusanov, integrator: bdf2, solver: ${solver}}`,
        "time={end: 2, step: 0.08}",
      ]);
      const runs = await inTurn(run, "restelli-cold-bubble", variants);
      const [full, condensed, preconditioned] = runs.map((sim) => sim.diagnostics().solver_iterations_mean);
      return [
        beside("in full", full),
        beside("condensed", condensed),
        beside("condensed and preconditioned", preconditioned),
        atLeast("in full over condensed", full / condensed, 2),
        ...drifts(...runs),
      ];
    },
  },
];
