// The files are written by the NetCDF library itself.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openDataset } from "../../src/formats/dataset/index.ts";
import { readGriddedField } from "../../src/formats/gridded/cartesian.ts";
import { encodeNetcdf } from "../../src/formats/netcdf/file.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { python, requiresXarray } from "../support/xarray.ts";
import { largestDifference, refusal, SEEDED, terrain } from "./support.ts";

const DEGREE = (6_371_000 * Math.PI) / 180;
const FORMATS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"];
const open = (path) => openDataset(sourceFromBytes("f.nc", readFileSync(path)));

const WRITE = `
import numpy as np
def variable(f, name, kind, dimensions, values, fill=None, **attributes):
    v = f.createVariable(name, kind, dimensions, fill_value=fill, zlib=True)
    v.setncatts(attributes)
    v[:] = values
for form in sys.argv[2:]:
    for lone in (False, True):
        with netCDF4.Dataset(f"{sys.argv[1]}/{form}{int(lone)}", "w", format=form) as f:
            for name, size in dict(time=None, a=3, b=5).items(): f.createDimension(name, size)
            values = np.ma.masked_equal(np.arange(60.0).reshape(4, 3, 5), 17)
            variable(f, "packed", "i2", ("time", "a", "b"), values, -5, scale_factor=-0.5, add_offset=100.0)
            if not lone: variable(f, "plain", "f4", ("time", "a", "b"), values)
    with netCDF4.Dataset(f"{sys.argv[1]}/{form}", "w", format=form) as f:
        lon, lat = np.arange(0.0, 360, 10), np.arange(80.0, -81, -10)
        for name, values, units in (("i", lon, "degrees_east"), ("j", lat, "degrees_north")):
            f.createDimension(name, len(values))
            variable(f, name, "f4", (name,), values, units=units)
        variable(f, "relief", "f8", ("i", "j"), (1000 + lon[:, None] + 10 * lat) / 1000, units="km")
result = 0`;

describe.runIf(requiresXarray())("NetCDF", () => {
  let folder: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "foehn-"));
    python(WRITE, folder, ...FORMATS);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(FORMATS)("any block of %s is unpacked, in any order of axes", async (format) => {
    const [both, lone] = [await open(join(folder, `${format}0`)), await open(join(folder, `${format}1`))];
    const sizes = { time: 4, a: 3, b: 5 };
    const strides = { time: 15, a: 5, b: 1 };
    const block = async (order, picks) => {
      const ranges = order.map((dimension, k) => {
        const start = picks[k] % sizes[dimension];
        return { dimension, start, count: 1 + (picks[k + 3] % (sizes[dimension] - start)) };
      });
      let expected = [59];
      for (const { dimension: d, start, count } of ranges) {
        expected = expected.flatMap((n) =>
          Array.from({ length: count }, (_, i) => n + (start + i - sizes[d] + 1) * strides[d]),
        );
      }
      for (const variable of [both.variable("packed"), both.variable("plain"), lone.variable("packed")]) {
        expect([...(await variable.read(ranges))]).toEqual(expected.map((n) => (n === 17 ? Number.NaN : n)));
      }
    };
    const picks = fc.array(fc.nat(), { minLength: 6, maxLength: 6 });
    await fc.assert(fc.asyncProperty(fc.shuffledSubarray(["time", "a", "b"]), picks, block), {
      ...SEEDED,
      numRuns: 40,
    });
  });

  test.each(FORMATS)("global terrain in %s wraps around, whatever the order of its axes", async (format) => {
    const { at } = await terrain({ file: join(folder, format), centre: { lon: -5, lat: 0 } });
    const heights = await at(
      [-15, -5, 5, 15].map((lon) => lon * DEGREE),
      [10 * DEGREE, 20 * DEGREE],
    );
    expect(largestDifference(heights, [1440, 1450, 1100, 1110, 1540, 1550, 1200, 1210])).toBeLessThan(1e-6);
  });

  test.each(FORMATS)("%s cut short is refused", async (format) => {
    const bytes = readFileSync(join(folder, format));
    for (const length of [20, bytes.length - 900]) {
      const read = async () =>
        (await openDataset(sourceFromBytes("f.nc", bytes.subarray(0, length)))).variable("relief").read();
      await expect(read()).rejects.toEqual(refusal(/^f.nc (is cut short|.*damaged)/));
    }
  });

  describe.runIf(requiresShared())("real files", () => {
    test.each([
      ["analyses/era5_z500_20170101_02.nc", "z"],
      ["analyses/eraint_uvz_500.nc", "u"],
      ["analyses/ncl_hgt500.nc", "HGT"],
    ])("%s reads as in xarray", async (name, key) => {
      const script = `warnings.simplefilter('ignore')
v = xarray.open_dataset(sys.argv[1], decode_times=False)[sys.argv[2]]
result = [v.dims, v.values.ravel()[::997].tolist()]`;
      const [dimensions, expected] = python(script, sharedPath("data", name), key);
      const variable = (await open(sharedPath("data", name))).variable(key);
      expect(variable.dimensions).toEqual(dimensions);
      const values = (await variable.read()).filter((_, n) => n % 997 === 0);
      // xarray may unpack to single precision.
      expect(largestDifference(expected, values) / Math.max(...values)).toBeLessThan(1e-6);
    });

    test("etopo5_front_range.cdf, with longitudes from 0 to 360, is interpolated as by xarray", async () => {
      const file = sharedPath("data", "terrain", "etopo5_front_range.cdf");
      const script = `v = xarray.open_dataset(sys.argv[1]).ROSE.astype(float)
result = v.interp(ETOPO05_Y=40.03, ETOPO05_X=[254.25, 254.3, 254.35]).values.tolist()`;
      const { at } = await terrain({ file, centre: { lon: -105.7, lat: 40.03 } }, undefined, 2);
      const x = [-0.05, 0, 0.05].map((lon) => lon * DEGREE * Math.cos((40.03 * Math.PI) / 180));
      expect(largestDifference(await at(x), python(script, file))).toBeLessThan(1e-6);
    });

    test("etopo60.cdf is whole across its seam at 20 E", async () => {
      const file = sharedPath("data", "terrain", "etopo60.cdf");
      const script = `v = xarray.open_dataset(sys.argv[1]).ROSE
result = v.sel(ETOPO60Y=0.5, ETOPO60X=[378.5, 379.5, 20.5, 21.5]).values.tolist()`;
      const { at } = await terrain({ file, centre: { lon: 20, lat: 0.5 } }, undefined, 2);
      const x = [-1.5, -0.5, 0.5, 1.5].map((lon) => lon * DEGREE * Math.cos(Math.PI / 360));
      expect(largestDifference(await at(x), python(script, file))).toBeLessThan(1e-6);
    });
  });
});

