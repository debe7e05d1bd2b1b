import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { largestDifference, refusal, SEEDED, spaced, terrain } from "./support.ts";
import { virtualTiff } from "./tiff.ts";

const DEGREE = 111_194.9266;
const [MODEL, RASTER, PROJECTION, LINEAR_UNIT, VERTICAL_UNIT] = [1024, 1025, 3072, 3076, 4099];

/** An ESRI grid of `value(x, y)` at the middles of its pixels. */
function esri({ columns, rows, west = 1000, south = 5000, size = 10 }, value) {
  const row = (j) =>
    Array.from({ length: columns }, (_, i) => value(west + (i + 0.5) * size, south + (j + 0.5) * size));
  const header = `ncols ${columns}\nnrows ${rows}\nxllcorner ${west}\nyllcorner ${south}\ncellsize ${size}\nNODATA_value -1\n`;
  return header + Array.from({ length: rows }, (_, j) => row(rows - 1 - j).join(" ")).join("\n");
}

test("a plane stays a plane at any resolution, centre and bearing", async () => {
  const plane = (x, y) => 0.3 * x + 0.1 * y;
  const file = esri({ columns: 60, rows: 40 }, plane);
  const centre = fc.record({ x: fc.integer({ min: 1100, max: 1500 }), y: fc.integer({ min: 5100, max: 5300 }) });
  const exact = async (centre, bearing, count) => {
    const inner = ([from, to]) => spaced([from + 8, to - 8], count);
    const patch = await terrain({ file: "g", centre }, file);
    const [xs, ys] = [inner(patch.extent.x), inner(patch.extent.y)];
    const expected = ys.flatMap((y) => xs.map((x) => plane(centre.x + x, centre.y + y)));
    expect(largestDifference(await patch.at(xs, ys), expected)).toBeLessThan(1e-5);

    const cut = await terrain({ file: "g", centre, bearing }, file, 2);
    const [east, north] = [Math.sin, Math.cos].map((part) => part((bearing * Math.PI) / 180));
    const along = spaced(cut.extent.x, count).map((s) => 0.9 * s);
    const line = along.map((s) => plane(centre.x + s * east, centre.y + s * north));
    expect(largestDifference(await cut.at(along), line)).toBeLessThan(1e-5);
    expect((await cut.at(cut.extent.x)).every(Number.isFinite)).toBe(true);
  };
  await fc.assert(fc.asyncProperty(centre, fc.nat(359), fc.integer({ min: 2, max: 90 }), exact), {
    ...SEEDED,
    numRuns: 60,
  });
});

test("fine pixels are averaged, and a grid on the pixels gets them unchanged", async () => {
  const chequered = (x, y) => 500 + 100 * (Math.round((x + y) / 10) % 2 ? 1 : -1);
  const { at } = await terrain({ file: "g" }, esri({ columns: 41, rows: 41 }, chequered));
  expect(await at([-80, 0, 80], [-40, 0, 40])).toEqual(Array(9).fill(500));
  expect(await at([-10, 0, 10], [0])).toEqual([400, 600, 400]);
});

test("holes matter only under the grid, which must lie in the file", async () => {
  const file = esri({ columns: 5, rows: 5 }, (x, y) => (x === 1045 && y === 5025 ? -1 : 7));
  const { at } = await terrain({ file: "g" }, file);
  expect(await at([0, 10], [0])).toEqual([7, 7]);
  await expect(at([10, 20], [0])).rejects.toEqual(
    refusal(/^terrain: g has a hole .* x = 20 m, y = 0 m, near 1045, 5025/),
  );
  await expect(at([0], [0, 30])).rejects.toEqual(refusal(/y = 30 m, but g covers y = -25 to 25 m/));
  await expect(terrain({ file: "g", centre: { x: 0, y: 0 } }, file)).rejects.toEqual(
    refusal(/outside.*x = 1000 to 1050/),
  );
  await expect(terrain({ file: "g", centre: { lon: 0, lat: 0 } }, file)).rejects.toEqual(refusal(/must be \{x, y\}/));
});

test("degrees are detected, unless the case says otherwise, and the sea is flat", async () => {
  const file = esri({ columns: 4, rows: 4, west: 10, south: 59.5, size: 0.25 }, (lon) => (lon < 10.5 ? -300 : 200));
  const coast = await terrain({ file: "g" }, file);
  expect(coast.extent.x[1]).toBeCloseTo(DEGREE / 4, 2);
  expect(await coast.at([-20_000, 0, 20_000], [0])).toEqual([0, expect.closeTo(100), 200]);
  expect(coast.notes.join("\n")).toMatch(/0.25 degrees.*down to -300 m/s);
  expect(await (await terrain({ file: "g", sea_level: -400 }, file)).at([-20_000], [0])).toEqual([-300]);
  expect((await terrain({ file: "g", coordinate_units: "km" }, file)).extent.x).toEqual([-500, 500]);
});

test("ESRI grids come in several spellings, and must be whole", async () => {
  const file = "NCOLS\t2\r\nNROWS 2\r\nXLLCENTER 500\r\nYLLCENTER 500\r\nDX 10,0\r\nDY 20\r\n1,5 2D0\r\n3\r\n4\r\n";
  expect(await (await terrain({ file: "g" }, Buffer.from(file, "utf16le"))).at([-5, 5], [-10, 10])).toEqual([
    3, 4, 1.5, 2,
  ]);
  for (const [broken, reason] of [
    [file.replace("4\r\n", ""), /ends after 3 of the 2 × 2/],
    [`${file}5`, /line 10: the file goes on/],
    [file.replace("3\r", "x\r"), /line 8: "x" is not a number/],
    [file.replace("NROWS 2", "NROWS 2000000000"), /too short/],
    [file.replace("DX 10,0\r\n", ""), /without cellsize/],
  ]) {
    await expect(terrain({ file: "g" }, broken)).rejects.toEqual(refusal(reason));
  }
});

