import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { largestRectangle, overlap } from "../../src/environment/rectangle.ts";
import { crsFromGridMapping } from "../../src/formats/projection/index.ts";
import { createSimulation } from "../../src/node/index.ts";
import { largestDifference, refusal, SEEDED, spaced, terrain } from "../input/support.ts";
import { virtualTiff } from "../input/tiff.ts";
import { workspace } from "../support/cli.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { attributes, separation } from "./support.ts";

const STORED = fileURLToPath(new URL("../released/stored/nonhydrostatic-1-projected", import.meta.url));
const [MODEL, PROJECTED, LINEAR_UNIT] = [1024, 3072, 3076];
const utm = { [MODEL]: 1, [PROJECTED]: 32612, [LINEAR_UNIT]: 9001 };
/** 4 km square, with its middle at 113 W, 43.4 N. There, by PROJ, the grid's north is 1.3745° west of true north. */
const square = { width: 100, height: 100, pixel: 40, origin: [338_042.85 - 2000, 4_807_178.26 + 2000], keys: utm };
const CONVERGENCE = (1.3745 * Math.PI) / 180;
const load = (value, spec = {}, dimensions = 3, layout = {}) =>
  terrain({ file: "f", ...spec }, virtualTiff({ ...square, ...layout }, value), dimensions, { grid: {} });

test("x points true east, and the default extent is the largest square within the turned file", async () => {
  const { at, extent } = await load((_, j) => 40 * (49.5 - j));
  expect((await at([1000], [0]))[0]).toBeCloseTo(-1000 * Math.sin(CONVERGENCE), 1);
  const half = 2000 / (Math.cos(CONVERGENCE) + Math.sin(CONVERGENCE));
  for (const end of [...extent.x, ...extent.y]) expect(Math.abs(Math.abs(end) - half)).toBeLessThan(3);
});

test("a grid that fits the file's own axes still runs, and a larger one is refused", async () => {
  const { at, notes } = await load(() => 7);
  expect(await at([-2000, 2000], [-2000, 2000])).toEqual(Array(4).fill(expect.closeTo(7, 9)));
  expect(notes).toEqual([expect.stringMatching(/reaches about 47 m beyond/)]);
  await expect(at([-2100, 0], [0])).rejects.toEqual(refusal(/x = -2100 m, but dem.tif covers x = -195/));
});

test("centre may be longitude and latitude, or the file's own x and y", async () => {
  const nodes = spaced([-900, 900], 7);
  const [byAngle, byMetres] = await Promise.all(
    [{ lon: 247, lat: 43.4 }, undefined].map(async (centre) =>
      (await load((i, j) => i * j, { centre })).at(nodes, nodes),
    ),
  );
  expect(largestDifference(byAngle, byMetres)).toBeLessThan(0.1);
  await expect(load(() => 1, { centre: { lon: -112, lat: 43.4 } })).rejects.toEqual(
    refusal(/outside the file.*about lon = -113, lat = 43.4/),
  );
});

test("an unknown projection is refused, unless the case gives the unit", async () => {
  const layout = { keys: { ...utm, [PROJECTED]: 1234 } };
  await expect(load(() => 1, {}, 3, layout)).rejects.toEqual(
    refusal(/"EPSG:1234", is not understood.*coordinate_units/),
  );
  const { extent, notes } = await load(() => 1, { coordinate_units: "m" }, 3, layout);
  expect([extent.x[1], notes]).toEqual([
    expect.closeTo(2000),
    [expect.stringMatching(/projection of dem.tif is ignored/)],
  ]);
});