describe("a gridded field", () => {
  const [x, z] = [
    [0, 1, 2, 3],
    [50, 150, 300, 500, 700, 900],
  ];
  const slope = (x, z) => x / 100 + z;
  const last = z.flatMap((height) => x.map((km) => (km === 3 && height < 200 ? Number.NaN : slope(1000 * km, height))));
  const bytes = encodeNetcdf({
    dimensions: { time: 0, z: z.length, x: x.length },
    variables: [
      { name: "x", type: "double", dimensions: ["x"], attributes: { units: "km" }, data: x },
      { name: "z", type: "double", dimensions: ["z"], data: z },
      {
        name: "u",
        type: "double",
        dimensions: ["time", "z", "x"],
        attributes: { _FillValue: 1e30 },
        data: [...last.map(() => 0), ...last],
      },
      { name: "empty", type: "double", dimensions: ["z"], data: z.map(() => Number.NaN) },
    ],
  });
  const field = (options = {}) =>
    readGriddedField(sourceFromBytes("f.nc", bytes), { defaultVariable: "u", axes: ["x", "y", "z"], ...options });

  test("is linear inside, and the nearest value at the rim and next to the ground", async () => {
    const u = await field();
    expect(u(1250, 77, 420)).toBeCloseTo(slope(1250, 420), 10);
    expect([u(-900, 0, 0), u(2500, 0, 50), u(3000, 0, 250)]).toEqual([50, slope(2000, 50), slope(3000, 300)]);
    expect(u(3000, 0, 50)).toBeGreaterThanOrEqual(slope(2000, 50));
    expect(u(3000, 0, 50)).toBeLessThan(slope(2000, 150));
  });

  test("gives the same bits from a region alone, and reads no more of the file than that", async () => {
    const size = 201;
    const [x, y] = [(n) => n * n, (n) => -10 * n].map((place) => Array.from({ length: size }, (_, n) => place(n)));
    // Holes four cells wide, whose middles draw on the furthest values.
    const data = y.flatMap((_, j) => x.map((_, i) => (i % 5 && j % 5 ? Number.NaN : Math.sin(i + 3 * j))));
    const whole = sourceFromBytes(
      "f.nc",
      encodeNetcdf({
        dimensions: { y: size, x: size },
        variables: [
          { name: "x", type: "double", dimensions: ["x"], data: x },
          { name: "y", type: "double", dimensions: ["y"], data: y },
          { name: "u", type: "double", dimensions: ["y", "x"], data },
        ],
      }),
    );
    const options = { defaultVariable: "u", axes: ["x", "y", "z"] };
    const expected = await readGriddedField(whole, options);
    const share = fc.double({ min: 0, max: 0.9, noNaN: true });
    const property = fc.asyncProperty(share, share, async (...shares) => {
      const region = [x, y].map((nodes, k) => [shares[k], shares[k] + 0.1].map((part) => part * nodes.at(-1)));
      let bytes = 0;
      const read = (offset, length) => {
        bytes += length;
        return whole.read(offset, length);
      };
      const u = await readGriddedField({ ...whole, read }, { ...options, region });
      for (const east of region[0])
        for (const north of region[1]) expect(u(east, north, 0)).toBe(expected(east, north, 0));
      expect(bytes).toBeLessThan(whole.size / 2);
    });
    await fc.assert(property, SEEDED);
  });

  test("says what it lacks", async () => {
    const [u, empty] = [await field(), await field({ variable: "empty" })];
    expect(() => u(4100, 0, 100)).toThrow(refusal(/covers x = 0 to 3000 m, but is needed at 4100 m/));
    expect(() => empty(0, 0, 100)).toThrow(refusal(/no values near/));
    await expect(field({ variable: "emty" })).rejects.toEqual(refusal(/did you mean "empty"/));
    await expect(field({ axes: ["z"] })).rejects.toEqual(refusal(/varies along "x"/));
  });
});
