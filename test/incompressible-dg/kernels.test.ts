// The operators on meshes that have everything: skewed cells in any orientation, hanging faces, and half-empty batches.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boxCells } from "../../src/grids/forest/box.ts";
import { connect } from "../../src/grids/forest/coarse.ts";
import { Coupling } from "../../src/models/incompressible-dg/coupling.ts";
import { Faces } from "../../src/models/incompressible-dg/faces.ts";
import { Helmholtz } from "../../src/models/incompressible-dg/helmholtz.ts";
import { Operator } from "../../src/models/incompressible-dg/operator.ts";
import { Space } from "../../src/models/incompressible-dg/space.ts";
import { createRuntime } from "../../src/runtime/runtime.ts";
import { grownForest, largest, meshOf, randomNumbers, scrambledBox } from "./support.ts";

const builds = { single: () => import("../../src/generated/incompressible-dg.single.ts") };
const always = () => true;
const inputs = (...functions) => functions.map((at) => ({ at }));

describe.each([
  [2, 3, "skewed"],
  [2, 4, "upright"],
  [2, 5, "skewed"],
  [2, 7, "skewed"],
  [2, 6, "upright"],
  [3, 3, "skewed"],
  [3, 3, "upright"],
  [3, 4, "skewed"],
])("in %d dimensions, with %d nodes a side of %s cells", (dimension, size, kind) => {
  const forSpaces = (check) =>
    fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const random = randomNumbers(seed);
        const isBoxes = kind === "upright";
        const mesh = isBoxes
          ? connect(boxCells(Array.from({ length: dimension }, () => Float64Array.of(0, 0.2 + 0.6 * random(), 1))))
          : await meshOf(scrambledBox(dimension, 5 - dimension, random, 0.4));
        const space = new Space(await createRuntime(builds), grownForest(mesh, random), size, isBoxes);
        const filled = (of, ...functions) => {
          const field = of.doubles(functions.length).create();
          of.fill(field, inputs(...functions), 0);
          return field;
        };
        const noise = (of, components = 1) => filled(of, ...Array(components).fill(() => random() - 0.5));
        check({ space, faces: new Faces(space), filled, noise, isBoxes });
      }),
      { seed: 9, numRuns: 3 },
    );

  /** A x, with the boundary at zero unless `data` says otherwise. */
  function applier(faces, diffusivity, advection) {
    const penalty = faces.penalty(diffusivity * size * size);
    const operator = new Operator(faces, Float64Array, {
      components: 1,
      isPrescribed: always,
      diffusivity,
      penalty,
      advection,
    });
    return (x, data = 0) => {
      const out = faces.space.doubles().create();
      operator.residual(out, 0, x, x, data);
      return out;
    };
  }

  test("the Laplacian is symmetric and positive, and the same in single precision", () =>
    forSpaces(({ space, faces, noise }) => {
      const [apply, { dot }, x, y] = [applier(faces, 1), space.doubles(), noise(space), noise(space)];
      const energy = dot(x, apply(x));
      expect(energy).toBeGreaterThan(0);
      expect((dot(y, apply(x)) - dot(x, apply(y))) / energy).toBeCloseTo(0, 13);

      const penalty = faces.penalty(size * size);
      const rough = new Operator(faces, Float32Array, { components: 1, isPrescribed: always, diffusivity: 1, penalty });
      const [toSingle, out] = [space.singles().create(), space.singles().create()];
      toSingle.values.set(x.values);
      rough.apply(out, 0, toSingle);
      const { values } = apply(x);
      expect(largest(values.map((value, n) => value - out.values[n]))).toBeLessThan(1e-5 * largest(values));
    }));

  test("it is exact for a linear field, and in boxes for a quadratic one", () =>
    forSpaces(({ space, faces, filled, isBoxes }) => {
      const curvature = Number(isBoxes);
      const field = (x, y, z = 0) => 1 + x - 2 * y + 3 * z + curvature * (x * x + x * y);
      const data = space.runtime.arena.array(Float64Array, 2 * faces.boundaryPoints.length);
      for (const [n, { halfFace, point }] of faces.boundaryPoints.entries()) {
        const face = halfFace % (2 * dimension);
        const on = faces.points[point].toSpliced(face >> 1, 0, face & 1);
        data.values[2 * n] = 2 * field(...space.forest.place(Math.floor(halfFace / (2 * dimension)), on));
      }
      const { values } = applier(faces, 1)(filled(space, field), data);
      expect(largest(space.mass.map((mass, n) => values[n] + 2 * curvature * mass))).toBeLessThan(1e-11);
    }));

  test("advection by any wind makes no energy", () =>
    forSpaces(({ space, faces, noise }) => {
      const coupling = new Coupling(faces, space.rule, () => false, []);
      coupling.setWind(noise(space, dimension));
      const penalty = space.runtime.arena.array(Float64Array, faces.traces);
      const [apply, { dot }, x] = [
        applier(faces, 1e-300, { wind: coupling.wind, penalty }),
        space.doubles(),
        noise(space),
      ];
      expect(largest(apply(x).values)).toBeGreaterThan(1e-4);
      expect(dot(x, apply(x))).toBeCloseTo(0, 14);
      coupling.upwindPenalty(penalty);
      expect(dot(x, apply(x))).toBeGreaterThan(1e-4);
    }));

  test("the gradient is exact for a linear pressure, and is minus the divergence's transpose", () =>
    forSpaces(({ space, faces, filled, noise, isBoxes }) => {
      const lower = new Space(space.runtime, space.forest, size - 1, isBoxes);
      const slopes = [1, -2, 3].slice(0, dimension);
      const rest = filled(space, ...slopes.map((slope) => () => -slope));
      new Coupling(faces, lower.rule, () => false, []).addGradient(
        rest,
        1,
        filled(lower, (x, y, z = 0) => x - 2 * y + 3 * z),
      );
      expect(largest(rest.values)).toBeLessThan(1e-10);

      const coupling = new Coupling(faces, lower.rule, (halfFace) => halfFace % 3 === 0, []);
      const [u, p, gradient, convergence] = [
        noise(space, dimension),
        noise(lower),
        space.doubles(dimension).create(),
        lower.doubles().create(),
      ];
      coupling.addGradient(gradient, 1, p);
      coupling.setWind(u);
      coupling.weakDivergence(convergence);
      let work = 0;
      for (let cell = 0; cell < space.forest.cells; cell++) {
        for (let k = 0; k < dimension; k++) {
          const [start, { values }, slope] = [space.start(cell, k, dimension), u, gradient.values];
          for (let n = 0; n < 4 * space.nodes.length; n += 4)
            work += space.mass[space.start(cell) + n] * values[start + n] * slope[start + n];
        }
      }
      expect(lower.doubles().dot(p, convergence)).toBeCloseTo(work, 12);
    }));

  test("multigrid finds a field from its Laplacian in a few iterations", () =>
    forSpaces(({ space, faces, noise }) => {
      const [x, found] = [noise(space), noise(space)];
      const helmholtz = new Helmholtz(faces, always, faces.penalty(size * size));
      expect(helmholtz.solve(found, applier(faces, 1)(x), 0, { tolerance: 1e-4, mostIterations: 25 }).converged).toBe(
        true,
      );
      const { dot, combine } = space.doubles();
      combine(found, 1, found, -1, x);
      expect(Math.sqrt(dot(found, found) / dot(x, x))).toBeLessThan(2e-3);
    }));
});
