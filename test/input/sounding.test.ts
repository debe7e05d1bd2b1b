import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readSounding } from "../../src/formats/sounding/index.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { save, saving } from "./saving.ts";
import { atmosphere, largestDifference, refusal, SEEDED } from "./support.ts";

const read = (content, columns?) =>
  readSounding(sourceFromBytes("s.txt", Buffer.from(content)), { columns, wind: true, note() {} });

const HEADINGS = ["pressure (hPa)", "height_m", "Temp [°C]", "dewpoint", "wind_direction", "wind_speed_kt"];
/** The standard atmosphere. */
const ROWS = [
  [1013.25, 0, 15, 4.5, 270, 10],
  [898.75, 1000, 8.5, null, 180, 20],
  [795, 2000, 2, -10, null, null],
  [701.1, 3000, null, null, 90, 30],
  [540.2, 5000, -17.5, null, 360, 40.5],
  [264.4, 10_000, -50, -70, 225, 60],
];
const csv = (headings, rows) => [headings, ...rows].join("\n");
const CSV = csv(HEADINGS, ROWS);
const KNOT = 1852 / 3600;

test("a table gives theta and the wind's components", async () => {
  const { z, theta, wind, base } = await read(CSV);
  expect(z).toEqual([0, 1000, 2000, 5000, 10_000]);
  expect(theta[3]).toBeCloseTo(255.65 * (1000 / 540.2) ** (2 / 7), 10);
  expect(base).toEqual({ z: 0, pressure: 101_325 });
  expect(wind.z).toEqual([0, 1000, 3000, 5000, 10_000]);
  expect(
    largestDifference(
      wind.u,
      [10, 0, -30, 0, 60 * Math.SQRT1_2].map((u) => u * KNOT),
    ),
  ).toBeLessThan(1e-12);
  expect(
    largestDifference(
      wind.v,
      [0, 20, 0, -40.5, 60 * Math.SQRT1_2].map((v) => v * KNOT),
    ),
  ).toBeLessThan(1e-12);
});

test("it reads the same however it was saved", async () => {
  const expected = await read(CSV);
  const same = async (how) => {
    expect(await read(save(HEADINGS, ROWS, how))).toEqual(expected);
  };
  await fc.assert(fc.asyncProperty(saving, same), { ...SEEDED, numRuns: 200 });
});

test("so does one without a header, and an input_sounding", async () => {
  const rows = [
    [900.5, 300, 5],
    [200, 301.25, 4, 10, -2],
    [900, 303, null, 12, 0],
    [1500, 306, 1, null, null],
    [4000, 315, 0, 20, 2.5],
  ];
  const expected = await Promise.all([
    read(CSV),
    read(rows.map((row) => row.map((v) => v ?? -9999).join(" ")).join("\n")),
  ]);
  expect(expected[1].theta).toEqual([300, 301.25, 303, 306, 315]);
  const same = async (how) => {
    expect([await read(save(undefined, ROWS, how), HEADINGS), await read(save(undefined, rows, how))]).toEqual(
      expected,
    );
  };
  await fc.assert(fc.asyncProperty(saving, same), { ...SEEDED, numRuns: 200 });
});

test.each([
  [0, "p_Pa", (p) => 100 * p],
  [0, "pressure", (p) => 100 * p],
  [0, "Pressure in kPa", (p) => p / 10],
  [1, "z (km)", (z) => z / 1000],
  [1, "altitude_ft_MSL", (z) => z / 0.3048],
  [2, "T_K", (t) => t + 273.15],
  [2, "temperature", (t) => t + 273.15],
  [2, "TMPF", (t) => 1.8 * t + 32],
  [5, "speed (m s⁻¹)", (s) => s * KNOT],
  [5, "WSPD km/h", (s) => s * 1.852],
])("column %i may be %s", async (column, heading, convert) => {
  const rows = ROWS.map((row) => row.map((value, k) => (k === column && value !== null ? convert(value) : value)));
  const [a, b] = [await read(CSV), await read(csv(HEADINGS.with(column, heading), rows))];
  const numbers = ({ z, theta, wind }) => [...z, ...theta, ...wind.u, ...wind.v];
  expect(largestDifference(numbers(a), numbers(b))).toBeLessThan(1e-9);
});

test("heights follow from pressure, and pressure from heights", async () => {
  const without = (column) =>
    read(
      csv(
        HEADINGS.toSpliced(column, 1),
        ROWS.map((row) => row.toSpliced(column, 1)),
      ),
    );
  const whole = await read(CSV);
  expect(largestDifference((await without(1)).z, whole.z)).toBeLessThan(20);
  expect(largestDifference((await without(0)).theta, whole.theta)).toBeLessThan(0.2);
});

