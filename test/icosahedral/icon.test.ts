import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { openDataset } from "../../src/formats/dataset/index.ts";
import { encodeNetcdf } from "../../src/formats/netcdf/file.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { latitude, longitude, pointAt } from "../../src/grids/icosahedral/vectors.ts";
import { resolveGrid } from "../../src/models/icosahedral/initial.ts";
import { refusal } from "../input/support.ts";
import { expectClose, forAll, list, sum } from "../kernels/support.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { finish, gridAt, row, STEADY } from "./support.ts";

const grid = gridAt(1);
const CELLS = list(grid.cells, (cell) => row(grid.corners, 3, cell).map((vertex) => vertex + 1));
const POINTS = list(grid.vertices, (vertex) => pointAt(grid.points, vertex));

const read = (bytes) => resolveGrid({ mesh: "grid.nc" }, async (name) => sourceFromBytes(name, bytes));

function file({
  cells = CELLS,
  points = POINTS,
  degrees = false,
  units = degrees ? "degrees" : "radian",
  cellFirst = false,
}) {
  const angles = (name, angle) => {
    const data = points.map((point) => angle(point) * (degrees ? 1 : Math.PI / 180));
    return { name, type: "double", dimensions: ["vertex"], attributes: { units }, data };
  };
  const data = cellFirst ? cells.flat() : [0, 1, 2].flatMap((k) => cells.map((corners) => corners[k]));
  const table = { name: "vertex_of_cell", type: "int", dimensions: cellFirst ? ["cell", "nv"] : ["nv", "cell"], data };
  return encodeNetcdf({
    dimensions: { cell: cells.length, vertex: points.length, nv: 3 },
    variables: [angles("vlon", longitude), angles("vlat", latitude), table],
  });
}

test("the cells keep the file's order, whatever its units, its order of axes and the way its triangles turn", () =>
  forAll(
    {
      order: fc.shuffledSubarray([...CELLS.keys()], { minLength: grid.cells }),
      degrees: fc.boolean(),
      cellFirst: fc.boolean(),
    },
    async ({ order, ...how }) => {
      const cells = order.map((cell, n) => (n % 3 ? CELLS[cell] : CELLS[cell].toReversed()));
      const { centres } = await read(file({ cells, ...how }));
      expectClose(
        centres,
        order.flatMap((cell) => pointAt(grid.centres, cell)),
        1e-13,
      );
    },
  ));

test.each([
  ["a regional grid", { cells: CELLS.slice(0, 50) }, /grid.nc is not a global icosahedral grid: .* do not cover/],
  ["a repeated cell", { cells: CELLS.with(5, CELLS[60]) }, /grid.nc is not a global icosahedral grid/],
  [
    "numbers from 0",
    { cells: CELLS.map((cell) => cell.map((n) => n - 1)) },
    /cell 1 has vertex 0, which is not 1 to 42/,
  ],
  ["degrees called radians", { degrees: true, units: "radian" }, /"vlon" in grid.nc .* not in radians/],
  [
    "an obtuse triangle",
    {
      points: POINTS.with(
        0,
        POINTS[0].map((x, k) => x + 4 * POINTS[1][k]),
      ),
    },
    /is not acute/,
  ],
])("%s is refused", async (_, how, message) => {
  await expect(read(file(how))).rejects.toEqual(refusal(new RegExp(`^grid.mesh: .*${message.source}`)));
});

test("any one wrong corner is refused", () =>
  forAll(
    { cell: fc.nat(grid.cells - 1), vertex: fc.integer({ min: 1, max: grid.vertices }) },
    async ({ cell, vertex }) => {
      fc.pre(vertex !== CELLS[cell][0]);
      const cells = CELLS.with(cell, CELLS[cell].with(0, vertex));
      await expect(read(file({ cells }))).rejects.toEqual(refusal(/^grid.mesh: grid.nc is not a global/));
    },
  ));

describe.runIf(requiresShared())("ICON's R2B3", () => {
  const mesh = sharedPath("data", "meshes", "icon_grid_0009_R02B03_R.nc");

  test("has the centres and the areas that the file states", async () => {
    const bytes = readFileSync(mesh);
    const { cellAreas, centres } = await read(bytes);
    const dataset = await openDataset(sourceFromBytes("grid.nc", bytes));
    const [lats, areas] = [await dataset.variable("clat").read(), await dataset.variable("cell_area").read()];
    expectClose(
      centres.filter((_, n) => n % 3 === 2),
      lats.map(Math.sin),
      1e-9,
    );
    const scale = (4 * Math.PI) / sum(areas);
    expectClose(
      cellAreas,
      areas.map((area) => area * scale),
      1e-3,
    );
  });

  test("carries a steady flow", async () => {
    expect((await finish({ ...STEADY, grid: { mesh } })).errors.h.l2).toBeLessThan(1e-3);
  });
});
