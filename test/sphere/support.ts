// Small grids of each kind, and a model on them in which nothing moves.
import { z } from "zod";
import { commonKeys, fieldSchema } from "../../src/case/schema.ts";
import { validate } from "../../src/case/validate.ts";
import { resolveField } from "../../src/environment/fields.ts";
import { coriolisSchema, createSphereEnvironment, sphereKeys } from "../../src/environment/sphere/index.ts";
import { encodeNetcdf } from "../../src/formats/netcdf/file.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { latitudeAxis, longitudeAxis, sampleAxes } from "../../src/models/grid.ts";
import { openFile } from "../../src/node/files.ts";
import { setUp } from "../../src/simulation/setup.ts";
import { sharedPath } from "../support/requires.ts";

export const D = Math.PI / 180;
export const range = (count, at = (i) => i) => Array.from({ length: count }, (_, i) => at(i));

export function lonLat(columns, rows) {
  const layer = { name: "layer", longName: "layer", units: "1" };
  const layers = { ...layer, centres: Float64Array.of(1, 2), faces: Float64Array.of(0.5, 1.5, 2.5) };
  return { axes: [layers, latitudeAxis(rows), longitudeAxis(columns)] };
}

function meshOf(surface, cells, place, areaOf) {
  const ids = new Map();
  const idOf = (point) => {
    const key = point.map((value) => Math.round(1e9 * value) + 0).join();
    if (!ids.has(key)) ids.set(key, { id: ids.size, point });
    return ids.get(key).id;
  };
  const cornersPerCell = Math.max(...new Set(cells.map((cell) => cell.length)));
  const corners = Int32Array.from(
    cells.flatMap((cell) => range(cornersPerCell, (k) => (cell[k] ? idOf(cell[k]) : -1))),
  );
  const points = (list) => ({
    x: Float64Array.from(list, (p) => place(p)[0]),
    y: Float64Array.from(list, (p) => place(p)[1]),
  });
  const mean = (cell) => cell[0].map((_, d) => cell.reduce((sum, point) => sum + point[d], 0) / cell.length);
  const nodes = points([...ids.values()].map(({ point }) => point));
  const areas = Float64Array.from(cells, areaOf);
  return { axes: [], mesh: { surface, nodes, centres: points(cells.map(mean)), areas, corners, cornersPerCell } };
}

/** An octahedron's faces, quartered `level` times. It has nodes on the poles and edges along the date line. */
export function octahedral(level) {
  const ring = range(4, (i) => [Math.cos((i * Math.PI) / 2), Math.sin((i * Math.PI) / 2), 0]);
  let cells = ring.flatMap((a, i) => [
    [a, ring[(i + 1) % 4], [0, 0, 1]],
    [ring[(i + 1) % 4], a, [0, 0, -1]],
  ]);
  const between = (a, b) => a.map((value, d) => value + b[d]).map((value, _, sum) => value / Math.hypot(...sum));
  for (let i = 0; i < level; i++) {
    cells = cells.flatMap(([a, b, c]) => {
      const [ab, bc, ca] = [between(a, b), between(b, c), between(c, a)];
      return [
        [a, ab, ca],
        [b, bc, ab],
        [c, ca, bc],
        [ab, bc, ca],
      ];
    });
  }
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const excess = ([a, b, c]) => {
    const volume = dot(
      a,
      range(3, (d) => b[(d + 1) % 3] * c[(d + 2) % 3] - b[(d + 2) % 3] * c[(d + 1) % 3]),
    );
    return 2 * Math.atan2(volume, 1 + dot(a, b) + dot(b, c) + dot(c, a));
  };
  return meshOf("sphere", cells, ([x, y, z]) => [Math.atan2(y, x) / D, Math.atan2(z, Math.hypot(x, y)) / D], excess);
}

/** A ring from radius 1 to 3, of quadrilaterals inside and triangles outside. */
export function annulus(rings) {
  const turn = (2 * Math.PI) / (6 * rings);
  const at = (r, k) => [Math.cos, Math.sin].map((f) => (1 + (2 * r) / rings) * f(k * turn));
  const cells = range(rings).flatMap((r) =>
    range(6 * rings).flatMap((k) => {
      const [a, b, c, d] = [at(r, k), at(r + 1, k), at(r + 1, k + 1), at(r, k + 1)];
      return 2 * r < rings
        ? [[a, b, c, d]]
        : [
            [a, b, c],
            [a, c, d],
          ];
    }),
  );
  const area = (cell) => cell.reduce((sum, [x, y], k) => sum + (x * cell.at(k - 1)[1] - y * cell.at(k - 1)[0]) / -2, 0);
  return meshOf("plane", cells, (point) => point, area);
}

/** The set-up of a model whose field `q` keeps its `initial` value. On a lon-lat grid, `stack` has layers. */
export function still(grid, keys = {}, open = undefined) {
  const schema = z.strictObject({ ...commonKeys, model: z.literal("still"), initial: fieldSchema });
  async function create({ initial, define }) {
    const [north, east] = sampleAxes(grid).map(({ name }) => name);
    const at = await resolveField(initial, { key: "initial", define, open, axes: [north, east] });
    const sample = (_, points) =>
      Float64Array.from([...points[north]].flatMap((y) => [...points[east]].map((x) => at(x, y, 0))));
    const { mesh, axes } = grid;
    const q = mesh
      ? mesh.centres.x.map((x, i) => at(x, mesh.centres.y[i], 0))
      : sample("q", { lat: axes[1].centres, lon: axes[2].centres });
    const info = { name: "q", longName: "stuff", units: "m", signed: false, axes: mesh ? ["cell"] : ["lat", "lon"] };
    return {
      grid: { ...grid, terrain: q.map(() => 0) },
      fields: mesh ? [info] : [info, { ...info, name: "stack", axes: ["layer", "lat", "lon"] }],
      views: [{ colour: "q", contours: "q" }],
      field: (name) => (name === "q" ? q.slice() : Float64Array.from([...q, ...q])),
      sample,
      state: () => ({ q }),
      setup: () => ({}),
      dispose() {},
    };
  }
  return setUp({ model: "still", time: { end: 1 }, initial: 0, ...keys }, { open }, { definition: { schema, create } });
}

/** Opens a dataset that is held in memory. */
export const opening = (dataset) => async (path) => sourceFromBytes(path, encodeNetcdf(dataset));

const schema = z.object({
  ...sphereKeys,
  define: commonKeys.define,
  physics: z.object({ coriolis: coriolisSchema }).prefault({}),
});

/** Files are in the shared data, unless a dataset is given. */
export async function environment(keys, dataset = undefined, spacing = 200e3) {
  const notes = [];
  const open = dataset ? opening(dataset) : (path) => openFile(path, sharedPath("data"));
  const context = { open, note: (text) => notes.push(text) };
  return { ...(await createSphereEnvironment(validate(schema, keys), context, spacing)), notes };
}
