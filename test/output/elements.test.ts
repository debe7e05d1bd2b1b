// VTU files of a model's own elements.
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { elementNodes } from "../../src/models/lagrange.ts";
import { vtuEncoder } from "../../src/output/vtu.ts";
import { workspace } from "../support/cli.ts";
import { python, requiresMeshio } from "../support/xarray.ts";

test("a cubic hexahedron's nodes are in the order that VTK reads from a file of version 1.0", () => {
  const nodes = elementNodes({ axes: "xyz" }, 3).map((node) => node.map((at) => Math.round(3 * at)).join(""));
  expect(nodes.join(" ")).toBe(
    "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 313 323 133 233 013 023 " +
      "001 002 301 302 031 032 331 332 011 021 012 022 311 321 312 322 101 201 102 202 131 231 132 232 " +
      "110 210 120 220 113 213 123 223 111 211 121 221 112 212 122 222",
  );
});

test.runIf(requiresMeshio())("meshio reads curved elements, whose number changes", () => {
  const space = workspace();
  const kinds = [
    ["xz", 1, "quad"],
    ["xy", 3, "VTK_LAGRANGE_QUADRILATERAL"],
    ["xyz", 1, "hexahedron"],
    ["xyz", 2, "VTK_LAGRANGE_HEXAHEDRON"],
  ];
  const paths = kinds.flatMap(([axes, degree]) => {
    let cells = [0];
    const each = (points, value) => Float64Array.from(cells.flatMap((cell) => points.map((p) => value(cell, p))));
    const at = (axis, cell, p) => (axis === "x" ? cell + p[0] : p[axes.indexOf(axis)] + p[0] ** 2);
    const elements = {
      axes,
      place: (axis, points) => each(points, (cell, p) => at(axis, cell, p)),
      constants: () => ({ level: cells }),
    };
    const evaluate = (_, points) => each(points, (cell, p) => at("x", cell, p) * at(axes.at(-1), cell, p));
    const encode = vtuEncoder({ fields: [{ name: "profile" }] }, { degree, fields: ["f"], elements, evaluate });
    return [[0], [0, 1, 2]].map((present, time) => {
      cells = present;
      const path = space.path(`${axes}${degree}${time}.vtu`);
      writeFileSync(path, Buffer.concat([...encode(time)]));
      return path;
    });
  });
  const files = python(
    `warnings.simplefilter('ignore'); import meshio
result = [dict(type=m.cells[0].type, places=m.points.tolist(), values=m.point_data['f'].tolist(),
  constants={n: v[0].tolist() for n, v in m.cell_data.items()}) for m in map(meshio.read, sys.argv[1:])]`,
    ...paths,
  );
  for (const [n, { type, places, values, constants }] of files.entries()) {
    const [axes, , expected] = kinds[n >> 1];
    expect([type, constants]).toEqual([expected, { level: n % 2 ? [0, 1, 2] : [0] }]);
    expect(values).toEqual(places.map(([x, y, z]) => x * (axes === "xy" ? y : z)));
  }
});
