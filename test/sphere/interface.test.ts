// What the core does for models on the sphere and on meshes.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { encodeNetcdf, NetcdfFile } from "../../src/formats/netcdf/file.ts";
import { wrapLongitude } from "../../src/grids/output.ts";
import { FileStore } from "../../src/node/file-store.ts";
import { openFile } from "../../src/node/files.ts";
import { planOutput } from "../../src/node/recorder.ts";
import { appendRecord, misfit } from "../../src/output/series.ts";
import { snapshotOf } from "../../src/output/snapshot.ts";
import { Simulation } from "../../src/simulation/simulation.ts";
import { refusal } from "../input/support.ts";
import { python, requiresXarray } from "../support/xarray.ts";
import { annulus, lonLat, octahedral, still } from "./support.ts";

const SPHERES = [
  ["a lon-lat grid", lonLat(72, 36)],
  ["a mesh", octahedral(4)],
];

/** Writes one record of each file. */
function record(setup) {
  const folder = mkdtempSync(join(tmpdir(), "foehn-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = [...planOutput(setup, "Still")].map(([name, series]) => {
    const path = join(folder, name);
    writeFileSync(path, encodeNetcdf(series.dataset));
    const store = FileStore.open(path);
    onTestFinished(() => store.close());
    const file = NetcdfFile.open(store);
    appendRecord(file, series, 0);
    return { path, file, series };
  });
  return { fields: files[0], sample: files[1] };
}

test("any longitude wraps into 0 up to 360", () => {
  const property = fc.property(fc.double({ min: -1e4, max: 1e4, noNaN: true }), (lon) => {
    const wrapped = wrapLongitude(lon);
    expect(wrapped >= 0 && wrapped < 360).toBe(true);
    expect(Math.abs(Math.sin(((wrapped - lon) * Math.PI) / 360))).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 5, examples: [[-1e-20], [360], [-360]] });
});

