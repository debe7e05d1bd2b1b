import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { tensorPoints } from "../../src/dg/interpolator.ts";
import { gaussRule } from "../../src/dg/rules.ts";
import { transferOperator } from "../../src/grids/forest/adapt.ts";
import { pointOn, reoriented } from "../../src/grids/forest/cube.ts";
import { BOUNDARY, Forest } from "../../src/grids/forest/forest.ts";
import { locator } from "../../src/grids/forest/locate.ts";
import { continuousCorners } from "../../src/grids/forest/vertices.ts";
import { writeMsh } from "../input/msh.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { grownForest, largest, meshOf, nextForest, randomNumbers, scrambledBox } from "./support.ts";

const RULE = gaussRule(4);

function volumeOf(mesh) {
  const forest = new Forest(mesh);
  const weights = tensorPoints(RULE.weights, mesh.dimension).map((list) => list.reduce((a, b) => a * b));
  const points = tensorPoints(RULE.points, mesh.dimension);
  const ofCell = (cell) => points.reduce((sum, point, n) => sum + weights[n] * forest.measure(cell, point), 0);
  return [...forest.levels.keys()].reduce((sum, cell) => sum + ofCell(cell), 0);
}

describe.each([2, 3])("in %d dimensions", (dimension) => {
  const forForests = (periodic, check) =>
    fc.assert(
      fc.asyncProperty(fc.nat(), async (seed) => {
        const random = randomNumbers(seed);
        const mesh = await meshOf(scrambledBox(dimension, 5 - dimension, random, 0.3), periodic);
        check(grownForest(mesh, random, 5 - dimension), random);
      }),
      { seed: 9, numRuns: 8 },
    );

  test("every face meets one at the same place, or a period away, and at most a level coarser", () =>
    forForests(["y"], (forest) => {
      const { twins, orientations, hangingCorners, levels } = forest;
      const faces = 2 * dimension;
      const along = [0.2, 0.7].slice(0, dimension - 1);
      const placeOn = (halfFace, at) => [...forest.place(Math.floor(halfFace / faces), pointOn(halfFace % faces, at))];
      for (const [halfFace, other] of twins.entries()) {
        const here = placeOn(halfFace, along);
        if (other === BOUNDARY) expect(largest(here.toSpliced(1, 1).map((at) => at - 0.5))).toBeCloseTo(0.5, 12);
        if (other < 0) continue;
        expect(levels[Math.floor(halfFace / faces)] - levels[Math.floor(other / faces)]).toBe(
          Number(hangingCorners[halfFace] >= 0),
        );
        const beyond = reoriented(orientations[halfFace], along).map((at, k) =>
          hangingCorners[halfFace] < 0 ? at : (at + ((hangingCorners[halfFace] >> k) & 1)) / 2,
        );
        const gap = placeOn(other, beyond).map((at, k) => at - here[k]);
        expect(largest(gap.with(1, gap[1] - Math.round(gap[1])))).toBeLessThan(1e-12);
      }
    }));

  test("a place is found in the cell that it came from", () =>
    forForests([], (forest, random) => {
      const [locate, found] = [locator(forest.coarse, false), new Float64Array(dimension)];
      for (let cell = 0; cell < forest.cells; cell += 3) {
        const point = Array.from(found, random);
        expect(forest.descend(locate(forest.place(cell, point).slice(), found), found)).toBe(cell);
        expect(largest(found.map((at, k) => at - point[k]))).toBeLessThan(1e-9);
      }
      expect(locate([1.001, 0.5, 0.5], found)).toBe(-1);
    }));

  test("splitting and merging keep a polynomial as it is", () =>
    forForests([], (forest, random) => {
      const points = tensorPoints(RULE.points, dimension);
      const stored = (of, value) => ({
        values: new Float64Array(of.cells * points.length).map((_, n) =>
          value(of.place(Math.floor(n / points.length), points[n % points.length])),
        ),
        start: (cell) => cell * points.length,
        stride: 1,
      });
      const cubic = ([x, y, z = 1]) => x * x * y - 2 * y * z + x;
      const next = nextForest(forest, random);
      const [moved, { values }] = [stored(next, () => 0), stored(next, cubic)];
      transferOperator(forest, next, RULE)(stored(forest, cubic), moved);
      expect(largest(moved.values.map((value, n) => value - values[n]))).toBeLessThan(1e-12);
    }));

  test("each corner is a blend of free vertices that lies where the corner does", () =>
    forForests([], (forest) => {
      const { vertices, corners } = continuousCorners(forest, () => false);
      const places = corners.map((_, n) => [...forest.place(n >> dimension, [n & 1, (n >> 1) & 1, (n >> 2) & 1])]);
      const free = new Map(corners.flatMap((blend, n) => (blend.length === 1 ? [[blend[0][0], places[n]]] : [])));
      expect(new Set([...free.values()].map((place) => place.map((at) => (at + 1).toFixed(9)).join())).size).toBe(
        vertices,
      );
      const misses = corners.flatMap((blend, n) =>
        places[n].map((at, k) => blend.reduce((rest, [vertex, weight]) => rest - weight * free.get(vertex)[k], at)),
      );
      expect(largest(misses)).toBeLessThan(1e-12);
    }));
});

