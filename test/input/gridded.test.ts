// Units, gaps, levels and times, which the gridded source knows for terrain, fields and analyses alike.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { field } from "../../src/case/values.ts";
import { resolveField } from "../../src/environment/fields.ts";
import { readAnalysis } from "../../src/formats/analysis/index.ts";
import { openDataset } from "../../src/formats/dataset/index.ts";
import { interpolate } from "../../src/formats/global-map.ts";
import { conversion } from "../../src/formats/gridded/units.ts";
import { encodeNetcdf } from "../../src/formats/netcdf/file.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { openFile } from "../../src/node/files.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { python, requiresXarray } from "../support/xarray.ts";
import { largestDifference, refusal, SEEDED, terrain } from "./support.ts";

const G = 9.80665;
const KNOT = 1852 / 3600;

/** `variables` are [name, dimensions, attributes, data]; data may be a function of the indices. */
function file(dimensions, variables, attributes = {}) {
  const fill = (names, at, index = {}) =>
    names.length === 0
      ? [at(index)]
      : Array.from({ length: dimensions[names[0]] }, (_, i) =>
          fill(names.slice(1), at, { ...index, [names[0]]: i }),
        ).flat();
  const listed = variables.map(([name, along, attributes, data]) => {
    const names = along.split(" ").filter(Boolean);
    return {
      name,
      type: "double",
      dimensions: names,
      attributes,
      data: Array.isArray(data) ? data : fill(names, data),
    };
  });
  return sourceFromBytes("f.nc", encodeNetcdf({ dimensions, attributes, variables: listed }));
}

describe("units", () => {
  test.each([
    ["m s-1", 1, ["m/s", "m s**-1", "ms-1", "m.s^-1", "M/S", "meters per second", "m s⁻¹", "m/sec", "ms^{-1}"]],
    ["m s-1", KNOT, ["knots", "kt", "kn"]],
    ["m s-1", 1 / 3.6, ["km/h", "km h-1", "kmh-1", "kph"]],
    ["m s-1", 0.01, ["cm/s", "cm s-1"]],
    ["m", 1, ["METERS", "meters MSL", "m above sea level", "m (a.s.l.)", "gpm", "masl"]],
    ["m", 1200 / 3937, ["US survey foot", "us-ft", "ftUS", "Foot_US"]],
    ["m2 s-2", 1, ["m**2 s**-2", "m2/s2", "m²/s²", "J kg-1", "J/kg", "m2s-2"]],
    ["Pa", 100, ["hPa", "millibars", "mb", "100 Pa"]],
    ["Pa", 1, ["N m-2", "kg/(m s2)", "kg/m/s2"]],
    ["s-1", 1, ["1/s", "/s", "s^-1"]],
    ["1", 0.001, ["g/kg", "g kg-1"]],
  ])("in %s, %f stands for each of its spellings", (wanted, scale, spellings) => {
    for (const written of spellings) expect(conversion(written, wanted)?.scale, written).toBeCloseTo(scale, 12);
  });

  test("any text gives a finite conversion or none", () => {
    const text = fc.string({ unit: fc.constantFrom(..."mskg/()-^*.e 0129%K") });
    const isSound = (written) => Number.isFinite(conversion(written)?.scale ?? 1);
    fc.assert(fc.property(text, isSound), { ...SEEDED, numRuns: 2000 });
  });

  async function read(key, dimension, units) {
    const source = file({ x: 2 }, [
      ["x", "x", {}, [0, 1]],
      ["f", "x", units ? { units } : {}, [50, 50]],
    ]);
    const spec = field(dimension).parse({ file: "f.nc" });
    expect(JSON.stringify(spec)).toBe('{"file":"f.nc"}');
    return (await resolveField(spec, { key, open: async () => source, axes: ["x", "z"] }))(0, 0, 0);
  }

  test.each([
    ["initial.u", "speed", "knots", 50 * KNOT],
    ["initial.u", "speed", "", 50],
    ["initial.theta", "temperature", "degC", 323.15],
    ["initial.theta", "temperature", "°F", 283.15],
    ["initial.theta_prime", "temperature", "degC", 50],
    ["initial.h", "length", "m**2 s**-2", 50 / G],
    ["initial.h", "length", "dam", 500],
    ["initial.p", "number", "hPa", 5000],
    ["tracers.dust", undefined, "µg m-3", 50],
  ])("%s (%s) of 50 %s is %f", async (key, dimension, units, value) => {
    expect(await read(key, dimension, units)).toBeCloseTo(value, 10);
  });

  test.each(["%", "1", "Pa s-1", "furlongs/fortnight", "m"])("a wind in %s is refused", (units) =>
    expect(read("initial.u", "speed", units)).rejects.toEqual(
      refusal(/^initial.u: "f" in f.nc is in .*must be a speed/),
    ),
  );
});

