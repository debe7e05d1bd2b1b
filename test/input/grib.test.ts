// ecCodes writes the small files, and says what they and the real ones hold.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { openDataset } from "../../src/formats/dataset/index.ts";
import { readFields } from "../../src/formats/grib/messages.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { requiresProgram, requiresShared, sharedPath } from "../support/requires.ts";

const folder = mkdtempSync(join(tmpdir(), "foehn-grib-"));
afterAll(() => rmSync(folder, { recursive: true }));
const tool = (name, ...args) => execFileSync(name, args, { encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" });
const sourceOf = (path) => sourceFromBytes("test.grib", new Uint8Array(readFileSync(path)));

/** Rows of latitude, longitude and value, for all of a file's fields in turn. */
const pointsOf = (path) =>
  tool("grib_get_data", "-m", "NaN", "-F", "%.17g", "-L", "%.7f %.7f", path)
    .split("\n")
    .filter((line) => /\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));

function expectValues(found, expected) {
  expect(found.length).toBe(expected.length);
  let [size, worst] = [0, 0];
  for (let n = 0; n < found.length; n++) {
    if (Number.isNaN(expected[n]) && Number.isNaN(found[n])) continue;
    [size, worst] = [Math.max(size, Math.abs(expected[n])), Math.max(worst, Math.abs(found[n] - expected[n]))];
  }
  expect(worst).toBeLessThanOrEqual(1e-13 * size);
}

let made = 0;
/** A file of one message for each list of settings, made from one of ecCodes' samples. */
function make(sample, ...messages) {
  const [rules, path] = ["rules", "grib"].map((ending) => join(folder, `${made++}.${ending}`));
  const set = ([key, value]) => `set ${key} = ${Array.isArray(value) ? `{${value}}` : JSON.stringify(value)};`;
  writeFileSync(rules, messages.map((settings) => `${Object.entries(settings).map(set).join("\n")} write;`).join("\n"));
  tool("grib_filter", "-o", path, rules, join(tool("codes_info", "-s").trim(), `${sample}.tmpl`));
  return path;
}

const degrees = (first, last) => ({
  latitudeOfFirstGridPointInDegrees: first[1],
  longitudeOfFirstGridPointInDegrees: first[0],
  ...(last && { latitudeOfLastGridPointInDegrees: last[1], longitudeOfLastGridPointInDegrees: last[0] }),
});
const lonLat = (Ni, Nj) => ({
  Ni,
  Nj,
  ...degrees([10, 50], [9 + Ni, 51 - Nj]),
  iDirectionIncrementInDegrees: 1,
  jDirectionIncrementInDegrees: 1,
});

/** Constant, gentle, noisy and saturated stretches, so that every option of a coder is used. */
const mixed = (count, gaps = false) =>
  fc.sample(fc.integer({ min: 0, max: 1000 }), { seed: 17, numRuns: count }).map((random, n) => {
    if (gaps && n % 7 === 3) return 9999;
    const part = Math.floor((5 * n) / count);
    return [250, 250 + (random % 9 === 0) / 100, 250 + Math.sin(n / 30), 200 + random / 10, n % 5 ? 300 : 200][part];
  });

describe.runIf(requiresProgram("grib_filter", "-V"))("GRIB", () => {
  const PACKINGS = ["simple", "complex", "complex_spatial_differencing", "ccsds", "jpeg", "ieee"];
  const packed = (packing, bitsPerValue, gaps, count = 60) => ({
    ...lonLat(count, 50),
    values: mixed(50 * count),
    packingType: `grid_${packing}`,
    bitsPerValue,
    missingValue: 9999,
    bitmapPresent: Number(gaps),
    "values ": mixed(50 * count, gaps),
  });

  test.each([...PACKINGS.map((packing) => [2, packing]), [1, "simple"]])(
    "edition %d with %s packing",
    async (edition, packing) => {
      const widths = packing === "jpeg" ? [7, 16] : [7, 13, 24];
      const path = make(`regular_ll_sfc_grib${edition}`, ...widths.map((bits, n) => packed(packing, bits, n === 1)));
      const fields = await readFields(sourceOf(path));
      const values = (await Promise.all(fields.map((field) => field.decode()))).flatMap((own) => [...own]);
      expect(values.some(Number.isNaN)).toBe(true);
      expectValues(
        values,
        pointsOf(path).map((row) => row[2]),
      );
    },
  );

  const small = { values: mixed(20) };
  const conic = { Nx: 5, Ny: 4, DxInMetres: 90_000, DyInMetres: 70_000, jScansPositively: 1 };
  const lambert = (sign) => ({
    gridType: "lambert",
    ...conic,
    ...degrees([250, 35 * sign]),
    LoVInDegrees: 262,
    Latin1InDegrees: 30 * sign,
    Latin2InDegrees: 50 * sign,
  });
  const polar = { gridType: "polar_stereographic", ...conic, ...degrees([330, 55]), orientationOfTheGridInDegrees: 10 };
  const rotated = {
    gridType: "rotated_ll",
    ...lonLat(5, 4),
    ...degrees([358, 2], [2, -1]),
    latitudeOfSouthernPoleInDegrees: -40,
    longitudeOfSouthernPoleInDegrees: 10,
  };
  const GRIDS = [
    ["regular_ll_sfc_grib1", { ...lonLat(5, 4), ...degrees([-2, 47], [2, 50]), jScansPositively: 1, ...small }],
    ["regular_ll_sfc_grib2", { ...lonLat(5, 4), ...degrees([358, 50], [2, 47]), ...small }],
    ["regular_ll_sfc_grib2", { ...lonLat(5, 4), ...degrees([14, 50], [10, 47]), iScansNegatively: 1, ...small }],
    ["regular_ll_sfc_grib2", { ...lonLat(5, 4), jPointsAreConsecutive: 1, ...small }],
    ["regular_gg_sfc_grib1", { values: mixed(128 * 64) }],
    ["regular_gg_sfc_grib2", { values: mixed(128 * 64) }],
    ["regular_ll_sfc_grib1", { ...rotated, ...small }],
    ["regular_ll_sfc_grib2", { ...rotated, ...small }],
    ["regular_ll_sfc_grib1", { ...lambert(1), ...small }],
    ["regular_ll_sfc_grib2", { ...lambert(1), LaDInDegrees: 30, shapeOfTheEarth: 5, ...small }],
    ["regular_ll_sfc_grib2", { ...lambert(-1), LaDInDegrees: -30, projectionCentreFlag: 128, ...small }],
    ["regular_ll_sfc_grib1", { ...polar, ...small }],
    ["regular_ll_sfc_grib2", { ...polar, LaDInDegrees: 60, ...small }],
    [
      "regular_ll_sfc_grib2",
      {
        gridType: "mercator",
        Ni: 5,
        Nj: 4,
        DiInMetres: 9e4,
        DjInMetres: 9e4,
        jScansPositively: 1,
        ...degrees([200, 15], [204, 17]),
        LaDInDegrees: 20,
        ...small,
      },
    ],
  ];
  const TO_LON_LAT = `
import json, sys, pyproj
def place(mapping, x, y):
    if not mapping: return x, y
    crs = pyproj.CRS.from_cf(mapping)
    return pyproj.Transformer.from_crs(crs, crs.source_crs or crs.geodetic_crs, always_xy=True).transform(x, y)
print(json.dumps([place(*grid) for grid in json.load(sys.stdin)]))`;

  test.runIf(requiresProgram("/usr/bin/python3", "-c", "import pyproj"))(
    "each grid's CF coordinates put its values where ecCodes does",
    async () => {
      const MAPPING = `earth_radius semi_major_axis semi_minor_axis standard_parallel longitude_of_central_meridian
      latitude_of_projection_origin longitude_of_projection_origin straight_vertical_longitude_from_pole
      grid_north_pole_latitude grid_north_pole_longitude`.split(/\s+/);
      const grids = [];
      for (const [sample, settings] of GRIDS) {
        const path = make(sample, settings);
        const dataset = await openDataset(sourceOf(path));
        const variable = dataset.variables.at(-1);
        const [y, x] = await Promise.all(variable.dimensions.slice(-2).map((name) => dataset.coordinate(name).read()));
        const crs = variable.text("grid_mapping") && dataset.variable(variable.text("grid_mapping"));
        const numbers = MAPPING.map((key) => [key, crs ? crs.numbers(key) : []]).filter(
          ([, values]) => values.length > 0,
        );
        const mapping = crs && {
          grid_mapping_name: crs.text("grid_mapping_name"),
          ...Object.fromEntries(numbers.map(([key, values]) => [key, values.length > 1 ? values : values[0]])),
        };
        const values = await variable.read();
        const order = Array.from(values, (_, n) =>
          settings.jPointsAreConsecutive ? (n % 4) * 5 + Math.floor(n / 4) : n,
        );
        const expected = pointsOf(path);
        expectValues(
          order.map((n) => values[n]),
          expected.map((row) => row[2]),
        );
        // ecCodes 2.28 puts a southern Lambert grid in the north, so only its first point, which the file states, is known.
        const isSouthern = settings.Latin1InDegrees < 0;
        grids.push({
          expected: isSouthern ? [[-35, 250]] : expected,
          input: [mapping, order.map((n) => x[n % x.length]), order.map((n) => y[Math.floor(n / x.length)])],
        });
      }
      const input = JSON.stringify(grids.map((grid) => grid.input));
      const placed = JSON.parse(execFileSync("/usr/bin/python3", ["-c", TO_LON_LAT], { input }));
      const misses = grids.map(({ expected }, g) =>
        Math.max(
          ...expected.map(([lat, lon], n) =>
            Math.hypot(((placed[g][0][n] - lon + 900) % 360) - 180, placed[g][1][n] - lat),
          ),
        ),
      );
      expect(misses.map((miss) => miss < 1e-4)).toEqual(GRIDS.map(() => true));
    },
  );

  const at = (shortName, level, step, value) => ({
    ...lonLat(2, 2),
    shortName,
    level,
    dataDate: 20200128,
    dataTime: 600,
    step,
    values: [value, value, value, value + 1],
  });

  test.each([1, 2])(
    "edition %d: messages in any order become variables on time and level, with NaN for those left out",
    async (edition) => {
      const path = make(
        `regular_ll_pl_grib${edition}`,
        at("t", 850, 6, 3),
        at("u", 500, 0, 9),
        at("t", 500, 0, 1),
        at("t", 850, 0, 2),
      );
      const dataset = await openDataset(sourceOf(path));
      const t = dataset.variable("t");
      expect([t.text("units"), t.text("standard_name"), dataset.variable("u").text("units")]).toEqual([
        "K",
        "air_temperature",
        "m s-1",
      ]);
      const [times, levels] = await Promise.all(
        t.dimensions.slice(0, 2).map((name) => dataset.coordinate(name).read()),
      );
      expect([...times].map((time) => new Date(1000 * time).toISOString().slice(0, 13))).toEqual([
        "2020-01-28T06",
        "2020-01-28T12",
      ]);
      expect([...levels]).toEqual([500, 850]);
      expect([...(await t.read())].filter((_, n) => n % 4 === 0)).toEqual([1, 2, Number.NaN, 3]);
    },
  );

  test("two forecasts for the same time, and what foehn does not read, are refused with a remedy", async () => {
    const twice = make("regular_ll_pl_grib2", at("t", 500, 6, 1), { ...at("t", 500, 0, 2), dataTime: 1200 });
    await expect((await openDataset(sourceOf(twice))).variable("t").read()).rejects.toThrow(
      /several forecasts.*grib_copy/,
    );
    await expect(openDataset(sourceOf(make("reduced_gg_pl_32_grib2", {})))).rejects.toThrow(
      /^test\.grib, message 1: .*reduced grid.*regular grid/,
    );
    await expect(openDataset(sourceOf(make("sh_pl_grib1", {})))).rejects.toThrow(/spherical harmonics/);
  });

  test("a file that is cut short, or claims a huge grid, is refused at once", async () => {
    const bytes = new Uint8Array(readFileSync(make("regular_ll_pl_grib2", at("t", 500, 0, 1), at("t", 850, 0, 1))));
    await expect(openDataset(sourceFromBytes("a", bytes.subarray(0, -9)))).rejects.toThrow(
      /^a, message 2: .*cut short/,
    );
    const section3 = bytes.findIndex((byte, n) => n > 16 && byte === 72 && bytes[n + 1] === 3) - 3;
    bytes.set([0, 0, 255, 255, 0, 0, 255, 255], section3 + 30);
    await expect(openDataset(sourceFromBytes("a", bytes))).rejects.toThrow(/claims 65535 × 65535 points/);
  });

  test("a damaged file gives values or an InputError", async () => {
    const files = [
      ...PACKINGS.map((packing) => [2, packed(packing, 11, true, 2)]),
      [1, packed("simple", 11, true, 2)],
      [1, { ...lambert(1), ...small }],
      [2, { ...polar, ...small }],
    ].map(([edition, settings]) => readFileSync(make(`regular_ll_sfc_grib${edition}`, settings)));
    const outcomes = new Set();
    const edits = fc.array(fc.tuple(fc.noBias(fc.nat(400)), fc.oneof(fc.nat(255), fc.constantFrom(0, 255, 128))), {
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...files), edits, async (file, changes) => {
        const bytes = new Uint8Array(file);
        for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
        try {
          for (const variable of (await openDataset(sourceFromBytes("a", bytes))).variables) await variable.read();
          outcomes.add("read");
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          outcomes.add("refused");
        }
      }),
      { seed: 17, numRuns: Number(process.env.RUNS ?? 500) },
    );
    expect(outcomes.size).toBe(2);
  });

  describe.runIf(requiresShared())("real files", () => {
    const real = (name) => sharedPath("data", "forecasts", name);

    /** ecCodes' values, by way of a copy that holds them as plain doubles. */
    function doublesOf(path) {
      const copy = join(folder, "doubles.grib");
      tool("grib_set", "-r", "-s", "packingType=grid_ieee,precision=2", path, copy);
      const bytes = readFileSync(copy);
      const fields = [];
      for (let at = 16; at < bytes.length; ) {
        const length = bytes.toString("latin1", at, at + 4) === "7777" ? 20 : bytes.readUInt32BE(at);
        if (length !== 20 && bytes[at + 4] === 7)
          fields.push(
            new Float64Array(Uint8Array.from(bytes.subarray(at + 5, at + length)).reverse().buffer).reverse(),
          );
        at += length;
      }
      return fields;
    }

    test("every field decodes to ecCodes' values", async () => {
      const names = readdirSync(real(".")).filter((name) => /\.grib\d$/.test(name));
      expect(names.length).toBeGreaterThanOrEqual(8);
      for (const name of names) {
        const found = await Promise.all((await readFields(sourceOf(real(name)))).map((field) => field.decode()));
        if (name.endsWith("1"))
          expectValues(
            found.flatMap((values) => [...values]),
            pointsOf(real(name)).map((row) => row[2]),
          );
        else {
          const expected = doublesOf(real(name));
          expect(found.length).toBe(expected.length);
          for (const [n, values] of found.entries()) expectValues(values, expected[n]);
        }
      }
    });

    test("the NAM's variables have plain names on pressure levels, and its winds follow the grid", async () => {
      const dataset = await openDataset(sourceOf(real("nam211_20180917_00z.grib2")));
      expect(["gh", "t", "r", "u", "v"].map((name) => dataset.variable(name).shape.join())).toEqual(
        Array(5).fill("1,19,65,93"),
      );
      expect(["orog", "sp", "u10", "t2m", "t_tropopause"].map((name) => dataset.variable(name).shape.join())).toEqual(
        Array(5).fill("1,65,93"),
      );
      expect(dataset.variable("v").text("standard_name")).toBe("y_wind");
    });
  });
});
