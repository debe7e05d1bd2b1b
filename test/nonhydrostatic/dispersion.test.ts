// Waves a few cells long, against their exact solutions.
import fc from "fast-check";
import { expect, test } from "vitest";
import { relativeL2, rootMeanSquare } from "../../src/verification/statistics.ts";
import { axis, centres, finish, NEUTRAL, start, values } from "./support.ts";

/** A crosswind `cells` long that the wind carries along `along`. A trace of rotation keeps v from being a mere tracer. */
function carried({ along = "x", cells, courant, steps, interpolation = undefined }) {
  const across = along === "x" ? "v" : "u";
  const wave = (distance) => 1e-3 * Math.sin((2 * Math.PI * distance) / (100 * cells));
  const line = axis(200 * cells, 2 * cells);
  const input = {
    grid: { ...(along === "x" ? { x: line } : { x: axis(400, 4), y: line }), z: axis(300, 3) },
    atmosphere: { ...NEUTRAL, [along === "x" ? "u" : "v"]: 100 * Math.sign(courant) },
    initial: { [across]: along === "x" ? (x, _z) => wave(x) : (_x, y, _z) => wave(y) },
    physics: { coriolis: 1e-12 },
    boundaries: along === "x" ? { x: "periodic" } : { x: "periodic", y: "periodic" },
    scheme: { interpolation },
    time: { end: steps * Math.abs(courant), step: Math.abs(courant) },
  };
  return finish(input).then((sim) => {
    const places = centres(sim, along);
    const found = sim.sample(across, { x: 50, z: 150, [along]: places });
    return { found, exact: places.map((place) => wave(place - 100 * courant * steps)) };
  });
}

test.each([
  ["x", "quintic", 5],
  ["y", "quintic", 5],
  ["x", "cubic", 3],
])("advection along %s by %s interpolation converges at order %d", async (along, interpolation, order) => {
  const errors = [];
  for (const cells of [8, 16]) {
    const { found, exact } = await carried({ along, cells, courant: -0.8, steps: 5 * cells, interpolation });
    errors.push(relativeL2(found, exact));
  }
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(order, 0);
});

test("advection amplifies no wave, at any Courant number", async () => {
  const courants = fc.integer({ min: -400, max: 400 }).filter((n) => n !== 0);
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 2, max: 10 }), courants, async (cells, hundredths) => {
      const { found } = await carried({ cells, courant: hundredths / 100, steps: 20 });
      expect(rootMeanSquare(found)).toBeLessThan((cells === 2 ? 1e-3 : 1e-3 * Math.SQRT1_2) * 1.0001);
    }),
    { seed: 15, numRuns: 30 },
  );
});

test.each([4, 6, 8])("a gravity wave %d cells long has its frequency to 1 %", async (cells) => {
  const [N, k, m] = [0.01, (2 * Math.PI) / (2000 * cells), Math.PI / 400];
  const frequency = (N * k) / Math.hypot(k, m);
  const sim = await start({
    grid: { x: axis(2000 * cells, cells), z: axis(400, 32) },
    atmosphere: { theta: 300, buoyancy_frequency: N },
    initial: { theta_prime: (x, z) => 1e-3 * Math.cos(k * x) * Math.sin(m * z) },
    boundaries: { x: "periodic" },
    time: { end: Math.PI / 2 / frequency, step: 0.02 / frequency },
  });
  const before = values(sim, "theta_prime");
  await sim.run();
  // After a quarter of a period, what is left of θ′ is the error in phase.
  const left = values(sim, "theta_prime").reduce((sum, value, n) => sum + value * before[n], 0);
  expect(Math.abs(left / before.reduce((sum, value) => sum + value * value, 0))).toBeLessThan(0.01 * (Math.PI / 2));
});
