import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { interpolate, tabulate } from "../../src/formats/global-map.ts";
import { refusal } from "../input/support.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { python, requiresXarray } from "../support/xarray.ts";
import { D, environment, range } from "./support.ts";

const builtIn = (name) => parse(readFileSync(new URL(`../../cases/${name}.yaml`, import.meta.url), "utf8"));
const smooth = (lon, lat) => 5500 + 100 * Math.cos(lat * D) * Math.sin((lon - 20) * D) + 50 * Math.sin(lat * D);

/** The area-weighted RMS of a function between two latitudes. */
function rms(value, south, north) {
  const points = range((north - south) / 2).flatMap((j) => range(90, (i) => [4 * i, south + 2 * j + 1]));
  const sum = (term) => points.reduce((total, [lon, lat]) => total + Math.cos(lat * D) * term(lon, lat), 0);
  return Math.sqrt(sum((lon, lat) => value(lon, lat) ** 2) / sum(() => 1));
}

const windError = (a, b) => (lon, lat) => Math.hypot(a.u(lon, lat) - b.u(lon, lat), a.v(lon, lat) - b.v(lon, lat));

/** A file of one variable, `z`, on the given coordinates, slowest first. */
function fileOf(coordinates, value, attributes = { units: "m" }, units = {}) {
  const names = Object.keys(coordinates);
  const points = names.reduce(
    (all, name) => all.flatMap((p) => coordinates[name].map((c) => ({ ...p, [name]: c }))),
    [{}],
  );
  return {
    dimensions: Object.fromEntries(names.map((name) => [name, coordinates[name].length])),
    variables: [
      ...names.map((name) => ({
        name,
        type: "double",
        dimensions: [name],
        data: coordinates[name],
        attributes: units[name] && { units: units[name] },
      })),
      { name: "z", type: "double", dimensions: names, attributes, data: points.map(value) },
    ],
  };
}

const GLOBE = { lat: range(19, (j) => 10 * j - 90), lon: range(36, (i) => 10 * i) };
const analysed = (analysis, dataset) => environment({ initial: { analysis: { file: "a.nc", ...analysis } } }, dataset);

test.each([0, 0.5])("interpolation is of fourth order up to the poles, with rows %d of a step from them", (offset) => {
  const eastward = (lon, lat) => Math.sin(lat * D) * Math.cos(lon * D);
  for (const [field, parity] of [
    [smooth, 1],
    [eastward, -1],
  ]) {
    const [coarse, fine] = [18, 36].map((rows) => {
      const lats = Float64Array.from(range(offset ? rows : rows + 1, (j) => -90 + (180 * (j + offset)) / rows));
      const at = interpolate(tabulate({ firstLon: -7, columns: 2 * rows + 1, lats }, field), parity);
      const errors = range(4000, (n) => [n * 1.37 - 900, -90 + (n % 181)]).map((p) => Math.abs(at(...p) - field(...p)));
      return Math.max(...errors);
    });
    expect(coarse / fine).toBeGreaterThan(13);
  }
});

describe("balance", () => {
  test("the Galewsky jet has the published heights on either side, and its bump", async () => {
    const { h } = await environment(builtIn("galewsky"));
    expect(h(180, -20)).toBeCloseTo(10158.186, 2);
    expect(h(180, 80)).toBeCloseTo(9071.208, 2);
    expect(h(0, 45) - h(180, 45)).toBeCloseTo(120 * Math.SQRT1_2, 6);
    expect(h(-5, 45)).toBeCloseTo(h(5, 45), 6);
  });

  test.each(["williamson-2", "williamson-6"])("the height of %s follows from its winds", async (name) => {
    const { initial, ...keys } = builtIn(name);
    const exact = await environment({ ...keys, initial });
    const { h } = await environment({
      ...keys,
      initial: { u: initial.u, v: initial.v, balance: { mean_height: 5000 } },
    });
    const offset = h(0, 0) - exact.h(0, 0);
    expect(rms((...at) => h(...at) - exact.h(...at) - offset, -90, 90)).toBeLessThan(0.2);
    expect(rms((...at) => Math.sqrt(h(...at)), -90, 90) ** 2).toBeCloseTo(5000, 0);
  });

  test("the wind of a zonal flow follows from its heights, where the geostrophic one is 4 % too strong", async () => {
    const { define, initial } = builtIn("williamson-2");
    const exact = await environment({ define: { ...define, alpha: 0 }, initial });
    const grid = { lat: range(61, (j) => 3 * j - 90), lon: range(120, (i) => 3 * i) };
    const derived = await analysed(
      {},
      fileOf(grid, ({ lon, lat }) => exact.h(lon, lat)),
    );
    expect(rms(windError(derived, exact), 20, 90)).toBeLessThan(0.01 * rms(exact.u, 20, 90));
  });
});

