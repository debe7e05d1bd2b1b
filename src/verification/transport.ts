// The tables of Restelli, Bonaventura and Sacco (2006), and the promises of the scheme.
import { loadCase } from "../case/load.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { extremes, orderOf, relativeL2, steps } from "./statistics.ts";
import { atLeast, atMost, beside, type Measurement, type RunCase, type Verification } from "./verification.ts";

const LINE_CELLS = [10, 20, 40, 80, 160, 320];
/** Tables 1 and 2, without the limiter. */
const LINE_TABLES = [
  {
    linf: [5.28e-2, 1.31e-2, 3.25e-3, 8.06e-4, 2.01e-4, 5.01e-5],
    l1: [4.74e-2, 1.16e-2, 2.84e-3, 7.02e-4, 1.75e-4, 4.35e-5],
  },
  {
    linf: [3.35e-3, 4.07e-4, 5.13e-5, 6.43e-6, 8.05e-7, 1.01e-7],
    l1: [9.95e-4, 1.13e-4, 1.39e-5, 1.73e-6, 2.17e-7, 2.71e-8],
  },
];

const noWorse = (quantity: string, measured: number, reference: number): Measurement => ({
  quantity,
  measured,
  reference,
  limit: "at most 5 % more",
  passed: measured <= 1.05 * reference,
});

const below = (quantity: string, measured: number, rival: number, reference?: number): Measurement => ({
  quantity,
  measured,
  reference,
  limit: `below ${rival.toPrecision(3)}`,
  passed: measured < rival,
});

/** The paper starts from the polynomials that match the sine at the ends of each element, and at degree 2 its middle. */
function interpolatedSine(cells: number, degree: number) {
  return (x: number) => {
    const place = ((x + 1) * cells) / 2;
    const r = place - Math.floor(place);
    const [a, b, c] = [0, 0.5, 1].map((node) => Math.sin(Math.PI * ((2 * (place - r + node)) / cells - 1)));
    return a + r * (c - a) + (degree === 2 ? 2 * r * (1 - r) * (2 * b - a - c) : 0);
  };
}

/** Absolute errors after one period at a Courant number of 0.8, with any part of a step left for last. */
async function sineErrors(run: RunCase, cells: number, degree: number) {
  const step = 1.6 / cells;
  const sim = await run({
    model: "transport",
    grid: { x: { from: -1, to: 1, cells } },
    flow: { u: 1 },
    tracers: { c: interpolatedSine(cells, degree) },
    boundaries: { x: "periodic" },
    scheme: { degree, limiter: "none" },
    time: { end: 2, step },
    output: { every: step },
  });
  const errorsAt = (shares: number[]) => {
    const x = steps(0, cells - 1, 1).flatMap((cell) => shares.map((r) => (2 * (cell + r)) / cells - 1));
    return sim.sample("c", { x }).map((value, n) => Math.abs(value - Math.sin(Math.PI * x[n])));
  };
  const inside = errorsAt(steps(0.005, 0.995, 0.01));
  const linf = Math.max(extremes(inside).max, extremes(errorsAt([1e-9, 1 - 1e-9])).max);
  return { linf, l1: (2 * inside.reduce((a, b) => a + b)) / inside.length };
}

/** The relative L2 error of the whole polynomials in a square, on a lattice that is out of step with every mesh. */
function errorOf(sim: Simulation, name: string, exact: (x: number, y: number) => number, from = 0, to = 2): number {
  const along = (count: number) => steps(0.5, count - 0.5, 1).map((n) => from + ((to - from) * n) / count);
  const [x, y] = [along(307), along(311)];
  const expected = y.flatMap((north) => x.map((east) => exact(east, north)));
  return relativeL2(sim.sample(name, { x, y }), expected);
}

const SHAPES = {
  hill: (x: number, y: number) => 10 * Math.cos((Math.PI / 2) * Math.min(Math.hypot(x - 0.5, y - 1) / 0.34, 1)) ** 4,
  disc: (x: number, y: number) => (Math.hypot(x - 0.5, y - 1) < 0.2 ? 10 : 0),
};
const turned = (sim: Simulation, name: keyof typeof SHAPES = "hill") => errorOf(sim, name, SHAPES[name]);

const mesh = (cells: number) => [`grid.x.cells=${cells}`, `grid.y.cells=${cells}`];
/** The paper's meshes of 1,372 and 5,458 triangles are matched by 26 and 52 cells a side. */
const rotation = (run: RunCase, cells: number, step: number, scheme: string) =>
  run("rotation", ...mesh(cells), `time.step=${step}`, `scheme={${scheme}}`, "output={}");

