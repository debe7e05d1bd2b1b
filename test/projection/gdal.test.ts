// Files that GDAL writes, against PROJ and against the formula of the hill in them.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fromArrayBuffer } from "geotiff";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { crsFromGeoKeys, crsFromGridMapping, crsFromWkt } from "../../src/formats/projection/index.ts";
import { largestDifference, spaced, terrain } from "../input/support.ts";
import { requiresProgram } from "../support/requires.ts";
import { attributes, separation } from "./support.ts";

const PYTHON = "/usr/bin/python3";
const US_FOOT = 1200 / 3937;
const centre = { lon: -113, lat: 43.4 };
const hill = (x, y) => 1500 + 0.05 * y + 500 * Math.exp(-(((x - 500) / 900) ** 2) - ((y + 400) / 600) ** 2);

/** Each file's system, and the metres in its unit of height. */
const HILLS = {
  "utm.tif": ["EPSG:32612", 1],
  "utm-feet-up.tif": ["EPSG:26912+6360", US_FOOT],
  "state-plane-feet.tif": ["EPSG:2241+6360", US_FOOT],
  "albers.tif": ["EPSG:5070", 1],
  "esri-mercator.tif": ["ESRI:102100", 1],
  "polar.tif": ["EPSG:3413", 1],
  "sinusoidal.tif": ["ESRI:54008", 1],
  "lambert-km.tif": ["+proj=lcc +lat_1=38.5 +lat_2=38.5 +lat_0=38.5 +lon_0=-97.5 +datum=WGS84 +units=km", 1],
  "equal-area.nc": ["+proj=laea +lat_0=45 +lon_0=-100 +datum=WGS84", 1],
  "albers.asc": ["EPSG:5070", 1],
  "web-mercator.tif": ["EPSG:3857", 1],
  "degrees.tif": ["EPSG:4326", 1],
};
/** A point in each. */
const SYSTEMS = {
  "EPSG:27700": [-7.38, 57.19],
  "EPSG:2056": [9.8, 46.8],
  "EPSG:3375": [101.4, 4.5],
  "EPSG:2053": [29.2, -29.3],
  "EPSG:3031": [162, -77.5],
  "EPSG:3994": [170, -43.6],
  "EPSG:3035": [11, 47],
  "EPSG:28992": [5.9, 50.8],
  "EPSG:2232": [-105, 38.8],
  "EPSG:6933": [87, 28],
};

describe.runIf(requiresProgram(PYTHON, "-c", "import osgeo, pyproj"))("files from GDAL", () => {
  let [folder, proj] = [];
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "foehn-projection-"));
    const wanted = JSON.stringify({ hills: { ...HILLS, "zeros.tif": ["EPSG:5070", 1] }, systems: SYSTEMS });
    const script = fileURLToPath(new URL("gdal.py", import.meta.url));
    proj = JSON.parse(execFileSync(PYTHON, ["-W", "ignore", script, folder, wanted], { encoding: "utf8" }));
  }, 60_000);
  afterAll(() => rmSync(folder, { recursive: true }));
  const load = (name, spec, dimensions) =>
    terrain({ file: join(folder, name), centre, ...spec }, undefined, dimensions, { grid: {} });

  test.each(Object.keys(HILLS))("%s gives the hill, in 3D and on a bearing", async (name) => {
    // The sphere on which degrees are mapped is 0.3 % smaller than the Earth along this parallel.
    const tolerance = /degrees|web/.test(name) ? 2 : 0.5;
    const patch = await load(name, {}, 3);
    const nodes = spaced([-1500, 1500], 61);
    const expected = nodes.flatMap((y) => nodes.map((x) => hill(x, y)));
    expect(largestDifference(await patch.at(nodes, nodes), expected)).toBeLessThan(tolerance + 0.5);
    // The default extent is the hill's own square, to within a pixel, less the pixels that touch a collar.
    for (const end of [...patch.extent.x, ...patch.extent.y]) expect(Math.abs(Math.abs(end) - 2935)).toBeLessThan(85);
    expect(Math.min(...(await patch.at(spaced(patch.extent.x, 9), spaced(patch.extent.y, 9))))).toBeGreaterThan(1350);

    const cut = await load(name, { bearing: 120 }, 2);
    const along = spaced(cut.extent.x, 301);
    const line = along.map((s) => hill((s * Math.sqrt(3)) / 2, -s / 2));
    expect(largestDifference(await cut.at(along), line)).toBeLessThan(tolerance);
    expect(Math.abs(cut.extent.x[1] - 3420)).toBeLessThan(70);
  });

  test("a collar of zeros is noticed", async () => {
    const { extent, at, notes } = await load("zeros.tif", {}, 2);
    await at(spaced(extent.x, 50));
    expect(notes).toEqual([expect.stringMatching(/collar of zeros.*cliff of about 1\d\d\d.*a_nodata 0/)]);
  });

  test.each(Object.entries(SYSTEMS))("%s agrees with PROJ, however it is stated", async (code, place) => {
    const { point, unit, texts, mapping } = proj[code];
    const fromTiff = async (kind) => {
      const { buffer } = new Uint8Array(readFileSync(join(folder, `${code.slice(5)}-${kind}.tif`)));
      return crsFromGeoKeys((await (await fromArrayBuffer(buffer)).getImage()).getGeoKeys());
    };
    const stated = [await fromTiff("code"), ...texts.map(crsFromWkt)];
    // These name no datum. CF cannot say which way the axes point, or how an oblique Mercator is turned.
    const bare = [await fromTiff("parameters"), crsFromWkt(code)];
    if (!/2053|3375|2056|28992/.test(code)) bare.push(crsFromGridMapping(attributes(mapping), unit));
    for (const crs of [...stated, ...bare]) {
      expect(crs.unit).toBeCloseTo(unit, 9);
      const tolerance = bare.includes(crs) && crs.unshifted ? 250 : 5;
      expect(separation(crs.projection.toLonLat(...point), place)).toBeLessThan(tolerance);
    }
  });
});