test("a collar of nodata shrinks the extent, but a hole within it is still an error", async () => {
  const disc = (i, j) => (Math.hypot(i - 49.5, j - 49.5) < 45 ? 100 : -32768);
  const { extent, at, notes } = await load(disc);
  const area = (extent.x[1] - extent.x[0]) * (extent.y[1] - extent.y[0]);
  expect(area / (2 * 1800 * 1800)).toBeGreaterThan(0.92);
  expect(await at(spaced(extent.x, 4), spaced(extent.y, 4))).toEqual(Array(16).fill(expect.closeTo(100, 9)));
  expect(notes).toEqual([expect.stringMatching(/collar of nodata/)]);
  const holed = await load((i, j) => (i === 60 && j === 60 ? -32768 : disc(i, j)));
  await expect(holed.at(spaced(extent.x, 9), spaced(extent.y, 9))).rejects.toEqual(refusal(/hole/));
});

test("a coast at 0 m is no collar", async () => {
  const { extent, at, notes } = await load((i, j) => Math.max(0, 300 - 8 * Math.hypot(i - 50, j - 50)));
  expect(await at(spaced(extent.x, 9), spaced(extent.y, 9))).toContain(0);
  expect(notes).toEqual([]);
});

test("a patch of a large projected file reads little of it", async () => {
  const source = virtualTiff(
    { width: 30_000, height: 30_000, origin: [300_000, 4_900_000], pixel: 10, keys: utm },
    () => 5,
  );
  const spec = { file: "f", centre: { lon: -113, lat: 43.4 }, width: 2000 };
  const { extent, at } = await terrain(spec, source, 3, { grid: {} });
  expect(extent).toEqual({ x: [-1000, 1000], y: [-1000, 1000] });
  await at(spaced(extent.x, 21), spaced(extent.y, 21));
  expect(source.bytesRead).toBeLessThan(1e6);
});

test("the largest rectangle holds the origin and meets no obstacle", () => {
  const corner = fc.integer({ min: -100, max: 95 });
  const obstacle = fc.tuple(corner, corner).map(([x, y]) => ({ x: [x, x + 5], y: [y, y + 5] }));
  const isClear = (obstacles) => {
    const found = largestRectangle(obstacles, { x: [-90, 90], y: [-90, 90] });
    if (!found) return obstacles.some(({ x, y }) => x[0] <= 0 && x[1] >= 0 && y[0] <= 0 && y[1] >= 0);
    return (
      found.x[0] * found.x[1] <= 0 && found.y[0] * found.y[1] <= 0 && !obstacles.some((one) => overlap(one, found))
    );
  };
  fc.assert(fc.property(fc.array(obstacle, { maxLength: 40, size: "max" }), isClear), SEEDED);
});

test("the georeference agrees with the file, with its own grid mapping, and with the bearing", async () => {
  const { fromFile, north, earth } = (await load(() => 1)).georeference;
  expect(separation(earth.toLonLat(0, 0), [-113, 43.4])).toBeLessThan(0.05);
  const [x, y] = fromFile(338_042.85, 4_808_178.26);
  expect(Math.atan2(x, y)).toBeCloseTo(-CONVERGENCE, 4);
  // Meridians converge by the difference in longitude times the sine of the latitude.
  const turn = ((earth.toLonLat(50_000, 0)[0] + 113) * Math.PI * Math.sin((43.4 * Math.PI) / 180)) / 180;
  expect(north(50_000, 0)[0]).toBeCloseTo(-turn, 5);
  for (const gridMapping of [earth.map.gridMapping, { ...earth.map.gridMapping, crs_wkt: "" }]) {
    const { projection } = crsFromGridMapping(attributes(gridMapping), 1);
    expect(separation(projection.toLonLat(9000, -4000), earth.toLonLat(9000, -4000))).toBeLessThan(1e-3);
  }
  const cut = (await load(() => 1, { bearing: 180 }, 2)).georeference;
  expect(separation(cut.earth.toLonLat(1000, 0), earth.toLonLat(0, -1000))).toBeLessThan(1e-3);
  expect([cut.north(0, 0)[0], cut.earth.map]).toEqual([expect.closeTo(-1, 6), undefined]);
});

