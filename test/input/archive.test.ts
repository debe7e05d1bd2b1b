// Wrapped files, and the formats of terrain that need no library to write.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { createTerrain, terrainSchema } from "../../src/environment/terrain.ts";
import { InputError } from "../../src/errors.ts";
import { sourceFromBytes, unpacking } from "../../src/formats/source.ts";
import { setUp } from "../../src/simulation/setup.ts";
import { requiresProgram } from "../support/requires.ts";
import { damaged, largestDifference, refusal, SEEDED, terrain, valuesOrRefusal } from "./support.ts";

const DEGREE = 111_194.9266;
const bytes = (text) => new TextEncoder().encode(text);
const TEXT = "x,z\n0,100\n2000,300\n";
const plain = (files) => async (path) => {
  if (!files[path]) throw new InputError(`${path}: there is no such file`);
  return sourceFromBytes(path, files[path]);
};
async function contents(file, path = "a") {
  const source = await unpacking(plain({ [path.split("/")[0]]: file }))(path);
  return new TextDecoder().decode(await source.read(0, source.size));
}
const load = (files, spec) => createTerrain(terrainSchema.parse(spec), { open: unpacking(plain(files)), note() {} });
const heights = async (files, spec, x, y) => [
  ...(await (await load(files, spec)).heights(Float64Array.from(x), Float64Array.from(y))),
];

describe("an archive", () => {
  const litter = { "README.txt": bytes("!"), "__MACOSX/._t.csv": bytes("!"), "d/t.csv.aux.xml": bytes("!") };
  const zip = zipSync({ ...litter, "d/t.csv": bytes(TEXT) });

  test("gives the one file that it holds, however it is wrapped", async () => {
    const halves = Buffer.concat([gzipSync(TEXT.slice(0, 9)), gzipSync(TEXT.slice(9))]);
    const stored = zipSync({ "t.csv.gz": gzipSync(TEXT) }, { level: 0 });
    for (const file of [gzipSync(TEXT), halves, zip, stored, gzipSync(zip)]) expect(await contents(file)).toBe(TEXT);
  });

  test.runIf(requiresProgram("tar")).each(["gnu", "pax", "ustar"])(
    "may be a gzipped tar file in the %s format",
    async (format) => {
      const folder = mkdtempSync(join(tmpdir(), "foehn-"));
      const path = `${"d".repeat(70)}/${"t".repeat(70)}.csv`;
      mkdirSync(dirname(join(folder, path)));
      writeFileSync(join(folder, path), TEXT);
      const file = execFileSync("tar", ["-cz", `--format=${format}`, "-C", folder, "."]);
      rmSync(folder, { recursive: true });
      expect([await contents(file), await contents(file, `a.tgz/${path}`)]).toEqual([TEXT, TEXT]);
    },
  );

  test("of several files needs one to be named", async () => {
    const two = zipSync({ "one.csv": bytes("1"), "two.csv": bytes("2") });
    await expect(contents(two, "a.zip")).rejects.toEqual(refusal(/holds "one.csv", "two.csv"; .* a.zip\/one.csv/));
    await expect(contents(two, "a.zip/../one.csv")).rejects.toEqual(refusal(/has no/));
    expect(await contents(two, "a.zip/two.csv")).toBe("2");
  });

  test("that is a bomb is refused, whatever size it declares", async () => {
    const zeros = gzipSync(new Uint8Array(1 << 24));
    await expect(contents(Buffer.concat(Array(600).fill(zeros)))).rejects.toEqual(refusal(/unpacks to over \d\d MiB/));
    const declaring = (size) => {
      const file = Buffer.from(zipSync({ t: new Uint8Array(1 << 20) }));
      file.writeUInt32LE(size, file.indexOf("PK\x01\x02") + 24);
      return contents(file);
    };
    await expect(declaring(4e9)).rejects.toEqual(refusal(/unpacks to over 64 MiB/));
    await expect(declaring(100)).rejects.toEqual(refusal(/damaged/));
    const nested = [1, 2, 3, 4, 5].reduce((file) => gzipSync(file), bytes(TEXT));
    await expect(contents(nested)).rejects.toEqual(refusal(/packed over 4 times/));
  });

  test("of a kind that is not read is named", async () => {
    await expect(contents(bytes("BZh91AY&SY...."))).rejects.toEqual(refusal(/packed by bzip2/));
    await expect(contents(zipSync({ "[Content_Types].xml": bytes("") }))).rejects.toEqual(refusal(/workbook/));
  });

  test.each([zipSync({ "t.csv": bytes(TEXT) }), gzipSync(TEXT)])("is never misread when damaged (%#)", async (file) => {
    const read = async (changed) => {
      if (changed.length < 4 || file.subarray(0, 4).some((byte, n) => byte !== changed[n])) return;
      expect(await contents(changed).catch((error) => (error instanceof InputError ? TEXT : error))).toBe(TEXT);
    };
    await fc.assert(fc.asyncProperty(damaged(file), read), { ...SEEDED, numRuns: 400 });
  });

  test("is opened wherever a case names a file", async () => {
    const files = { "t.zip": zip, "s.gz": gzipSync("1000 300 0\n0 300 0 7 0\n9000 330 0 7 0\n") };
    const grid = { x: { cells: 8 }, z: { to: 4000, cells: 8 } };
    const keys = { model: "nonhydrostatic", grid, boundaries: { x: "open" }, time: { end: 1 } };
    const { model } = await setUp(
      { ...keys, terrain: "t.zip", atmosphere: { sounding: "s.gz" } },
      { open: plain(files) },
    );
    expect(model.grid.axes.at(-1).faces.at(-1)).toBe(2000);
    model.dispose();
  });
});

