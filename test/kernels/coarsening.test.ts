import fc from "fast-check";
import { expect, test } from "vitest";
import { Bed } from "../../bench/bed.ts";
import { randomOperator } from "../../bench/operator.ts";
import { Coarsening } from "../../src/generated/core.ts";
import { expectClose, forAll, inner, list, shapes, sum } from "./support.ts";

const pairs = { shape: shapes({ least: 2 }), halve: fc.constantFrom("x", "y", "xy"), dead: fc.constantFrom(0, 0.3) };

/** A random operator, and the level below it. */
async function twoLevels({ shape, halve, dead }) {
  const [stepX, stepY] = [!shape.is3d || halve.includes("x") ? 2 : 1, shape.is3d && halve.includes("y") ? 2 : 1];
  const fine = await Bed.create(shape);
  const coarse = new Bed(fine.runtime, { ...shape, nx: Math.ceil(shape.nx / stepX), ny: Math.ceil(shape.ny / stepY) });
  const { arena, run } = fine.runtime;
  const [upper, lower] = [randomOperator(fine, { dead }), randomOperator(coarse, { dead: 1 })];
  const [ratioX, ratioY] = [coarse.box.nx, coarse.box.ny].map((cells) => list(cells, () => fine.random(0.4, 1)));
  const [weightX, weightY] = [coarse.box.field(), coarse.box.field()];
  const address = arena.record(Coarsening, {
    fine: upper.address,
    coarse: lower.address,
    ratioX: arena.table(ratioX.length, (n) => ratioX[n]),
    ratioY: arena.table(ratioY.length, (n) => ratioY[n]),
    weightX: stepX === 2 ? weightX : 0,
    weightY: stepY === 2 ? weightY : 0,
  });
  run.coarsenOperator(coarse.box.tiles, address);
  run.prolongationWeights(coarse.box.tiles, address);
  return { fine, coarse, upper, lower, stepX, stepY, ratioX, ratioY, run, address };
}

test("a coarse cell has its children's mass, and a coarse face its children's couplings, rescaled", () =>
  forAll(pairs, async (options) => {
    const { fine, coarse, upper, lower, stepX, stepY, ratioX, ratioY } = await twoLevels(options);
    const kinds = {
      mass: [stepX, stepY, () => 1],
      couplingZ: [stepX, stepY, () => 1],
      couplingX: [1, stepY, (i) => ratioX[i]],
      couplingY: [stepX, 1, (_, j) => (fine.box.is3d ? ratioY[j] : 0)],
    };
    for (const [name, [wide, deep, ratio]] of Object.entries(kinds)) {
      const values = upper[name].values.slice();
      const expected = coarse.field((i, j, k) => {
        const children = list(wide * deep, (n) => [stepX * i + (n % wide), stepY * j + Math.floor(n / wide)]);
        const present = children.filter(([a, b]) => a < fine.box.nx && b < fine.box.ny);
        return ratio(i, j) * sum(present.map(([a, b]) => values[fine.box.index(a, b, k)]));
      });
      expectClose(coarse.read(lower[name]), coarse.read(expected), 1e-6);
    }
  }));

test("prolongation adds the parent's value, leaning toward the nearer neighbours that it is coupled to", () =>
  forAll(pairs, async (options) => {
    const { fine, coarse, lower, stepX, stepY, run, address } = await twoLevels(options);
    const [correction, solution] = [coarse.field(), fine.field()];
    const [c, before, mass, couplingX, couplingY] = [
      correction,
      solution,
      lower.mass,
      lower.couplingX,
      lower.couplingY,
    ].map((block) => block.values.slice());
    const expected = fine.field((i, j, k, at) => {
      const parent = coarse.box.index(Math.floor(i / stepX), Math.floor(j / stepY), k);
      const lean = (step, index, stride, coupling) => {
        const other = parent + (index % 2 ? stride : -stride);
        if (step === 1 || !coupling[Math.max(parent, other)] || !mass[parent]) return 0;
        const weight = Math.min(mass[parent] / mass[other], mass[other] / mass[parent]) / 4;
        return weight * (c[other] - c[parent]);
      };
      return before[at] + c[parent] + lean(stepX, i, 1, couplingX) + lean(stepY, j, coarse.box.plane, couplingY);
    });
    run.prolong(coarse.box.tiles, address, correction, solution);
    expectClose(fine.read(solution), fine.read(expected), 1e-6, 1);
  }));

test("restriction is the transpose of prolongation", () =>
  forAll(pairs, async (options) => {
    const { fine, coarse, run, address } = await twoLevels(options);
    const [residual, correction, restricted, prolonged] = [
      fine.field(),
      coarse.field(),
      coarse.box.field(),
      fine.box.field(),
    ];
    run.restrict(coarse.box.tiles, address, residual, restricted);
    run.prolong(coarse.box.tiles, address, correction, prolonged);
    const onCoarse = inner(coarse.read(restricted), coarse.read(correction));
    expect(onCoarse).toBeCloseTo(inner(fine.read(residual), fine.read(prolonged)), 4);
  }));