const drift = (sim: Simulation) => atMost("drift of the mass", Math.abs(sim.diagnostics().mass_drift), 1e-13);

function excursion(sim: Simulation, name: string, least: number, most: number): Measurement {
  const { min, max } = extremes(sim.field(`${name}_mean`));
  return atMost(`${name}: means beyond ${least} to ${most}`, Math.max(0, least - min, max - most), 1e-12);
}

/** Lehmer's generator, from 0 to 1. */
function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** A stretched mesh, a flow of several waves that may change with time, and steps from very short to very long. */
function randomCase(random: () => number) {
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)];
  const axis = () => {
    let at = 0;
    const faces = Array.from({ length: pick(4, 9, 16) }, () => (at += 0.1 + random()));
    return { faces: [0, ...faces.map((face) => face / at)] };
  };
  const wave = (name: string) => `sin(${2 * pick(1, 2, 3)} * pi * ${name} + ${6 * random()})`;
  const waves = [0, 1, 2].map(() => `${random() / 10} * ${wave("x")} * ${wave("y")} * cos(${pick("0", "t")})`);
  const side = pick("wall", "open", "periodic");
  const step = 10 ** (2.5 * random() - 2.5);
  return {
    model: "transport",
    grid: { x: axis(), y: axis() },
    flow: { streamfunction: `(${waves.join(" + ")}) * ${side === "wall" ? "16 * x * (1 - x) * y * (1 - y)" : 1}` },
    tracers: { rough: `${wave("x")} * ${wave("y")} > 0.2`, constant: 0.7 },
    boundaries: { x: side, y: side },
    physics: { diffusivity: pick(0, 0, 1e-4) },
    scheme: { degree: pick(0, 1, 1, 2, 3) },
    time: { end: 8 * step, step },
  };
}

