// Other programs put the output where it belongs: the summit of a hill at the longitude and latitude it was given.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readCaseFile, setUpCaseFile } from "../../src/node/case-file.ts";
import { sceneOf } from "../../src/plot/scene.ts";
import { virtualTiff } from "../input/tiff.ts";
import { requiresProgram } from "../support/requires.ts";
import { python, requiresVtk } from "../support/xarray.ts";
import { project, span } from "./support.ts";

const call = (program, ...args) => execFileSync(program, args.map(String), { encoding: "utf8", stdio: "pipe" });
const numbers = (text) => text.trim().split(/\s+/).map(Number);

/** Its header and its pixels are read apart. */
const bytesOf = async ({ read, size }) => Buffer.concat([await read(0, 2 ** 20), await read(2 ** 20, size - 2 ** 20)]);

/** 81 × 61 pixels, with a hill 500 m high on pixel (50, 20), which is 10 east and 10 north of the middle. */
async function dem(origin, pixel, keys) {
  const height = (i, j) => 500 * Math.exp(-((i - 50) ** 2 + (j - 20) ** 2) / 100);
  const source = virtualTiff({ width: 81, height: 61, origin, pixel, keys }, height);
  return { bytes: await bytesOf(source), summit: [origin[0] + 50.5 * pixel, origin[1] - 20.5 * pixel] };
}
/** Near the edge of its zone, where grid north is 2.5° from true north. */
const utm = () => dem([660_000, 6_660_000], 100, { 1024: 1, 1025: 1, 3072: 32632 });
const degrees = () => dem([-70.1, -33.2], 0.001, { 1024: 2, 1025: 1, 2048: 4326 });

const base = {
  model: "nonhydrostatic",
  terrain: "dem.tif",
  grid: { x: span(-3100, 3100, 31), y: span(-2500, 2500, 25), z: span(0, 3000, 6) },
  atmosphere: { theta: 290, buoyancy_frequency: 0.01, u: 6, v: 8 },
  boundaries: { x: "open", y: "open" },
  time: { start: "2010-07-18T22:15Z", end: 30 },
  output: { above_ground: [10, 80], average: 20, stations: "masts.csv" },
};

const READERS = `
import numpy, pyproj
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader
result = {}
for name, dimensions in (("fields", "(z, y, x)"), ("surface", "(height, y, x)")):
    path = f"{sys.argv[1]}/{name}.nc"
    run = xarray.open_dataset(path)
    weight = (run.terrain - 250).clip(0)
    x, y, lon, lat = (float((weight * run.u[c]).sum() / weight.sum()) for c in ("x", "y", "lon", "lat"))
    crs = pyproj.CRS.from_cf(run[run.u.grid_mapping].attrs)
    reader = vtkNetCDFCFReader()
    reader.SetFileName(path)
    reader.UpdateMetaData()
    reader.SetDimensions(dimensions)
    reader.Update()
    result[name] = {
        "xarray": [lon, lat],
        "pyproj": pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(x, y),
        "vtk": reader.GetOutput().GetBounds(),
        "date": str(run.time.values[-1])[:19],
    }`;