describe("SRTM tiles", () => {
  /** Heights that rise by 1 m a post to the east of 114 W, and by 2 m a post to the north. */
  function tile(east) {
    const file = Buffer.alloc(2 * 1201 * 1201);
    for (let n = 0; n < 1201 * 1201; n++)
      file.writeInt16BE(east + (n % 1201) + 2 * (1200 - Math.floor(n / 1201)), 2 * n);
    file.writeInt16BE(-32768, 0);
    return file;
  }
  const files = { "d/N37W114.hgt": tile(0), "next.zip": zipSync({ "n37w113.hgt": tile(1200) }, { level: 0 }) };

  test("lie where their names say, and join at their shared edge", async () => {
    expect(await heights(files, "d/N37W114.hgt", [0], [0, DEGREE / 1200])).toEqual([1800, expect.closeTo(1802)]);
    const post = (DEGREE / 1200) * Math.cos((37.5 * Math.PI) / 180);
    const joined = await heights(files, { file: ["next.zip", "d/N37W114.hgt"] }, [-post, 0, post], [0]);
    expect(largestDifference(joined, [2399, 2400, 2401])).toBeLessThan(1e-4);
    const corner = { file: "d/N37W114.hgt", centre: { lon: -114, lat: 38 } };
    await expect(heights(files, corner, [0], [0])).rejects.toEqual(refusal(/has a hole/));
  });

  test("need their name and their size", async () => {
    await expect(load({ "dem.hgt": files["d/N37W114.hgt"] }, "dem.hgt")).rejects.toEqual(refusal(/by its name/));
    await expect(load({ "N37W114.hgt": bytes("12") }, "N37W114.hgt")).rejects.toEqual(refusal(/no whole tile/));
  });
});

test("an ESRI grid finds its .prj in the same archive", async () => {
  const grid = "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 59\ncellsize 1\n1 1\n1 1";
  const prj =
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]]';
  const { extent } = await load({ "g.zip": zipSync({ "d/g.asc": bytes(grid), "d/g.prj": bytes(prj) }) }, "g.zip");
  expect(extent.y[1]).toBeCloseTo(DEGREE, 2);
});

describe("XYZ", () => {
  const points = Array.from({ length: 30 }, (_, n) => [
    5000 + (n % 6) * 30.925,
    9000 + Math.floor(n / 6) * 20,
    100 + n,
  ]);
  const text = (rows, header = "", line = ([x, y, z]) => `${x.toFixed(2)} ${y} ${z}`) =>
    header + rows.map(line).join("\n");
  const middle = async (content) => (await (await terrain({ file: "g.xyz" }, content)).at([0], [0]))[0];

  test("is read in any order of rows and columns, and in any spelling", async () => {
    const shuffled = fc.shuffledSubarray(points, { minLength: 30 });
    await fc.assert(
      fc.asyncProperty(shuffled, async (rows) => void expect(await middle(text(rows))).toBeCloseTo(114.5, 2)),
      {
        ...SEEDED,
        numRuns: 20,
      },
    );
    const german = text(points, "Northing;Easting;Elevation (ft)\n", ([x, y, z]) => `${y};${x};${z}`.replace(".", ","));
    expect(await middle(german)).toBeCloseTo(114.5 * 0.3048, 6);
    const degrees = await terrain({ file: "g" }, "lat,lon,z\n59,10,1\n59,11,1\n60,10,1\n60,11,1");
    expect(degrees.extent.y[1]).toBeCloseTo(DEGREE, 2);
  });

  test("has holes where points are left out, and is refused if they are off the grid or disagree", async () => {
    expect(await middle(text(points.filter((_, n) => n % 6 !== 1)))).toBeCloseTo(114.5, 2);
    await expect(middle(text(points.toSpliced(14, 1)))).rejects.toEqual(refusal(/has a hole/));
    await expect(middle(text([...points, [5000, 9000, 7]]))).rejects.toEqual(refusal(/two values at 5000, 9000/));
    await expect(middle(text([...points, [5015, 9000, 7]]))).rejects.toEqual(refusal(/do not fill a regular grid/));
    const cloud = points.map((_, n) => [(n * 37) % 101, (n * 59) % 103, 1]);
    await expect(middle(text(cloud, "x y z\n"))).rejects.toEqual(refusal(/neither fill a grid nor follow a line/));
  });

  test("gives values or a refusal when damaged", async () => {
    const read = (changed) => valuesOrRefusal(middle(changed));
    await fc.assert(fc.asyncProperty(damaged(bytes(text(points, "x y z\n"))), read), SEEDED);
  });
});

test.each([
  ["x,y,distance,elevation\n400000,4428000,0,100\n400600,4428800,1000,200\n401200,4429600,2000,300", 2000],
  ["easting,northing,elevation\n400000,4428000,100\n399400,4428800,200\n398800,4429600,300", 2000],
  ["lon,lat,elevation\n7,46,100\n7,46.01,200\n7,46.02,300", 0.02 * DEGREE],
])("%j is measured along its line", async (content, length) => {
  const { extent, at } = await terrain({ file: "t" }, content, 2);
  expect([...extent.x, ...(await at([length / 4]))]).toEqual([0, expect.closeTo(length, 3), expect.closeTo(150, 3)]);
});

test.each(["1.hgt", "2 (1).xyz", "3.vrt", "4.zip", "5.tar.gz", "6.grib2"])("terrain: %s is a file", (file) => {
  expect(terrainSchema.parse(file)).toEqual({ file });
});
