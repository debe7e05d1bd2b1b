import type { Simulation } from "../simulation/simulation.ts";
import {
  ANALYSES,
  ANGLES,
  measureForecasts,
  measureRossbyHaurwitz,
  WILLIAMSON_5_TABLE,
  williamson5Error,
} from "./sphere.ts";
import { selfConvergence } from "./statistics.ts";
import { atLeast, atMost, beside, type Verification } from "./verification.ts";

const ICON_GRID = "data/meshes/icon_grid_0009_R02B03_R.nc";

const heightError = (sim: Simulation) => sim.errors.h.l2;

export const icosahedralVerifications: readonly Verification[] = [
  {
    name: "icosahedral-zonal-flow",
    title: "Williamson's test 2, steady flow at several angles to the poles: l2 error of h at day 5",
    async measure(run) {
      const measurements = [];
      for (const alpha of ANGLES) {
        const sim = await run("williamson-2", "grid.level=5", `define.alpha=${alpha}`);
        measurements.push(atMost(`level 5, alpha = ${alpha}`, heightError(sim), 1e-3));
      }
      let coarser = Number.NaN;
      for (const level of [3, 4, 5, 6]) {
        const error = heightError(await run("williamson-2", `grid.level=${level}`, "define.alpha=pi / 2"));
        measurements.push(beside(`level ${level}, over the poles`, error));
        if (level > 3) measurements.push(atLeast("  order", Math.log2(coarser / error), 1.8));
        coarser = error;
      }
      return measurements;
    },
  },
  {
    name: "icosahedral-icon-grid",
    title: "Steady flow on ICON's grid R2B3, beside level 4, which has as many cells: l2 error of h at day 5",
    needs: [ICON_GRID],
    async measure(run) {
      const height = "2998.115 - 1905.282 * sin(phi)^2";
      const flow = { initial: { h: height, u: "38.61068 * cos(phi)" }, exact: { h: height }, time: { end: "5 days" } };
      const error = async (grid: object) => heightError(await run({ model: "icosahedral", grid, ...flow }));
      return [
        atMost("ICON's grid", await error({ mesh: ICON_GRID }), 1e-3),
        beside("level 4", await error({ level: 4 })),
        beside("level 4, not optimised", await error({ level: 4, optimise: false })),
      ];
    },
  },
  {
    name: "icosahedral-conservation",
    title: "Drifts in 30 days of flow over a mountain, at level 5",
    async measure(run) {
      const drifts = (await run("williamson-5", "grid.level=5", "time.end=30 days")).diagnostics();
      return [
        atMost("mass", Math.abs(drifts.mass_drift), 1e-12),
        atMost("absolute vorticity", Math.abs(drifts.vorticity_drift), 1e-14),
        beside("energy", drifts.energy_drift),
        beside("potential enstrophy", drifts.enstrophy_drift),
      ];
    },
  },
  {
    name: "icosahedral-potential-vorticity",
    title: "An even layer slides off a mountain under a constant f, and its potential vorticity stays uniform",
    async measure(run) {
      const mountain = "600 * exp(-((lon - 180)^2 + 2 * (lat - 20)^2) / 25^2)";
      const sim = await run({
        model: "icosahedral",
        grid: { level: 5 },
        physics: { coriolis: 1e-4 },
        terrain: mountain,
        initial: { h: `2000 + ${mountain}` },
        time: { end: "5 days" },
      });
      const { potential_vorticity_min: least, potential_vorticity_max: greatest } = sim.diagnostics();
      const depths = sim.field("depth").toSorted();
      return [
        atLeast("relative range of the depth", (depths[depths.length - 1] - depths[0]) / 2000, 0.1),
        atMost("relative range of the potential vorticity", (greatest - least) / (1e-4 / 2000), 1e-5),
      ];
    },
  },
  {
    name: "icosahedral-checkerboard",
    title: "The checkerboard in the divergence: RMS, 1/s",
    async measure(run) {
      const checkerboard = async (...which: Parameters<typeof run>) =>
        (await run(...which)).diagnostics().checkerboard_rms;
      const thinLayer = {
        model: "icosahedral",
        grid: { level: 4 },
        initial: { h: "100 + 20 * exp(-((lon - 180)^2 + 2 * (lat - 45)^2) / 150)" },
        time: { end: "30 days" },
      };
      const undamped = await checkerboard({ ...thinLayer, scheme: { divergence_damping: 0 } });
      const [coarse, fine] = [await run("williamson-5", "grid.level=4"), await run("williamson-5", "grid.level=5")];
      const share = (sim: Simulation) => sim.diagnostics().checkerboard_rms / sim.diagnostics().divergence_rms;
      return [
        beside("a layer 100 m deep after 30 days, undamped", undamped),
        atMost("  what the damping leaves of that", (await checkerboard(thinLayer)) / undamped, 0.15),
        beside("share of the divergence in test 5, level 4", share(coarse)),
        atMost("  level 5", share(fine), 0.15),
      ];
    },
  },
  {
    name: "icosahedral-time-order",
    title: "Order of accuracy in time, over 12 h of the Rossby-Haurwitz wave at level 4",
    async measure(run) {
      const heights: ArrayLike<number>[] = [];
      for (const step of [1800, 900, 450, 225]) {
        heights.push((await run("williamson-6", "grid.level=4", "time.end=12 h", `time.step=${step}`)).field("h"));
      }
      return [0, 1].map((n) => atLeast(`from steps of ${1800 >> n} s`, selfConvergence(heights.slice(n, n + 3)), 1.8));
    },
  },
  {
    name: "icosahedral-williamson-5",
    title: "Williamson's test 5, flow over a mountain, against a T213 spectral model at day 15",
    needs: [WILLIAMSON_5_TABLE],
    async measure(run, open) {
      const [coarse, fine] = [await run("williamson-5", "grid.level=5"), await run("williamson-5", "grid.level=6")];
      const { energy_drift, enstrophy_drift, solver_iterations_max } = fine.diagnostics();
      return [
        beside("RMS error of h at level 5, m", await williamson5Error(coarse, open)),
        atMost("RMS error of h at level 6, m", await williamson5Error(fine, open), 8),
        beside("energy drift", energy_drift),
        beside("potential enstrophy drift", enstrophy_drift),
        atMost("most solver iterations", solver_iterations_max, 10),
      ];
    },
  },
  {
    name: "icosahedral-williamson-6",
    title: "Williamson's test 6, the Rossby-Haurwitz wave: the height at 45 N on day 10, at level 5",
    async measure(run) {
      const after = (end: string) => run("williamson-6", "grid.level=5", `time.end=${end}`);
      return measureRossbyHaurwitz(await after("1 s"), await after("10 days"));
    },
  },
  {
    name: "icosahedral-forecast",
    title: "Forecasts of the 500 hPa height for 24 h from ERA5, at level 5",
    needs: [ANALYSES],
    measure: (run, open) => measureForecasts(run, open, { model: "icosahedral", grid: { level: 5 } }),
  },
];