describe.runIf(requiresProgram("gdalinfo") && requiresProgram("cdo") && requiresVtk())("other programs", () => {
  test.each([
    ["UTM", utm, "EPSG:32632"],
    ["degrees", degrees, "EPSG:4326"],
  ])("find the summit of a hill given in %s", async (_, make, crs) => {
    const { bytes, summit } = await make();
    const flags = ["-s_srs", crs, "-t_srs", "EPSG:4326", "-output_xy"];
    const [lon, lat] = numbers(execFileSync("gdaltransform", flags, { input: summit.join(" "), encoding: "utf8" }));
    const space = project(base, {
      "dem.tif": bytes,
      "masts.csv": `name,lon,lat,height\nsummit,${lon},${lat},10`,
      "own.csv": `name,x,y,height\nsummit,${summit},10`,
    });
    await space.run();
    const [fields, surface] = ["fields.nc", "surface.nc"].map((name) => space.path("out", name));

    // 0.0001° is at most 11 m, and a cell is 200 m wide.
    const near = [lon, lat].map((value) => expect.toSatisfy((found) => Math.abs(found - value) < 1e-4));
    const placed = { xarray: near, pyproj: near, date: "2010-07-18T22:15:30" };
    expect(python(READERS, space.path("out"))).toEqual({
      fields: { ...placed, vtk: [-3000, 3000, -2400, 2400, 250, 2750] },
      surface: { ...placed, vtk: [-3000, 3000, -2400, 2400, 10, 80] },
    });

    // The highest cell is the one that holds the summit.
    const file = space.netcdf("out", "surface.nc");
    const terrain = file.getDataVariable("terrain");
    const top = terrain.indexOf(Math.max(...terrain));
    const gdal = (path) => Number(call("gdallocationinfo", "-valonly", "-wgs84", path, lon, lat));
    expect(gdal(`NETCDF:"${fields}":terrain`)).toBeCloseTo(terrain[top], 6);
    expect(gdal(space.path("out", "speed_10m.tif"))).toBeCloseTo(file.getDataVariable("speed")[1][top], 5);
    expect(gdal(space.path("out", "direction_80m.tif"))).toBeCloseTo(
      file.getDataVariable("direction")[1][775 + top],
      4,
    );
    const cdo = (operator, path) => Number(call("cdo", "-s", "outputf,%.6f", operator, "-selname,terrain", path));
    expect(cdo(`-remapnn,lon=${lon}_lat=${lat}`, fields)).toBeCloseTo(terrain[top], 4);
    const box = `xsize=1\nysize=1\nxvals=${lon}\nyvals=${lat}\nxbounds=${lon - 1e-4} ${lon + 1e-4}\nybounds=${lat - 1e-4} ${lat + 1e-4}`;
    writeFileSync(space.path("box.txt"), `gridtype=lonlat\n${box}\n`);
    expect(cdo(`-remapcon,${space.path("box.txt")}`, surface)).toBeCloseTo(terrain[top], 3);

    await space.run("own", { set: ["output.stations=own.csv"] });
    const [byDegrees, byFile] = ["out", "own"].map((out) => space.stations(out).at(-1));
    expect(byDegrees.speed).toBeGreaterThan(10.5);
    expect(byFile.speed).toBeCloseTo(byDegrees.speed, 3);
  });

  test("CDO remaps an icosahedral run conservatively", async () => {
    const initial = { h: "5000 + 300 * sin(phi)^2" };
    const space = project({ model: "icosahedral", grid: { level: 2 }, initial, time: { end: 1 } });
    await space.run();
    call("cdo", "-s", "remapcon,r36x18", space.path("out", "fields.nc"), space.path("map.nc"));
    const [mean] = numbers(call("cdo", "-s", "outputf,%.3f", "-fldmean", "-selname,h", space.path("map.nc")));
    expect(Math.abs(mean - 5100)).toBeLessThan(1);
  });
});

test.each([
  ["nonhydrostatic", { terrain: "dem.tif", grid: { ...base.grid, x: span(-3000, 3000, 6), y: span(-2000, 2000, 4) } }],
  ["nonhydrostatic", { terrain: { file: "dem.tif", bearing: 20 }, grid: { x: span(-2000, 2000, 6), z: base.grid.z } }],
  [
    "compressible-dg",
    { terrain: { file: "dem.tif", bearing: 290 }, grid: { x: span(-2000, 2000, 2), z: span(0, 3000, 2) } },
  ],
])("in %s with %j, directions are from true north", async (model, more) => {
  const flat = virtualTiff(
    { width: 81, height: 61, origin: [660_000, 6_660_000], pixel: 100, keys: { 1024: 1, 3072: 32632 } },
    () => 0,
  );
  const space = project(
    { ...base, model, ...more, boundaries: { x: "periodic", ...(more.grid.y && { y: "periodic" }) }, time: { end: 1 } },
    { "dem.tif": await bytesOf(flat), "masts.csv": "name,x,y,height\nmiddle,664050,6656950,10" },
  );
  await space.run();
  expect(space.stations()[0].direction).toBeCloseTo(180 + (180 / Math.PI) * Math.atan2(6, 8), 2);
  const lon = space.netcdf("out", "surface.nc").getDataVariable("lon");
  expect(lon.at(-1) > lon[0]).toBe(more.terrain.bearing !== 290);
});

test("the scene of a georeferenced run can be posted to a page", async () => {
  const space = project({ ...base, output: {} }, { "dem.tif": (await degrees()).bytes });
  const { model } = await setUpCaseFile(await readCaseFile(space.path("case.json")), { threads: 1 });
  expect(model.grid.georeference.earth).toBeDefined();
  expect(structuredClone({ ...sceneOf(model), field: undefined }).grid.terrain).toEqual(model.grid.terrain);
  model.dispose();
});

test("tracers keep the names of the map's variables, and a run starts from the output of another", async () => {
  const grid = { ...base.grid, x: span(-3000, 3000, 6), y: span(-2000, 2000, 4) };
  const input = { ...base, grid, tracers: { lon: 1, lat: 2, crs: 3 }, time: { end: 1 }, output: {} };
  const space = project(input, { "dem.tif": (await utm()).bytes });
  await space.run();
  await space.run("out", { resume: true, set: ["time.end=2"] });
  const file = space.netcdf("out", "fields.nc");
  expect(file.getDataVariable("lat")[2].at(-1)).toBeCloseTo(2, 4);
  expect(file.getDataVariable("lat_")[0]).toBeCloseTo(60, 1);
  await space.run("next", { set: ["tracers={q: {file: out/fields.nc, variable: lat}}"] });
  expect(space.netcdf("next", "fields.nc").getDataVariable("q")[0].at(-1)).toBeCloseTo(2, 4);
});