test.runIf(requiresXarray())("values outside the valid range are gaps, whether it is packed or not", async () => {
  const script = `import numpy as np
result = []
for form in ("NETCDF3_CLASSIC", "NETCDF4"):
    f = netCDF4.Dataset("f", "w", format=form, memory=0)
    f.createDimension("x", 4)
    def add(name, kind, values, **attributes):
        v = f.createVariable(name, kind, ("x",)); v.set_auto_maskandscale(False); v[:] = values; v.setncatts(attributes)
    add("x", "f4", [0, 1, 2, 3], valid_range=np.float32([0, 1]))
    add("real", "f4", [-5, 0.1, 0.3, 9], valid_min=0.1, valid_max=0.3)
    add("packed", "i2", [-9, -8, 8, 9], valid_range=np.int16([-8, 8]), scale_factor=0.5, add_offset=100.0)
    add("ncep", "i2", [-9, -8, 8, 9], valid_range=np.float32([96, 104]), scale_factor=-0.5, add_offset=100.0)
    add("unsigned", "i1", [0, 1, -6, -5], valid_range=np.int8([1, -6]), _Unsigned="true")
    result.append(bytes(f.close()).hex())`;
  for (const hex of python(script)) {
    const { variables } = await openDataset(sourceFromBytes("f.nc", Buffer.from(hex, "hex")));
    expect(variables).toHaveLength(5);
    for (const variable of variables) {
      const gaps = [...(await variable.read())].map(Number.isNaN);
      expect(gaps, variable.name).toEqual(variable.name === "x" ? Array(4).fill(false) : [true, false, false, true]);
    }
  }
});

