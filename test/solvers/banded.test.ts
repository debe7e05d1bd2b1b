import fc from "fast-check";
import { expect, test } from "vitest";
import { Separable } from "../../src/generated/shallow-water-dg.ts";
import { createRuntime } from "../../src/runtime/runtime.ts";
import { BandedSystems } from "../../src/solvers/banded.ts";
import { SEEDED } from "../input/support.ts";
import { denseSolve } from "./dense.ts";

const number = fc.integer({ min: -100, max: 100 }).map((n) => n / 100);
/** The entries left of the diagonal, and the right-hand side. */
const row = fc.record({ left: fc.array(number, { maxLength: 5 }), b: number });

test("systems of any skyline match Gaussian elimination", async () => {
  // `solveBanded` is a helper of the models' kernels, of which `solveBands` adds the least to it.
  const runtime = await createRuntime({ single: () => import("../../src/generated/shallow-water-dg.single.ts") });
  const { arena, run } = runtime;
  const [scale, shift, eigenvalues] = [0.7, 1.5, [0, 3]];
  const check = (rows) => {
    const firsts = rows.map(({ left }, i) => Math.max(i - left.length, 0));
    const lower = (i, j) => (i === j ? 20 : j < firsts[i] ? 0 : rows[i].left[j - firsts[i]]);
    const mass = rows.map((_, i) => 1 + i / 4);
    const systems = new BandedSystems(runtime, firsts, 1, 1e-200);
    for (const [i, first] of firsts.entries())
      for (let j = first; j <= i; j++) systems.stiffness.values[systems.index(i, j)] = lower(i, j);
    systems.mass.values.set(mass);
    systems.eigenvalues.values.set(eigenvalues);
    systems.factor(scale, shift);

    const b = rows.map((one) => one.b);
    const amplitudes = arena.copy(
      Float64Array,
      b.flatMap((value) => [value, value]),
    );
    const columns = arena.array(Float64Array, amplitudes.length);
    const unused = Object.fromEntries(Separable.members.map(({ name }) => [name, 0]));
    run.solveBands(1, arena.record(Separable, { ...unused, pairs: 1, banded: systems.record, amplitudes, columns }));

    for (const [lane, eigenvalue] of eigenvalues.entries()) {
      const entry = (i, j) =>
        scale * lower(Math.max(i, j), Math.min(i, j)) + (i === j ? (shift + scale * eigenvalue) * mass[i] : 0);
      const expected = denseSolve(
        b.map((_, i) => b.map((_, j) => entry(i, j))),
        b,
      );
      for (const [i, value] of expected.entries()) expect(amplitudes.values[2 * i + lane]).toBeCloseTo(value, 13);
    }
  };
  fc.assert(fc.property(fc.array(row, { minLength: 1, maxLength: 14 }), check), SEEDED);
  runtime.dispose();
});