test("points in a Web Mercator file are given in its metres", async () => {
  const layout = { keys: { ...utm, [PROJECTED]: 3857 }, origin: [-2000, 8_399_738 + 2000] };
  const { fromFile } = (await load(() => 1, {}, 3, layout)).georeference;
  // Web Mercator doubles lengths at 60 N.
  expect(fromFile(1000, 8_399_738)).toEqual([expect.closeTo(499.4, 0), expect.closeTo(0, 0)]);
});

test.each(["nonhydrostatic", "compressible-dg"])(
  "the grid of %s is georeferenced, and can be cloned",
  async (model) => {
    const sim = await createSimulation(
      {
        model,
        grid: { x: { cells: 4 }, z: { to: 5000, cells: 6 } },
        terrain: { file: join(STORED, "hill.tif"), bearing: 180 },
        atmosphere: { theta: 288, buoyancy_frequency: 0.01 },
        time: { end: 1 },
      },
      { threads: 1 },
    );
    const { grid } = sim;
    sim.dispose();
    expect(grid.georeference.north(0, 0)[0]).toBeCloseTo(-1, 6);
    expect(structuredClone(grid).terrain).toEqual(grid.terrain);
  },
);

test("a run that 0.1 stored over a projected file keeps its placement through later checkpoints", async () => {
  const work = workspace();
  cpSync(STORED, work.path("out"), {
    recursive: true,
  });
  for (const end of [240, 360]) {
    const { code, stdout, stderr } = await work.foehn(
      "run",
      "out/case.json",
      "--out",
      "out",
      "--resume",
      "--set",
      `time.end=${end}`,
    );
    expect([code, stdout + stderr]).toEqual([0, expect.stringContaining("keeps the placement that it began with")]);
  }
  const fields = work.netcdf("out", "fields.nc");
  expect(fields.getDataVariable("time").flat()).toEqual([0, 120, 240, 360]);
  expect(fields.getDataVariable("x")[0]).toBe(-3500);
});

describe.runIf(requiresShared())("real files", () => {
  // At 1000 m true west of the centre, at the centre and 1000 m true east, by PROJ's geodesics and bilinear interpolation.
  test.each([
    ["webmercator-esri", [2068, 2184, 2089]],
    ["albers", [2070, 2180, 2095]],
    ["collar-nodata", [2071, 2179, 2081]],
    ["utm-lonlat", [2070, 2181, 2091]],
    ["feet-vertical", [2070, 2181, 2091]],
    ["feet-compound", [2070, 2180, 2095]],
  ])("%s", async (name, right) => {
    const spec = parse(readFileSync(sharedPath("inputs", `${name}.yaml`), "utf8")).terrain;
    const { at } = await terrain({ ...spec, file: sharedPath("inputs", spec.file) }, undefined, 2);
    const heights = await Promise.all([-1000, 0, 1000].map((x) => at([x])));
    expect(largestDifference(heights.flat(), right)).toBeLessThan(1);
  });

  test.each([
    ["wrfout_tibet_20050921.nc", "HGT", 87.465332, 29.594425, 5153.68],
    ["met_em_colorado_20050828.nc", "HGT_M", -107.300812, 39.695343, 3175.85],
  ])("%s has its own height at one of its own points", async (name, variable, lon, lat, height) => {
    const { at } = await terrain({ file: sharedPath("data", "forecasts", name), variable, centre: { lon, lat } });
    expect((await at([0], [0]))[0]).toBeCloseTo(height, 0);
  });

  test("Askervein lies on South Uist, and its sea is no collar", async () => {
    const { extent, at, notes, georeference } = await terrain({
      file: sharedPath("data", "terrain", "askervein_dem_10m.tif"),
    });
    expect(await at(spaced(extent.x, 30), spaced(extent.y, 30))).toContain(0);
    expect(notes).toEqual([]);
    // The hilltop's grid reference, by PROJ.
    expect(
      separation(georeference.earth.toLonLat(...georeference.fromFile(75_383, 823_737)), [-7.37568, 57.18907]),
    ).toBeLessThan(5);
  });
});