describe("an analysis at 500 hPa and 12 UTC", () => {
  const GLOBE = [
    ["lat", "lat", {}, (p) => 45 * p.lat - 90],
    ["lon", "lon", {}, (p) => 90 * p.lon],
  ];
  const HOURS = { units: "hours since 2017-01-01 00:00:00.0 0:00" };
  const START = { ...HOURS, standard_name: "forecast_reference_time" };
  const STEP = ["step", "step", { units: "hours" }, [0, 12]];
  const LEVEL = ["level", "", { units: "hPa" }, [500]];
  const fields = (along, isWanted, other = 1) =>
    [
      ["gh", "gpm", 5500],
      ["u", "kt", 20],
      ["v", "", 3],
    ].map(([name, units, value]) => [
      name,
      `${along} lat lon`,
      units ? { units } : {},
      (p) => (isWanted(p) ? value : other),
    ]);
  const perLevel = (name) =>
    [300, 500].flatMap((level) => fields("", () => level === 500).map(([, ...rest], k) => [name(k, level), ...rest]));
  const analyse = (sizes, variables, choice = { level: 50_000, time: "2017-01-01T12:00Z" }) =>
    readAnalysis(file({ ...sizes, lat: 5, lon: 4 }, [...GLOBE, ...variables]), choice, () => {});

  test.each([
    [
      "expver",
      { time: 2, expver: 2 },
      [LEVEL, ["time", "time", HOURS, [0, 12]], ...fields("time expver", (p) => p.time + p.expver === 2, Number.NaN)],
    ],
    [
      "steps",
      { step: 2 },
      [LEVEL, STEP, ["time", "", START, [0]], ["valid_time", "step", HOURS, [0, 12]], ...fields("step", (p) => p.step)],
    ],
    ["steps alone", { step: 2 }, [LEVEL, STEP, ["time", "", HOURS, [0]], ...fields("step", (p) => p.step)]],
    [
      "one step",
      { time: 2 },
      [
        LEVEL,
        ["time", "time", HOURS, [6, 12]],
        ["valid_time", "time", HOURS, [12, 18]],
        ...fields("time", (p) => !p.time),
      ],
    ],
    [
      "a scalar step",
      { time: 2 },
      [
        LEVEL,
        ["time", "time", START, [6, 12]],
        ["step", "", { units: "minutes" }, [360]],
        ...fields("time", (p) => !p.time),
      ],
    ],
    [
      "two runs",
      { time: 2, step: 2 },
      [LEVEL, STEP, ["time", "time", START, [0, 12]], ...fields("time step", (p) => p.time && !p.step)],
    ],
    ["wgrib2's names", {}, perLevel((k, level) => `${["HGT", "UGRD", "VGRD"][k]}_${level}mb`)],
    ["numbered names", {}, perLevel((k, level) => `${"zuv"[k]}${level}`)],
  ])("is found among %s", async (_, sizes, variables) => {
    const { h, level, winds } = await analyse(sizes, variables);
    expect([h.values[7], level, winds.u.values[7], winds.v.values[7]]).toEqual([5500, 50_000, 20 * KNOT, 3]);
  });

  test("is refused if it is only the start of a forecast, or if its level has no variable", async () => {
    const later = [
      LEVEL,
      ["time", "time", START, [12]],
      ["valid_time", "time", HOURS, [36]],
      ...fields("time", () => true),
    ];
    await expect(analyse({ time: 1 }, later)).rejects.toEqual(refusal(/which has 2017-01-02T12:00Z$/));
    const levels = perLevel((k, level) => `${["HGT", "UGRD", "VGRD"][k]}_${level}mb`);
    await expect(analyse({}, levels, { level: 70_000 })).rejects.toEqual(refusal(/which has 300 hPa, 500 hPa$/));
  });
});

describe("terrain in NetCDF", () => {
  const at = async (source, keys = {}) => (await (await terrain({ file: "f.nc", ...keys }, source)).at([0], [0]))[0];
  const centre = { lon: 10.03, lat: 45.02 };
  // A grid that is turned against the meridians.
  const [lon, lat] = [(p) => 10 + 0.01 * p.x - 0.002 * p.y, (p) => 45 + 0.01 * p.y + 0.002 * p.x];
  const ground = (p) => 1000 + 5000 * (lon(p) - centre.lon) + 3000 * (lat(p) - centre.lat);

  test("is placed by two-dimensional longitudes and latitudes, as in geo_em, with or without x and y", async () => {
    const geogrid = [
      ["XLONG_M", "Time y x", { units: "degrees longitude" }, lon],
      ["XLAT_M", "Time y x", { units: "degrees latitude" }, lat],
      ["LANDMASK", "Time y x", { units: "none" }, () => 1],
      ["HGT_M", "Time y x", { units: "meters MSL" }, ground],
    ];
    const axes = ["x", "y"].map((name) => [name, name, { units: "km" }, (p) => 7 + p[name]]);
    for (const variables of [geogrid, [...axes, ...geogrid]]) {
      const source = file({ Time: 1, y: 6, x: 7 }, variables, { MAP_PROJ: 6, DX: 800, DY: 1100 });
      expect(await at(source, { centre })).toBeCloseTo(1000, 1);
    }
  });

  test("may be a geopotential, but not one aloft", async () => {
    const plane = ["lat", "lon"].map((name) => [name, name, {}, [10, 11]]);
    const z = (along) => ["z", along, { standard_name: "geopotential" }, () => 1000 * G];
    expect(await at(file({ lat: 2, lon: 2 }, [...plane, z("lat lon")]))).toBeCloseTo(1000, 9);
    const aloft = file({ p: 1, lat: 2, lon: 2 }, [...plane, ["p", "p", { units: "hPa" }, [500]], z("p lat lon")]);
    await expect(at(aloft)).rejects.toEqual(refusal(/on a pressure level, so is not the height of the ground/));
  });
});