describe("an analysis", () => {
  test("reads the same whatever the order, direction and origin of its axes", async () => {
    const layout = fc.record({
      flip: fc.boolean(),
      west: fc.boolean(),
      swap: fc.boolean(),
      again: fc.boolean(),
      jump: fc.boolean(),
      origin: fc.constantFrom(0, -180, 25),
    });
    const property = fc.asyncProperty(layout, async ({ flip, west, swap, again, jump, origin }) => {
      const lon = range(again ? 37 : 36, (i) => origin + (west ? -10 : 10) * i).map((x) =>
        jump ? (x + 720) % 360 : x,
      );
      const lat = flip ? GLOBE.lat.toReversed() : GLOBE.lat;
      const dataset = fileOf(swap ? { lon, lat } : { lat, lon }, (p) => 9.80665 * smooth(p.lon, p.lat), {
        units: "m**2 s**-2",
      });
      const { h } = await environment(
        { initial: { analysis: { file: "a.nc", variables: { h: "z" } } } },
        withWinds(dataset),
      );
      for (const at of [
        [3, 88],
        [-100, -41],
        [359, 0],
      ])
        expect(h(...at)).toBeCloseTo(smooth(...at), 1);
    });
    const withWinds = ({ dimensions, variables }) => {
      const winds = ["u", "v"].map((name) => ({ ...variables.at(-1), name, attributes: { units: "m/s" } }));
      return { dimensions, variables: [...variables, ...winds] };
    };
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  test.each([
    ["hours since 1-1-1 00:00:0.0", [17067072, 17067078], "1948-01-01T06:00Z"],
    ["seconds since 1970-01-01", [0, 1483272000], "2017-01-01 13:00+01:00"],
    ["days since 2000-2-28 12:00:00 UTC", [0, 1.5], "2000-03-01"],
    ["months since 1958-1-1", [0, 13], "1959-02"],
  ])("finds a date among %s, and a level in Pa", async (unit, time, wanted) => {
    const value = (p) => (p.time === time[1] && p.plev === 30_000 ? 9000 : 5000);
    const dataset = fileOf({ time, plev: [50_000, 30_000], ...GLOBE }, value, undefined, { time: unit, plev: "Pa" });
    expect((await analysed({ time: wanted, level: "300 hPa" }, dataset)).h(0, 0)).toBe(9000);
  });

  test.each([
    [fileOf({ ...GLOBE, lon: range(20) }, () => 1), /must cover the globe.*longitudes 0 to 19/],
    [fileOf({ ...GLOBE, lat: range(10, (j) => 10 * j) }, () => 1), /must cover the globe.*latitudes 0 to 90/],
    [fileOf(GLOBE, ({ lat }) => (lat === 0 ? Number.NaN : 1)), /lacks 36 of its 684 values/],
    [fileOf(GLOBE, () => 1, { units: "K" }), /is in "K", but must be a height/],
    [fileOf(GLOBE, () => 1, {}), /has no units/],
    [fileOf({ time: [0, 1], member: [0, 1], ...GLOBE }, () => 1), /varies along "member"/],
  ])("that cannot be trusted is refused (%#)", (dataset, message) =>
    expect(analysed({}, dataset)).rejects.toEqual(refusal(message)),
  );
});

test("terrain is averaged over the model's cells, with the sea at zero", async () => {
  const grid = { lat: range(180, (j) => j - 89.5), lon: range(360, (i) => i + 20.5) };
  const stripes = ({ lon, lat }) => (lat < 0 ? -4000 : lon % 2 < 1 ? 2000 : -500);
  const { terrain, notes } = await environment(
    { initial: { h: 1 }, terrain: { file: "t.nc" } },
    fileOf(grid, stripes),
    6 * D * 6.37122e6,
  );
  expect(range(50, (i) => Math.abs(terrain(7.3 * i, 10 + i) - 1000) < 1000 / 6)).not.toContain(false);
  expect([terrain(20, -30), terrain(100, 0)]).toEqual([0, expect.closeTo(500, -1)]);
  expect(notes).toEqual([expect.stringMatching(/below sea level/)]);
});

test.each([
  [{}, /^initial: give h, balance or analysis/],
  [{ h: 1, analysis: { file: "a" } }, /^initial.h: unknown key/],
])("initial: %j is refused", (initial, message) => expect(environment({ initial })).rejects.toEqual(refusal(message)));

describe.runIf(requiresShared())("real files", () => {
  const real = (name, keys = {}) => analysed({ file: `analyses/${name}.nc`, ...keys });

  test.runIf(requiresXarray()).each([
    ["era5_z500_20170101_02", { level: "500 hPa", time: "2017-01-01T12:00Z" }, "z[1] / 9.80665"],
    ["eraint_uvz_500", { time: 7 }, "z[1, 0] / 9.80665"],
    ["era5_tl31_19590102T00", { level: "300 hPa", time: "1959-01-02" }, "geopotential.sel(level=300) / 9.80665"],
    ["ncl_hgt500", { time: "1959-02-01" }, "HGT[2].rename(lon='longitude', lat='latitude')"],
  ])("%s reads as in xarray", async (name, keys, selection) => {
    const script = `
warnings.simplefilter("ignore")
h = xarray.open_dataset(sys.argv[1], decode_times=False).${selection}
points = [h.isel(longitude=i, latitude=j) for i, j in [(0, 0), (17, 9), (-1, 25), (40, -1)]]
result = [[float(p.longitude), float(p.latitude), float(p)] for p in points]`;
    const { h } = await real(name, keys);
    for (const [lon, lat, height] of python(script, sharedPath("data", "analyses", `${name}.nc`))) {
      expect(h(lon, lat)).toBeCloseTo(height, 2);
    }
  });

  test.each([
    [
      "era5_z500_20170101_02",
      { time: "2017-01-03" },
      /^initial.analysis: time .* has 2017-01-01T00:00Z, .*, 2017-01-02T12:00Z$/,
    ],
    ["era5_z500_20170101_02", { level: "850 hPa" }, /level 850 hPa is not in .* about 500 hPa/],
    ["era5_z500_20170101_02", { winds: "file" }, /has no eastward wind/],
    ["era5_tl31_19590102T00", { level: "700 hPa" }, /has 200 hPa, 225 hPa, .*, 500 hPa$/],
    ["era5_tl31_19590102T00", { time: "1959-01-01" }, /has 1959-01-02T00:00Z$/],
    ["eraint_uvz_500", { time: 3 }, /has month = 1, 7$/],
    ["ncl_hgt500", { level: "300 hPa" }, /has 500 hPa$/],
  ])("%s refuses %j", (name, keys, message) => expect(real(name, keys)).rejects.toEqual(refusal(message)));

  test("balanced winds are near the analysed ones, in the tropics too", async () => {
    const [observed, derived] = [
      await real("era5_tl31_19590102T00"),
      await real("era5_tl31_19590102T00", { winds: "balanced" }),
    ];
    // Linear balance scores 4.3 m/s in the north, and a calm 7 m/s in the tropics.
    expect(rms(windError(observed, derived), 20, 90)).toBeLessThan(3.4);
    expect(rms(windError(observed, derived), -20, 20)).toBeLessThan(4);
  });

  test("ETOPO60 has Tibet, the Sahara and the Pacific in their places", async () => {
    const { terrain } = await environment({ initial: { h: 1 }, terrain: { file: "terrain/etopo60.cdf" } });
    expect(terrain(88, 33)).toBeGreaterThan(4800);
    expect(terrain(-150, 0)).toBe(0);
    expect(Math.min(terrain(20.4, 22), terrain(20.6, 22))).toBeGreaterThan(400);
  });
});
