import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { connect, outputMesh, triangulateRectangle } from "../../src/grids/triangles/index.ts";
import { lagrangeInterpolant, lagrangeNodes } from "../../src/models/lagrange.ts";
import { vtuEncoder } from "../../src/output/vtu.ts";
import { SEEDED } from "../input/support.ts";
import { workspace } from "../support/cli.ts";
import { python, requiresMeshio } from "../support/xarray.ts";

const faces = Float64Array.of(0, 1, 3);
const mesh = outputMesh(connect(triangulateRectangle(faces, Float64Array.of(0, 12))));
const GRIDS = { 1: { axes: [{ faces }] }, 2: { axes: [], mesh } };
const NAME = 'a<"&b';

function placeOf(dimension, cell, [r, s]) {
  if (dimension === 1) return [faces[cell] + r * (faces[cell + 1] - faces[cell]), 0];
  const [a, b, c] = mesh.corners.subarray(3 * cell);
  return [mesh.nodes.x, mesh.nodes.y].map((at) => at[a] + r * (at[b] - at[a]) + s * (at[c] - at[a]));
}

/** It jumps by 1000 from each cell to the next. */
const exact = (degree, cell, [x, y]) => 1000 * cell + (1 + x - y / 7) ** degree;

function fileOf(dimension, degree) {
  const cells = Array.from({ length: 2 * dimension }, (_, cell) => cell);
  const evaluate = (_, points) =>
    Float64Array.from(cells.flatMap((cell) => points.map((p) => exact(degree, cell, placeOf(dimension, cell, p)))));
  const model = {
    grid: GRIDS[dimension],
    fields: [{ name: NAME }, { name: "mean" }],
    field: () => Float32Array.from(cells),
  };
  return Buffer.concat([...vtuEncoder(model, { degree, fields: [NAME], evaluate })(16 / 15)]);
}

describe.runIf(requiresMeshio())("meshio", () => {
  test("reads each cell with its own nodes and values", () => {
    const space = workspace();
    const kinds = [1, 2].flatMap((dimension) => [0, 1, 2, 3, 4].map((degree) => [dimension, degree]));
    for (const kind of kinds) writeFileSync(space.path(`${kind}.vtu`), fileOf(...kind));
    const files = python(
      `warnings.simplefilter('ignore'); import meshio
result = [dict(type=m.cells[0].type, places=m.points[m.cells[0].data].tolist(), time=m.field_data['TimeValue'].tolist(),
  values=m.point_data[sys.argv[1]][m.cells[0].data].tolist(), means=m.cell_data['mean'][0].tolist())
  for m in map(meshio.read, sys.argv[2:])]`,
      NAME,
      ...kinds.map((kind) => space.path(`${kind}.vtu`)),
    );
    for (const [i, [dimension, degree]] of kinds.entries()) {
      const { type, places, values, means, time } = files[i];
      expect(type).toBe(
        (degree < 2 ? ["line", "triangle"] : ["VTK_LAGRANGE_CURVE", "VTK_LAGRANGE_TRIANGLE"])[dimension - 1],
      );
      expect([time, means]).toEqual([[16 / 15], [0, 1, 2, 3].slice(0, 2 * dimension)]);
      for (const [cell, nodes] of places.entries()) {
        for (const [k, place] of nodes.entries()) expect(values[cell][k]).toBeCloseTo(exact(degree, cell, place), 9);
      }
    }
    // VTK's order for a quartic triangle, here with corners (0, 0), (1, 0) and (1, 12).
    const quartic = files.at(-1).places[0].map(([x, y]) => `${4 * x},${y / 3}`);
    expect(quartic.join(" ")).toBe("0,0 4,0 4,4 1,0 2,0 3,0 4,1 4,2 4,3 3,3 2,2 1,1 2,1 3,1 3,2");
  });
});

test("the values at the nodes give back a polynomial anywhere in its cell", () => {
  const part = fc.double({ min: 0, max: 0.5, noNaN: true });
  const property = fc.property(fc.constantFrom(1, 2), fc.nat(6), part, part, (dimension, degree, r, s) => {
    const nodes = lagrangeNodes(GRIDS[dimension], degree);
    const at = (cell, point) => exact(degree, cell, placeOf(dimension, cell, point));
    const values = [0, 1].flatMap((cell) => nodes.map((node) => at(cell, node)));
    const point = [r, s].slice(0, dimension);
    expect(lagrangeInterpolant(dimension, degree)(values, 1, ...point)).toBeCloseTo(at(1, point), 8);
  });
  fc.assert(property, SEEDED);
});
