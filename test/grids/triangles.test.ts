import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { boundaryOfEdges, triangleGridSchema } from "../../src/case/mesh.ts";
import { resolveTriangleGrid } from "../../src/environment/mesh.ts";
import { connect, locator, nextCorner, outputMesh, triangulateRectangle } from "../../src/grids/triangles/index.ts";
import { hilbertOrder } from "../../src/grids/triangles/order.ts";
import { refusal, SEEDED } from "../input/support.ts";

const faces = fc
  .array(fc.integer({ min: 1, max: 30 }), { minLength: 2, maxLength: 7 })
  .map((steps) => Float64Array.from(steps, (_, i) => steps.slice(0, i + 1).reduce((a, b) => a + b) / 7 - 3));
const span = (values) => values.at(-1) - values[0];
const grid = { x: { from: 0, to: 3, cells: 3 }, y: { from: 0, to: "1 km", cells: 2 } };
const meshOf = (boundaries, spec = grid) => resolveTriangleGrid(triangleGridSchema.parse(spec), boundaries, {});

test("cells and edges agree with each other, on a plane, a cylinder or a torus", () => {
  const property = fc.property(faces, faces, fc.subarray(["x", "y"]), (x, y, periodic) => {
    const mesh = connect(triangulateRectangle(x, y), { periodic });
    const [columns, rows] = [x.length - 1, y.length - 1];
    const [wrapsX, wrapsY] = [periodic.includes("x"), periodic.includes("y")];
    expect(mesh.edges).toBe(3 * columns * rows + (wrapsX ? 0 : rows) + (wrapsY ? 0 : columns));
    expect(mesh.boundaryEdges.length).toBe((wrapsX ? 0 : 2 * rows) + (wrapsY ? 0 : 2 * columns));
    expect(Math.min(...mesh.areas)).toBeGreaterThan(0);
    expect(mesh.areas.reduce((a, b) => a + b)).toBeCloseTo(span(x) * span(y), 10);

    const at = (node) => [mesh.nodes.x[node], mesh.nodes.y[node]];
    const endsOf = (side) => [side, nextCorner(side)].map((corner) => at(mesh.corners[corner]));
    const jumps = [wrapsX ? span(x) : 0, wrapsY ? span(y) : 0].map((period) => [0, period, -period]);
    const agrees = (edge, side) => {
      const twin = mesh.twins[side];
      if (twin < 0) return mesh.edgeSides[edge] === side && mesh.boundaryEdges.includes(edge);
      const [own, images] = [endsOf(side), endsOf(twin).reverse()];
      const isShiftedBy = (k, jump) => own.every((p, end) => Math.abs(images[end][k] + jump - p[k]) < 1e-12);
      return (
        mesh.twins[twin] === side &&
        mesh.cellEdges[twin] === edge &&
        mesh.edgeSides[edge] === Math.min(side, twin) &&
        !mesh.boundaryEdges.includes(edge) &&
        jumps.every((choices, k) => choices.some((jump) => isShiftedBy(k, jump)))
      );
    };
    expect(mesh.cellEdges.every(agrees)).toBe(true);
  });
  fc.assert(property, SEEDED);
});

test("a point is found in a cell that holds it, and only within the mesh", () => {
  const part = fc.integer({ min: -2, max: 22 }).map((n) => n / 20);
  const property = fc.property(faces, faces, part, part, (x, y, across, up) => {
    const { nodes, corners } = triangulateRectangle(x, y);
    const point = [x[0] + across * span(x), y[0] + up * span(y)];
    const found = locator({ nodes, corners })(...point);
    expect(found !== undefined).toBe([across, up].every((p) => p >= 0 && p <= 1));
    if (!found) return;
    const weights = [1 - found.r - found.s, found.r, found.s];
    expect(Math.min(...weights)).toBeGreaterThan(-1e-9);
    for (const [k, along] of [nodes.x, nodes.y].entries()) {
      expect(weights.reduce((sum, w, i) => sum + w * along[corners[3 * found.cell + i]], 0)).toBeCloseTo(point[k], 10);
    }
  });
  fc.assert(property, SEEDED);
});

test("Hilbert's curve goes through a lattice by single steps", () => {
  const [x, y] = [(i) => i % 32, (i) => i >> 5].map((of) => Float64Array.from({ length: 1024 }, (_, i) => of(i)));
  const order = [...hilbertOrder({ x, y })];
  expect(new Set(order).size).toBe(1024);
  expect(new Set(order.slice(1).map((n, i) => Math.hypot(x[n] - x[order[i]], y[n] - y[order[i]])))).toEqual(
    new Set([1]),
  );
});

describe("the keys of a case", () => {
  test("axes give two triangles a cell, row by row", async () => {
    const { centres, areas } = outputMesh(await meshOf({}));
    expect([...areas]).toEqual(Array(12).fill(250));
    expect([...centres.x.subarray(0, 3)]).toEqual([2 / 3, 1 / 3, 5 / 3]);
  });

  test("a side overrules its axis, whichever comes first", async () => {
    const boundaries = { xmax: "open", x: "wall", y: "periodic" };
    const mesh = await meshOf(boundaries);
    const owners = boundaryOfEdges(mesh, boundaries);
    const places = [...mesh.boundaryEdges].map(
      (edge) => `${mesh.nodes.x[mesh.corners[mesh.edgeSides[edge]]]}: ${owners[edge]}`,
    );
    expect(places.sort()).toEqual(["0: 1", "0: 1", "3: 0", "3: 0"]);
    expect(owners.filter((owner) => owner >= 0).length).toBe(4);
  });

  test.each([
    [{ inlet: "open" }, /^boundaries.inlet: .* it has x, xmin, xmax, y, ymin, ymax$/],
    [{ constructor: "open" }, /^boundaries.constructor: the mesh has no such/],
    [{ xmin: "periodic" }, /^boundaries.xmin: xmin and xmax must be periodic together/],
    [{ y: "periodic", ymax: "wall" }, /^boundaries.ymax: /],
    [{ 4: "periodic" }, /^boundaries.4: only x and y can be periodic/],
  ])("%j is refused", async (boundaries, message) => {
    await expect(meshOf(boundaries).then((mesh) => boundaryOfEdges(mesh, boundaries))).rejects.toEqual(
      refusal(message),
    );
  });

  test("too many triangles are refused before they are made", async () => {
    const axis = { from: 0, to: 1, cells: 100_000 };
    await expect(meshOf({}, { x: axis, y: axis })).rejects.toEqual(refusal(/^grid: 20000000000 triangles; the limit/));
  });
});