export const transportVerifications: readonly Verification[] = [
  {
    name: "profiles",
    title: "A sine on a line, without the limiter (Restelli, Bonaventura and Sacco 2006, tables 1 and 2)",
    async measure(run) {
      const found: Measurement[] = [];
      for (const [n, table] of LINE_TABLES.entries()) {
        const degree = n + 1;
        const errors = [];
        for (const cells of LINE_CELLS) errors.push(await sineErrors(run, cells, degree));
        for (const norm of ["linf", "l1"] as const) {
          const column = errors.map((error) => error[norm]);
          const label = `degree ${degree}, ${norm === "l1" ? "L1" : "largest"} error`;
          found.push(...column.map((error, i) => noWorse(`${label}, ${LINE_CELLS[i]} cells`, error, table[norm][i])));
          found.push(atLeast(`${label}, order`, orderOf(column), degree + 0.95));
        }
      }
      return found;
    },
  },
  {
    name: "rotation",
    title: "Four turns of a hill, without the limiter (tables 5 to 7 and 10)",
    async measure(run) {
      const error = async (cells: number, step: number, more = "") =>
        turned(await rotation(run, cells, step, `limiter: none, ${more}`));
      const short = [await error(26, 1.25), await error(52, 0.625)];
      const long = [await error(26, 15), await error(52, 7.5), await error(104, 3.75)];
      const longest = await rotation(run, 52, 25, "limiter: none");
      return [
        beside("Courant 0.25, 1,352 triangles: L2 error", short[0], 0.353),
        beside("Courant 0.25, 5,408 triangles: L2 error", short[1], 0.124),
        beside("Courant 0.25, 1,352 triangles, RKDG", await error(26, 1.25, "method: rkdg"), 0.347),
        beside("Courant 0.25, 1,352 triangles, SL of degree 2", await error(26, 1.25, "method: sl, degree: 2"), 0.742),
        beside("Courant 3, 1,352 triangles: L2 error", long[0]),
        { ...atMost("Courant 3, 5,408 triangles: L2 error", long[1], 0.08), reference: 0.0731 },
        beside("Courant 3, 21,632 triangles: L2 error", long[2]),
        atLeast("Courant 3: order", orderOf(long), 2),
        beside("Courant 3, 5,408 triangles, SL of degree 2", await error(52, 7.5, "method: sl, degree: 2"), 0.0775),
        atMost("Courant 10, 5,408 triangles: L2 error", turned(longest), 0.08),
        drift(longest),
      ];
    },
  },
  {
    name: "rotation-limited",
    title: "Four turns of a hill and a disc on 1,352 triangles, with limiters (tables 8 and 9)",
    async measure(run) {
      const [ours, rival] = [await rotation(run, 26, 1.25, ""), await rotation(run, 26, 1.25, "method: rkdg")];
      const published = { hill: [0.427, 0.805], disc: [0.448, 0.804] };
      const compared = (["hill", "disc"] as const).flatMap((name) => [
        beside(`${name}: L2 error of RKDG`, turned(rival, name), published[name][1]),
        below(`${name}: L2 error`, turned(ours, name), turned(rival, name), published[name][0]),
        excursion(ours, name, 0, 10),
      ]);
      const longest = await rotation(run, 52, 25, "");
      return [
        ...compared,
        drift(ours),
        beside("Courant 10, 5,408 triangles: hill's L2 error", turned(longest)),
        excursion(longest, "disc", 0, 10),
      ];
    },
  },
  {
    name: "rotation-file",
    title: "The rotation at a Courant number near 3, with the limiter, from a user's case file",
    needs: ["cases/rotation.yaml"],
    async measure(run, open) {
      const sim = await run((await loadCase(await open("cases/rotation.yaml"))).data);
      const limits = ["hill", "disc"].map((name) => excursion(sim, name, 0, 10));
      return [
        beside("hill: L2 error", turned(sim)),
        beside("disc: L2 error", turned(sim, "disc")),
        ...limits,
        drift(sim),
      ];
    },
  },
  {
    name: "transport-properties",
    title: "Conservation, constancy and bounds, at worst over 100 random meshes, flows and steps",
    async measure(run) {
      const random = seeded(2006);
      const worst = { mass: 0, constant: 0, bounds: 0 };
      for (let n = 0; n < 100; n++) {
        const sim = await run(randomCase(random));
        const { min, max } = extremes(sim.field("constant"));
        worst.mass = Math.max(worst.mass, drift(sim).measured);
        worst.constant = Math.max(worst.constant, max - 0.7, 0.7 - min);
        worst.bounds = Math.max(worst.bounds, excursion(sim, "rough", 0, 1).measured);
        sim.dispose();
      }
      return [
        atMost("drift of the mass", worst.mass, 1e-13),
        atMost("change in a constant", worst.constant, 0),
        atMost("means beyond their bounds", worst.bounds, 1e-12),
      ];
    },
  },
  {
    name: "deformation",
    title: "Doswell's vortex (table 11), Smolarkiewicz's lattice and LeVeque's swirl",
    async measure(run) {
      const front = (x: number, y: number) => {
        const r = Math.hypot(x, y) || 1e-9;
        const angle = (20 * Math.tanh(r)) / (r * Math.cosh(r) ** 2);
        return r > 3 ? NaN : -Math.tanh((y * Math.cos(angle) - x * Math.sin(angle)) / 0.05);
      };
      const doswell = async (...more: string[]) =>
        errorOf(await run("doswell", ...mesh(39), ...more), "front", front, -3, 3);
      const [ours, rival] = [await doswell(), await doswell("scheme.method=rkdg")];
      const lattice = await run("smolarkiewicz", ...mesh(40), "time.end=2500", "output={}");
      const swirl = await run("swirl");
      return [
        beside("Doswell: L2 error of RKDG", rival, 0.361),
        below("Doswell: L2 error", ours, rival, 0.226),
        excursion(lattice, "cone", 0, 1),
        drift(lattice),
        beside("swirl: L2 error at the centroids", swirl.errors.shapes.l2),
        excursion(swirl, "shapes", 0, 1),
        drift(swirl),
      ];
    },
  },
  {
    name: "advection-diffusion",
    title: "A Gaussian that spreads as it moves (table 12)",
    async measure(run) {
      const line = await run({
        model: "transport",
        define: { variance: "1 + 8 * t / 53", gaussian: "exp(-(x - t)^2 / (2 * variance)) / sqrt(variance)" },
        grid: { x: { from: -10, to: 70, cells: 113 } },
        flow: { u: 1 },
        tracers: { puff: "gaussian" },
        exact: { puff: "gaussian" },
        boundaries: { x: "open" },
        physics: { diffusivity: 4 / 53 },
        time: { end: 53, step: 1.06 },
      });
      const plane = await run("advection-diffusion");
      return [
        noWorse("on a line: L2 error at the centres", line.errors.puff.l2, 1.68e-2),
        noWorse("in the plane, degree 2, no limiter: at the centroids", plane.errors.puff.l2, 7.98e-2),
        drift(plane),
      ];
    },
  },
];
