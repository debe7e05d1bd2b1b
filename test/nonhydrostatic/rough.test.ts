// Ground that is rough at the scale of the cells, under shear and an inversion.
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { NumericalError } from "../../src/errors.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { setUp } from "../../src/simulation/setup.ts";
import { extremes } from "../../src/verification/statistics.ts";
import { axis, STABLE, start } from "./support.ts";

const LEVELS = 24;
const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((n) => n / 10);

/** Heights are in levels, so that a corner is often on one or just off it. */
const landscapes = (columns) =>
  fc.record({
    dx: fc.constantFrom(30, 100, 300, 1000),
    dz: fc.constantFrom(50, 100, 200),
    heights: fc.array(tenths(0, 4), { minLength: columns, maxLength: columns }),
    wind: fc.tuple(tenths(-5, 12), tenths(0, 30)),
    lapse: tenths(0, 15),
    inversion: fc.tuple(tenths(0, 6), tenths(2, 10)),
  });

function caseOf({ dx, dz, heights, wind: [low, high], lapse, inversion: [jump, level] }, nx, ny = 0) {
  // Slopes reach 80°.
  const scale = Math.min(dz, 1.5 * dx);
  // The wind through a side is given, so a wall just inside it would force a jet.
  const height = (i, j) =>
    scale * heights[j * (nx + 1) + i] * Math.min(1, i / 4, (nx - i) / 4, ny ? Math.min(j, ny - j) / 4 : 1);
  return {
    grid: { x: axis(nx * dx, nx), ...(ny && { y: axis(ny * dx, ny) }), z: axis(LEVELS * dz, LEVELS) },
    terrain: ny ? (x, y) => height(Math.round(x / dx), Math.round(y / dx)) : (x) => height(Math.round(x / dx), 0),
    atmosphere: {
      theta: (z) => 290 + (lapse * z) / 1000 + (jump / 2) * Math.tanh(z / dz - level),
      u: (z) => low + ((high - low) * z) / (LEVELS * dz),
      v: (z) => (10 * z) / (8 * dz + z),
    },
    boundaries: { x: "open", ...(ny && { y: "open" }), zmax: "open" },
    time: { end: 1e9 },
  };
}

/** How far θ and v go beyond what the atmosphere has, and the greatest speed. */
async function excesses(input, steps) {
  const sim = await start(input);
  const found = { theta: 0, v: 0, speed: 0 };
  for (let step = 1; step <= steps; step++) {
    sim.step();
    if (step % 10 > 0) continue;
    for (const name of ["theta", "v"]) {
      const { min, max } = extremes(sim.field(name));
      const profile = input.atmosphere[name];
      found[name] = Math.max(found[name], profile(0) - min, max - profile(input.grid.z.to));
    }
    found.speed = Math.max(found.speed, sim.diagnostics().max_speed);
  }
  sim.dispose();
  return found;
}

// A trace of rotation takes away the bounds of a passive v, which then shows any growth in the scheme that carries u.
test.each([
  [0, 0.5],
  [1e-12, 2],
])("in a slice with f = %d, θ keeps its range to 1 K and v to %d m/s", async (coriolis, allowed) => {
  await fc.assert(
    fc.asyncProperty(landscapes(25), async (landscape) => {
      const { theta, v, speed } = await excesses({ ...caseOf(landscape, 24), physics: { coriolis } }, 300);
      expect(theta).toBeLessThan(1);
      expect(v).toBeLessThan(allowed);
      expect(speed).toBeLessThan(80);
    }),
    { seed: 15, numRuns: 12, endOnFailure: true },
  );
});

test("in 3D, θ keeps its range and no jet runs away", async () => {
  await fc.assert(
    fc.asyncProperty(landscapes(13 * 9), async (landscape) => {
      const { theta, speed } = await excesses(caseOf(landscape, 12, 8), 100);
      expect(theta).toBeLessThan(1);
      expect(speed).toBeLessThan(80);
    }),
    { seed: 15, numRuns: 6, endOnFailure: true },
  );
});

test("a jet through the sliver above a sharp peak does not feed itself", async () => {
  const heights = Array.from({ length: 25 }, (_, i) => (i === 12 ? 1.99 : 1.15) / 0.45);
  const peak = { dx: 30, dz: 100, heights, wind: [10, 10], lapse: 0.5, inversion: [0, 5] };
  expect((await excesses(caseOf(peak, 24), 100)).speed).toBeLessThan(30);
});

// No case is known that does this by itself, so the state is tampered with.
test.each([
  [
    "theta",
    -12,
    /theta is 2\d\d[.\d]* K at x = .* m, z = .* m, but the air in this case has only 300 to 312\.5 K\. Shorten/,
  ],
  ["v", 9, /v is .* m\/s at x = .*, but the air in this case has only 0\.1 to 3\.9 m\/s\./],
])("%s that leaves its range stops the run", async (name, change, message) => {
  const input = {
    model: "nonhydrostatic",
    grid: { x: axis(6400, 32), z: axis(4000, 20) },
    atmosphere: { ...STABLE, v: "z / 1000" },
    time: { end: 100 },
  };
  const { model } = await setUp(input, nodePlatform({ threads: 1 }));
  onTestFinished(() => model.dispose());
  model.step(0.1, 0);
  for (const values of [model.state()[name], model.state()[`${name}_rhs`]]) values.fill(change);
  expect(() => model.step(0.1, 0.1)).toThrow(NumericalError);
  expect(() => model.step(0.1, 0.2)).toThrow(message);
});