describe.runIf(requiresShared())("files as they are downloaded", () => {
  const input = (name) => sharedPath("inputs", name);

  test.each([
    ["feet-compound.tif", [2074, 2180, 2088]],
    // Along true east, by pyproj and GDAL. Along UTM's own x, which grid.xyz keeps, they are 2078, 2181 and 2077.
    ["feet-vertical.tif", [2070.2, 2181.2, 2091], 1],
    ["big-endian.tif", [2070.2, 2181.2, 2091], 1],
    ["N37W114.hgt.zip", [2081, 2113, 2118]],
    ["grid.xyz", [2078, 2181, 2077]],
    ["mosaic.vrt", [2087, 2110, 2124]],
    ["tile-west.tif tile-east.tif", [2087, 2110, 2124]],
    ["geo_em.d01.nc", [2087, 2110, 2124], 30],
  ])("%s has its heights", async (names, heights, allowed = 10) => {
    const { at } = await terrain({ file: names.split(" ").map(input) }, undefined, 2);
    const line = await at(Array.from({ length: 81 }, (_, i) => 25 * i - 1000));
    expect(largestDifference(heights, [line[0], line[40], line[80]])).toBeLessThan(allowed);
  });

  test("masked.tif has a hole, and transect-xy.csv its distances", async () => {
    const masked = await terrain(input("masked.tif"), undefined, 2);
    await expect(masked.at([-520, -495, -470])).rejects.toEqual(refusal(/has a hole/));
    const { extent, at } = await terrain(input("transect-xy.csv"), undefined, 2);
    expect(extent.x[1]).toBeCloseTo(425_901, -1);
    const heights = await Promise.all([1e5, 2e5, 3e5].map(async (x) => (await at([x]))[0]));
    expect(largestDifference(heights, [2940, 3339, 1522])).toBeLessThan(10);
  });

  test.each(["era5-expver.nc", "gfs-wgrib2.nc", "gfs-steps.nc", "era5-grib.grib"])("%s has its flow", async (name) => {
    const choice = { level: 50_000, time: "2017-01-01T12:00Z" };
    const { h, winds } = await readAnalysis(await openFile(input(name)), choice, () => {});
    const sample = (map) =>
      [
        [60, 48],
        [240, -30],
        [0, 0],
      ].map((place) => interpolate(map)(...place));
    expect(largestDifference(sample(h), [5513, 5841, 5957])).toBeLessThan(3);
    if (name.endsWith(".nc")) expect(largestDifference(sample(winds.u), [4.4, 21.6, 1.8])).toBeLessThan(0.5);
  });

  test.each([
    ["nam211_20180917_00z.grib2", { centre: { lon: -106, lat: 39.5 } }, 2500, 3400],
    ["gfs_2p5_20110110_f120.grib2", { centre: { lon: 87.5, lat: 32.5 } }, 4500, 5500],
    ["wrfout_tibet_20050921.nc", {}, 4484, 5499],
    ["era5_davos_202001_surface.nc", {}, 1066, 2278],
    ["met_em_colorado_20050828.nc", { centre: { lon: -107.29, lat: 39.705 } }, 1800, 3400],
  ])("%s has terrain", async (name, keys, lowest, highest) => {
    const [height] = await (await terrain({ file: sharedPath("data", "forecasts", name), ...keys })).at([0], [0]);
    expect(height).toBeGreaterThan(lowest);
    expect(height).toBeLessThan(highest);
  });
});
