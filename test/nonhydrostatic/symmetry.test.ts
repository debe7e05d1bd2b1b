// The same flow, posed in two ways. Solves are tight and steps are fixed, so that only rounding tells them apart.
import { expect, test } from "vitest";
import { steps } from "../../src/verification/statistics.ts";
import { expectClose, largest } from "../kernels/support.ts";
import { axis, centres, finish, STABLE } from "./support.ts";

const COMMON = { time: { end: 120, step: 10 }, scheme: { tolerance: 1e-6 } };
const MIXING = { viscosity: 20, diffusivity: 20, smagorinsky: true };
const SCALARS = ["w", "theta_prime", "exner_prime", "dye"];
const z = axis(4000, 14);

/** Underground is marked by a zero, so that the two must agree on where that is. */
const read = (sim, name, at) => Array.from(sim.sample(name, { z: centres(sim, "z"), ...at }), (value) => value || 0);

function expectSame(actual, expected, tolerance = 1e-3) {
  expect(largest(expected)).toBeGreaterThan(0);
  expectClose(actual, expected, tolerance);
}

const bump = (distance, height) => Math.exp(-(distance ** 2 + (height - 1500) ** 2) / 700 ** 2);

test.each(["periodic", "wall"])("a 3D flow that is uniform between %s sides in y is the 2D flow", async (kind) => {
  const warm = "exp(-((x + 1000)^2 + (z - 1500)^2) / 700^2)";
  const slice = {
    ...COMMON,
    terrain: (x) => 700 * Math.exp(-((x / 1200) ** 2)),
    atmosphere: { ...STABLE, u: "8 + z / 1000" },
    initial: { theta_prime: warm },
    tracers: { dye: warm },
    physics: { viscosity: 20, diffusivity: 20, coriolis: kind === "periodic" ? 1e-3 : 0 },
  };
  const x = axis(5000, 27, -5000);
  const flat = await finish({ ...slice, grid: { x, z }, boundaries: { x: "open" } });
  const deep = await finish({ ...slice, grid: { x, y: axis(2500, 5), z }, boundaries: { x: "open", y: kind } });
  const at = { x: centres(flat, "x") };
  for (const name of ["u", ...(kind === "periodic" ? ["v"] : []), ...SCALARS]) {
    for (const y of [250, 1250]) expectSame(read(deep, name, { ...at, y }), read(flat, name, at));
  }
});

test.each([
  ["open", "periodic"],
  ["periodic", "wall"],
])("swapping x (%s) and y (%s) swaps u and v", async (along, across) => {
  const terrain = (a, b) => 800 * Math.exp(-((a / 1300) ** 2) - ((b - 200) / 800) ** 2);
  const warm = (a, b, z) => bump(Math.hypot(a + 1000, b + 400), z);
  const [long, short] = [axis(4000, 19, -4000), axis(2800, 14, -2800)];
  const side = across === "periodic" ? 3 : 0;
  const first = await finish({
    ...COMMON,
    ...{ grid: { x: long, y: short, z }, boundaries: { x: along, y: across }, terrain },
    ...{ atmosphere: { ...STABLE, u: 8, v: side }, initial: { theta_prime: warm }, tracers: { dye: warm } },
    physics: { ...MIXING, coriolis: 1e-3 },
  });
  const turned = (x, y, z) => warm(y, x, z);
  const second = await finish({
    ...COMMON,
    ...{ grid: { x: short, y: long, z }, boundaries: { x: across, y: along }, terrain: (x, y) => terrain(y, x) },
    ...{ atmosphere: { ...STABLE, u: side, v: 8 }, initial: { theta_prime: turned }, tracers: { dye: turned } },
    // A reflection reverses the sense of rotation.
    physics: { ...MIXING, coriolis: -1e-3 },
  });
  const [lengthwise, crosswise] = [centres(first, "x"), centres(first, "y")];
  for (const [name, twin] of [["u", "v"], ["v", "u"], ...SCALARS.map((name) => [name, name])]) {
    expectSame(
      crosswise.flatMap((b) => read(second, twin, { x: b, y: lengthwise })),
      crosswise.flatMap((b) => read(first, name, { x: lengthwise, y: b })),
    );
  }
});

test("a symmetric flow stays symmetric, and a wall on its axis is a mirror", async () => {
  const slope = {
    ...COMMON,
    terrain: (x) => 900 * Math.exp(-((x / 1500) ** 2)),
    atmosphere: STABLE,
    initial: { theta_prime: (x, z) => -5 * bump(x, z) },
    tracers: { dye: bump },
    physics: MIXING,
  };
  const whole = await finish({ ...slope, grid: { x: axis(3750, 30, -3750), z } });
  const east = await finish({ ...slope, grid: { x: axis(3750, 15), z } });
  const west = await finish({ ...slope, grid: { x: axis(0, 15, -3750), z } });
  const x = steps(125, 3625, 250);
  for (const name of ["u", ...SCALARS]) {
    const expected = read(whole, name, { x });
    const mirrored = (sim) => x.map((place) => read(sim, name, { x: -place }));
    // Where the ground cuts the cell beside a wall, the wide gradient takes its inner face's area for the wall's.
    const besideWall = 3e-3;
    expectSame(read(east, name, { x }), expected, besideWall);
    for (const [columns, tolerance] of [
      [mirrored(whole), 1e-3],
      [mirrored(west), besideWall],
    ]) {
      const sign = name === "u" ? -1 : 1;
      expectSame(
        expected.map((_, n) => sign * columns[n % x.length][Math.floor(n / x.length)]),
        expected,
        tolerance,
      );
    }
  }
  expect(largest(read(east, "u", { x: [0, 3750] }))).toBe(0);
});