describe("GeoTIFF", () => {
  const small = { width: 10, height: 8, origin: [4000, 9000], pixel: 100 };
  const load = (keys, spec = {}, value = (i, j) => 10 * i + j, more = {}) =>
    terrain({ file: "f", ...spec }, virtualTiff({ ...small, keys, ...more }, value));

  test.each([0, 256])("a patch of a 3.6 GB file with tiles of %i reads little of it", async (tile) => {
    const layout = {
      width: 30_000,
      height: 30_000,
      origin: [0, 300_000],
      pixel: 10,
      keys: { [LINEAR_UNIT]: 9001 },
      tile,
    };
    const source = virtualTiff(layout, (i, j) => i / 8 + j / 16);
    const { at } = await terrain({ file: "f", centre: { x: 200_005, y: 49_995 } }, source);
    expect(await at([-1600, 0, 1600], [0, 1600])).toEqual([4042.5, 4062.5, 4082.5, 4032.5, 4052.5, 4072.5]);
    expect(source.bytesRead).toBeLessThan(3e6);
  });

  test("a long diagonal transect is read in pieces", async () => {
    const layout = { width: 5000, height: 5000, origin: [0, 50_000], pixel: 10, keys: {} };
    const source = virtualTiff(layout, (i) => i);
    const along = spaced([-30_000, 30_000], 300);
    const heights = await (await terrain({ file: "f", bearing: 45 }, source, 2)).at(along);
    expect(
      largestDifference(
        heights,
        along.map((s) => 2499.5 + (s * Math.SQRT1_2) / 10),
      ),
    ).toBeLessThan(1e-5);
    expect(source.bytesRead).toBeLessThan(source.size / 4);
  });

  test("the tie point is a corner, or with PixelIsPoint a middle", async () => {
    const centre = { x: 4200, y: 8700 };
    expect(await (await load({ [RASTER]: 1 }, { centre })).at([0], [0])).toEqual([17.5]);
    expect(await (await load({ [RASTER]: 2 }, { centre })).at([0], [0])).toEqual([23]);
  });

  test("units are honoured", async () => {
    const feet = await load({ [LINEAR_UNIT]: 9002, [VERTICAL_UNIT]: 9002 }, {}, () => 1000);
    expect([feet.extent.x[1], ...(await feet.at([0], [0]))]).toEqual([152.4, 304.8]);
    await expect(load({ [LINEAR_UNIT]: 9003 })).rejects.toEqual(refusal(/in feet.*height_units/));
    // Web Mercator doubles lengths at 60 N.
    const mercator = await load({ [MODEL]: 1, [PROJECTION]: 3857 }, {}, undefined, { origin: [0, 8_399_738 + 400] });
    expect(mercator.extent.x[1]).toBeCloseTo(250, 0);
  });

  test("nodata is a hole, and a file cut short is refused", async () => {
    const holed = await load({}, {}, () => 0.1, { nodata: "0.1" });
    await expect(holed.at([0], [0])).rejects.toEqual(refusal(/hole/));
    const cut = Object.assign(
      virtualTiff({ ...small, keys: {} }, () => 1),
      { size: (1 << 20) + 40 },
    );
    await expect((await terrain({ file: "f" }, cut)).at([0], [0])).rejects.toEqual(refusal(/cut short/));
    await expect(terrain({ file: "f" }, "II*\0\x08\0\0\0")).rejects.toEqual(refusal(/^terrain: f /));
  });
});

describe.runIf(requiresShared())("real terrain", () => {
  const path = (name) => sharedPath("data", "terrain", name);
  const middles = ([from, to], count) => spaced([from + (to - from) / count / 2, to - (to - from) / count / 2], count);

  test.each([
    ["zion_srtm_lonlat.tif", 465, 457, 1024, 2892],
    ["big_butte_utm.tif", 245, 270, 1527, 2301],
    ["front_range_srtm.asc", 240, 144, 1943, 3286],
    ["colorado_elev.nc", 481, 420, 943, 4096],
    ["etopo5_front_range.cdf", 61, 49, 1120, 3790],
  ])("%s has its published size and range", async (name, columns, rows, lowest, highest) => {
    // Along the file's own axes, the nodes fall on the pixels.
    const { extent, at } = await terrain({ file: path(name) }, undefined, 3, { fileAxes: true });
    const heights = Float64Array.from(await at(middles(extent.x, columns), middles(extent.y, rows))).sort();
    expect([heights[0], heights.at(-1)].map(Math.round)).toEqual([lowest, highest]);
  });

  test("the transect along 40 N is what a cut through its raster gives", async () => {
    const name = path("front_range_40N_transect.txt");
    const listed = readFileSync(name, "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.trim().split(/ +/).map(Number));
    const [x, heights] = [0, 1].map((column) => listed.map((row) => row[column]));
    expect(largestDifference(await (await terrain({ file: name }, undefined, 2)).at(x), heights)).toBeLessThan(0.01);
    const cut = async (file) =>
      (await terrain({ file: path(file), centre: { lon: -108, lat: 40 } }, undefined, 2)).at(x);
    expect(largestDifference(await cut("colorado_elev.nc"), heights)).toBeLessThan(0.1);
  });
});