describe("Gmsh elements", () => {
  const file = (type, places, dimension, elements = [places.map((_, n) => n + 1)]) =>
    writeMsh({
      nodes: places.map(([x, y, z = 0], n) => [n + 1, x, y, z]),
      blocks: [{ dimension, entity: 1, type, elements }],
    });
  const CUBE = "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122";

  // The nodes are in the order of the drawings in Gmsh's manual.
  test.each([
    [9, 2, "00 20 02 10 11 01"],
    [21, 3, "00 30 03 10 20 21 12 02 01 11"],
    [16, 2, "00 20 22 02 10 21 12 01"],
    [10, 2, "00 20 22 02 10 21 12 01 11"],
    [36, 3, "00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12"],
    [17, 2, CUBE],
    [12, 2, `${CUBE} 110 101 011 211 121 112 111`],
  ])("type %d follows a bend", async (type, order, steps) => {
    const nodes = steps.split(" ").map((digits) => Array.from(digits, (digit) => digit / order));
    const bent = nodes.map(([x, ...rest]) => [x + 0.3 * x * x + 0.2 * rest[0] * rest[0], ...rest]);
    const isTriangle = type === 9 || type === 21;
    const mesh = await meshOf(file(type, bent, nodes[0].length));
    expect(mesh.cells).toBe(isTriangle ? 3 : 1);
    expect(volumeOf(mesh)).toBeCloseTo(isTriangle ? 0.6 : 1.3, 11);
  });

  const SQUARE = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  test.each([
    ["element 1, at x = 0 m, y = 0 m, is flat, not convex", file(3, SQUARE.with(2, [0.3, 0.3]), 2)],
    ["element 1, at x = 0 m, y = 0 m, is flat, not convex", file(3, SQUARE, 2, [[1, 3, 2, 4]])],
    [
      "elements 1 and 2 overlap",
      file(3, [...SQUARE, [0.5, 0], [0.5, 1]], 2, [
        [1, 2, 3, 4],
        [2, 5, 6, 3],
      ]),
    ],
    [
      "element 1 is a tetrahedron",
      file(
        4,
        [
          [0, 0],
          [1, 0],
          [0, 1],
          [0, 0, 1],
        ],
        3,
      ),
    ],
    ["must lie in the x-y plane", file(3, SQUARE.with(2, [1, 1, 0.1]), 2)],
  ])("are refused: %s", (message, bytes) => expect(meshOf(bytes)).rejects.toThrow(message));

  test("sides that do not match cannot be periodic", () =>
    expect(meshOf(file(3, SQUARE.with(2, [1, 2]), 2), ["x"])).rejects.toThrow("x cannot be periodic"));

  test("the built-in cylinder is round", async () => {
    const mesh = await meshOf(readFileSync(new URL("../../cases/data/cylinder.msh", import.meta.url)));
    expect(volumeOf(mesh)).toBeCloseTo(2.2 * 0.41 - Math.PI * 0.05 ** 2, 7);
    expect(mesh.twins.filter((halfFace) => halfFace < 0)).toHaveLength(32 + 3 * 8 + 2 * 20 + 8);
  });

  test.runIf(requiresShared())("a mixed mesh of second order keeps its curve and its names", async () => {
    const notes = [];
    const mesh = await meshOf(readFileSync(sharedPath("data", "meshes", "inc-cylinder.msh")), [], (text) =>
      notes.push(text),
    );
    expect(mesh.cells).toBe(3 * 3231 + 4 * 196);
    expect(volumeOf(mesh)).toBeCloseTo(43 * 16 - Math.PI / 4, 4);
    const named = ["wall", "inlet", "outlet"].reduce((sum, name) => sum + mesh.groups.get(name).length, 0);
    expect(named).toBe(mesh.twins.filter((halfFace) => halfFace < 0).length);
    expect(notes).toEqual([expect.stringContaining("3231 triangles")]);
  });
});