describe.each(SPHERES)("on %s", (_, grid) => {
  const simulate = async (keys) => new Simulation(await still(grid, keys));

  test("formulas and functions know the sphere's coordinates", async () => {
    const points = { lon: [-90, "0.5 rad"], lat: 30 };
    const sample = async (initial) => [...(await simulate({ initial })).sample("q", points)];
    expect(await sample("lon + 1000 * lat")).toEqual([30_270, expect.closeTo(30_028.648, 3)]);
    expect(await sample("lambda + sin(phi)")).toEqual([expect.closeTo(1.5 * Math.PI + 0.5, 12), expect.closeTo(1, 12)]);
    expect((await sample((lon, lat, t) => lon - lat + t))[0]).toBe(240);
  });

  test.each([
    [{ initial: "x" }, /^initial: there is no x on the sphere, whose coordinates are lon, lat/],
    [{ initial: "r", define: { r: "z" } }, /there is no z.* on the sphere/],
    [{ initial: "phi", define: { phi: 2 } }, /rename define.phi/],
    [{ initial: "sqrt(lat)" }, /^initial: is NaN at lon = [\d.]+, lat = -/],
    [{ output: { sample: { x: 0 } } }, /^output.sample.x: there is no such axis; the grid's axes are lat, lon/],
    [{ output: { sample: { lat: [0, 91] } } }, /^output.sample.lat/],
  ])("%j is refused", (keys, message) => expect(simulate(keys)).rejects.toEqual(refusal(message)));

  test("error norms are weighted by area", async () => {
    const { l1, l2 } = (await simulate({ initial: "1 + sin(phi)^2", exact: { q: 1 } })).errors.q;
    expect(l1).toBeCloseTo(1 / 3, 3);
    expect(l2).toBeCloseTo(Math.sqrt(1 / 5), 2);
  });

  test.runIf(requiresXarray())("xarray finds each value at its place, in both files", async () => {
    const output = { sample: { lon: { from: -180, to: 180, points: 5 }, lat: [-90, 45] } };
    const { fields, sample } = record(await still(grid, { initial: "lat + cos(lambda)", output }));
    const script = `
import numpy
result = []
for path in sys.argv[1:]:
    q = xarray.open_dataset(path, decode_timedelta=False).q
    error = abs(q - q.lat - numpy.cos(numpy.radians(q.lon))).max()
    result.append([q.dims, q.lon.units, q.lat.standard_name, bool(error < 1e-5)])`;
    expect(python(script, fields.path, sample.path)).toEqual([
      [grid.mesh ? ["time", "cell"] : ["time", "lat", "lon"], "degrees_east", "latitude", true],
      [["time", "lat", "lon"], "degrees_east", "latitude", true],
    ]);
  });
});

test("off the sphere there is no lon, and lambda is a name like any other", async () => {
  await expect(still(annulus(2), { initial: "lon" })).rejects.toEqual(refusal(/no lon on this grid/));
  const sim = new Simulation(await still(annulus(2), { initial: "lambda", define: { lambda: "2 * x + y" } }));
  expect([...sim.sample("q", { x: [1, 2], y: 0.5 })]).toEqual([2.5, 4.5]);
});

test("a field with layers is in fields.nc only", async () => {
  const setup = await still(lonLat(8, 4), { output: { sample: { lon: 0, lat: 0 } } });
  expect(() => new Simulation(setup).sample("stack", { lon: 0, lat: 0 })).toThrow(/stack has layers/);
  const has = ({ file }) => file.dataset.variables.some(({ name }) => name === "stack");
  expect(Object.values(record(setup)).map(has)).toEqual([true, false]);
});

test("a field may come from the fields.nc of an earlier run", async () => {
  const { path } = record(await still(lonLat(72, 36), { initial: "cos(phi) * sin(lambda)" })).fields;
  const keys = { initial: { file: path, variable: "q" }, exact: { q: "cos(phi) * sin(lambda)" } };
  expect(new Simulation(await still(octahedral(3), keys, openFile)).errors.q.linf).toBeLessThan(1e-5);
});

describe.each([...SPHERES, ["a mixed mesh in the plane", annulus(4)]])("fields.nc on %s", (_, grid) => {
  test("gives back the grid and the fields, and can be resumed", async () => {
    const setup = await still(grid, { initial: 3 });
    const { file, series } = record(setup).fields;
    const snapshot = snapshotOf(file, 0);
    expect(snapshot.grid.mesh).toEqual(grid.mesh);
    expect(snapshot.grid.axes.map(({ faces }) => faces)).toEqual(grid.axes.map(({ faces }) => faces));
    expect(snapshot.fields).toEqual(setup.model.fields);
    expect(misfit(file, series.dataset)).toBeUndefined();
  });

  if (!grid.mesh) return;
  test.runIf(requiresXarray())(
    "follows UGRID: from its attributes alone, the cells are anticlockwise and whole",
    async () => {
      const script = `
import numpy
data = netCDF4.Dataset(sys.argv[1])
mesh = data[data["q"].mesh]
x, y = (data[name][:].data for name in mesh.node_coordinates.split())
table = data[mesh.face_node_connectivity]
if "lon" in mesh.node_coordinates:
    x, y = numpy.radians([x, y])
    points = numpy.stack([numpy.cos(y) * numpy.cos(x), numpy.cos(y) * numpy.sin(x), numpy.sin(y)], 1)
else:
    points = numpy.stack([x, y, 1 + 0 * x], 1)
cells = [numpy.ma.compressed(row) - table.start_index for row in table[:]]
areas = [sum(numpy.linalg.det(points[[c[0], c[k], c[k + 1]]]) / 2 for k in range(1, len(c) - 1)) for c in cells]
result = [mesh.cf_role, int(mesh.topology_dimension), data["q"].location, bool(abs(areas / data["cell_area"][:] - 1).max() < 0.01)]`;
      expect(python(script, record(await still(grid)).fields.path)).toEqual(["mesh_topology", 2, "face", true]);
    },
  );
});