test.each([
  [CSV.replace("1013.25", "100000"), /line 2: pressure 100000 is outside.*hPa; if the column is in Pa/],
  [CSV.replace("[°C]", "[K]"), /line 2: temperature 15 .* in °C/],
  [CSV.replace("height_m", "height_ft"), /line 3: this level is 304.8 m above/],
  [CSV.replace("_kt", ""), /"wind_speed" needs one of the units m\/s, kt/],
  [CSV.replace("_kt", " (Beaufort)"), /needs one of the units/],
  [CSV.replace("8.5", "8.S"), /line 3: "8.S" is not a number/],
  [CSV.replace("795,", "balloon burst\n795,"), /line 4: "balloon burst" stands among the numbers/],
  [`${CSV}\n850,1457,5.5,,270,10`, /line 8: 1457 m is out of order/],
  [csv(HEADINGS.with(2, "ozone"), ROWS), /no temperature or theta among/],
  [ROWS.join("\n"), /no header.*columns/],
  ["z_m;theta_K\n0;300\n1,500;305\n", /line 3: "1,500" could be 1500 or 1.5/],
  ["z,theta\n0,300\n5,320\n", /only 5 m deep.*km/],
  ["100000 300 0\n100 301 0 5 0\n900 305 0 5 0", /line 1: .*hPa, which 100000 is not/],
  ["1000 300 0\n100 301 0 5 0\n1900 305 12 0\n3000 310 0 5 0", /line 3: .*not clear which are missing/],
  ["\0\0\0\0", /not a text file/],
])("what is ambiguous or implausible is refused (%#)", async (content, reason) => {
  await expect(read(content)).rejects.toEqual(refusal(reason));
});

test("a sounding without wind needs u beside it", async () => {
  const calm = "z_m,theta_K\n0,300\n9000,330";
  await expect(atmosphere({ sounding: "s" }, calm)).rejects.toEqual(refusal(/^atmosphere.sounding: s has no wind/));
  expect((await atmosphere({ sounding: "s", u: 12 }, calm)).u(50)).toBe(12);
});

test("an oversized file is refused on its first bytes", async () => {
  const source = {
    name: "big",
    size: 2 ** 30,
    read: async (_, length) => (length > 4096 ? expect.unreachable() : Buffer.from("z,theta")),
  };
  await expect(atmosphere({ sounding: "big" }, source)).rejects.toEqual(refusal(/1024 MiB, over the limit of 32 MiB/));
});

test("a damaged file gives sound air or an InputError", async () => {
  const edit = fc.tuple(
    fc.nat(CSV.length),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(...'019.,;-e*#"( \n\tz'), maxLength: 4 }),
  );
  const survives = async (edits) => {
    const text = edits.reduce((t, [at, cut, put]) => t.slice(0, at) + put + t.slice(at + cut), CSV);
    await atmosphere({ sounding: "s" }, text).then(
      (air) =>
        expect([0, 2500, 10_000].every((z) => Number.isFinite(air.theta(z) + air.exner(z) + air.u(z)))).toBe(true),
      (error) => expect(error.name, error.stack).toBe("InputError"),
    );
  };
  await fc.assert(fc.asyncProperty(fc.array(edit, { maxLength: 4 }), survives), { ...SEEDED, numRuns: 400 });
});

describe.runIf(requiresShared())("real soundings", () => {
  const path = (name) => sharedPath("data", "soundings", name);
  const lines = (name) => readFileSync(path(name), "latin1").split(/\r|\n/);
  const load = (name, more = {}) => atmosphere({ sounding: { file: path(name), ...more } }, undefined, { top: 30_000 });

  test.each(["wyoming_jan20_sounding.txt", "wyoming_oun_20181222_12z.html"])(
    "%s agrees with its THTA",
    async (name) => {
      const air = await load(name);
      const rows = lines(name).filter((line) => /^[ \d.-]{77}$/.test(line) && /\d\s*$/.test(line.slice(56, 63)));
      expect(rows.length).toBeGreaterThan(70);
      for (const row of rows) {
        const [p, z, , , , , from, knots, theta] = row.match(/.{7}/g).map(Number);
        expect(Math.abs(air.theta(z) / theta - 1)).toBeLessThan(p > 100 ? 1e-3 : 3e-3);
        expect(Math.abs(1000 * air.exner(z) ** 3.5 - p)).toBeLessThan(1.5);
        if (knots > 0) expect(air.u(z)).toBeCloseTo(-knots * KNOT * Math.sin((from * Math.PI) / 180), 0);
      }
    },
  );

  test("Grand Junction is the same as a table and as an input_sounding", async () => {
    const table = await load("grand_junction_19720111_12z.csv");
    const cm1 = await load("grand_junction_19720111_12z.input_sounding", { elevation: 1514 });
    for (let z = 2000; z < 27_000; z += 500) {
      expect(table.theta(z) / cm1.theta(z)).toBeCloseTo(1, 2);
      expect(table.exner(z)).toBeCloseTo(cm1.exner(z), 3);
      expect(table.u(z)).toBeCloseTo(cm1.u(z), 4);
    }
  });

  test.each([
    ["wrf_hill2d_x.input_sounding", undefined, [500, 289.47, 10, 0]],
    ["cm1_trier_toga_coare.input_sounding", undefined, [990, 302.7, 8.9, -6]],
    ["14061619.OAX", undefined, [914, 304.78, -7.39, 20.3]],
    ["sounding_ATS.csv", ["p", "T", "dewpoint", "rh", "height", "speed kt", "direction"], [2436, 314.42, 0, -9.16]],
  ])("%s gives a level as listed", async (name, columns, [z, ...expected]) => {
    const air = await load(name, { columns });
    expect(largestDifference([air.theta(z), air.u(z), air.v(z)], expected)).toBeLessThan(0.02);
  });
});
