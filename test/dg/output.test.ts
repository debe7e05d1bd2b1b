// Files and pictures of polynomials on rectangles.
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { vtuEncoder } from "../../src/output/vtu.ts";
import { figureOf } from "../../src/plot/figure.ts";
import { sceneOf } from "../../src/plot/scene.ts";
import { list } from "../kernels/support.ts";
import { axis } from "../plot/waves.ts";
import { workspace } from "../support/cli.ts";
import { python, requiresMeshio } from "../support/xarray.ts";

const [xs, ys] = [Float64Array.of(0, 3, 4, 6), Float64Array.of(0, 3, 6)];

/** It jumps from each cell to the next. */
const exact = (degree, cell, x, y) => cell + (1 + x / 6) ** degree * (1 - y / 9) ** degree;

function modelOf(degree) {
  const at = (faces, cell, r) => faces[cell] + r * (faces[cell + 1] - faces[cell]);
  const within = (cell, [r, s]) => exact(degree, cell, at(xs, cell % 3, r), at(ys, Math.floor(cell / 3), s));
  const evaluate = (_, points) => Float64Array.from(list(6, (cell) => points.map((p) => within(cell, p))).flat());
  const info = (name, whole) => ({ name, longName: name, units: "1", axes: ["y", "x"], signed: false, whole });
  return {
    grid: { axes: [axis("y", ys), axis("x", xs)] },
    fields: [info("h"), info("degree", true)],
    field: () => Float64Array.of(1, 5, 2, 3, 4, 1),
    polynomials: { degree, fields: ["h"], evaluate },
  };
}

test.runIf(requiresMeshio())("meshio reads each rectangle with its own nodes and values", () => {
  const space = workspace();
  const degrees = [0, 1, 9, 3];
  for (const degree of degrees) {
    const model = modelOf(degree);
    writeFileSync(space.path(`${degree}.vtu`), Buffer.concat([...vtuEncoder(model, model.polynomials)(0)]));
  }
  const files = python(
    `warnings.simplefilter('ignore'); import meshio
result = [dict(type=m.cells[0].type, places=m.points[m.cells[0].data].tolist(),
  values=m.point_data['h'][m.cells[0].data].tolist()) for m in map(meshio.read, sys.argv[1:])]`,
    ...degrees.map((degree) => space.path(`${degree}.vtu`)),
  );
  for (const [i, { type, places, values }] of files.entries()) {
    expect([type, places.length]).toEqual([degrees[i] < 2 ? "quad" : "VTK_LAGRANGE_QUADRILATERAL", 6]);
    for (const [cell, nodes] of places.entries()) {
      for (const [k, [x, y]] of nodes.entries()) expect(values[cell][k]).toBeCloseTo(exact(degrees[i], cell, x, y), 9);
    }
  }
  // VTK's order for a cubic quadrilateral.
  expect(files[3].places[0].map(([x, y]) => `${x}${y}`).join(" ")).toBe(
    "00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22",
  );
});

test.each([0, 2, 9])("a picture shows polynomials of degree %i, and whole numbers cell by cell", (degree) => {
  const snapshot = { ...sceneOf(modelOf(degree)), title: "", time: 0 };
  const [h, whole] = ["h", "degree"].map((colour) => figureOf(snapshot, { colour }));
  const read = ({ subject: { left, top, width, height }, read }, x, y) =>
    Number(read(left + (width * x) / 6, top + height * (1 - y / 6)).value.split("= ")[1]);
  for (const [cell, x, y, number] of [
    [0, 2.9, 0.4, 1],
    [1, 3.1, 2.9, 5],
    [4, 3.9, 3.1, 4],
    [5, 5.5, 5.2, 1],
  ]) {
    expect(read(h, x, y) / exact(degree, cell, x, y)).toBeCloseTo(1, 2);
    expect(read(whole, x, y)).toBe(number);
  }
  expect(whole.bands.levels).toEqual([-0.5, 0.5, 1.5, 2.5, 3.5, 4.5, 5.5]);
});

test("a channel is drawn as a curve only while its field is the same across it", () => {
  const placeIn = (values) => {
    const grid = { axes: [axis("y", Float64Array.of(0, 0.25, 0.5)), axis("x", xs)] };
    const { subject, read } = figureOf({ ...modelOf(0), grid, field: () => values }, { colour: "h" });
    return read(subject.left + subject.width / 4, subject.top + subject.height / 2);
  };
  expect(placeIn([1, 2, 3, 1, 2, 3])).toEqual({ value: "h = 1", place: "x = 1.5 m" });
  expect(placeIn([1, 2, 3, 1, 2, 4]).place).toBe("x = 1.5 m, y = 0.25 m");
});
