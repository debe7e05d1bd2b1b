import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeCsv } from "../../src/formats/encode-csv.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { parseStations, readStations } from "../../src/formats/stations.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { refusal, SEEDED } from "./support.ts";

const read = (text) =>
  parseStations(text, "masts.csv").stations.map(({ name, place, height }) => [name, ...place, height]);

test.each([
  "name,lon,lat,height\n007,-113.25,43.125,3.048",
  "# Masts of 2010\n\nID,Latitude (°N),Longitude (°E),Elevation,Height (ft),Name\n9,43.125,-113.25,1500,10,007\n,,,\n",
  'sep=;\n"Station";"lon";"lat";"height AGL [m]"\n"007";−113,25;43,125;"3,0480"\n',
  "# name lon lat height (m)\n007   -113.25  43.125  3.048\n#008 1 2 3",
  "site\tlong\tlat\theight_m\n007\t-1.1325e2\t+43.125\t3.048\t\n",
])("%j is read", (text) => {
  expect(read(text)).toEqual([["007", -113.25, 43.125, expect.closeTo(3.048, 12)]]);
});

test.each([
  ["a,1,2,3", /masts.csv needs a header line/],
  ["name,lon,lat,height", /lists no station/],
  ["name,lon,lat,elevation\na,1,2,3", /line 1: there is no column height/],
  ["name,lon,lat,height (m asl)\na,1,2,3", /line 1: .* is not a height above the ground/],
  ["name,lon (°W),lat,height\na,1,2,3", /line 1: the unit in "lon \(°W\)" is not known/],
  ["name,lon,lat,height,height (ft)\na,1,2,3,10", /line 1: .* both give height/],
  ["name,lon,lat,height\n\na,1,2,3\nb,1,north,3", /line 4: "north" is not a number/],
  ["name,lon,lat,height\na,1,2", /line 2: height is missing/],
  ["name,lon,lat,height\n,1,2,3", /line 2: the name is missing/],
  ["name,lon,lat,height\na,1,5,2,5,3", /line 2: has 6 values under 4 headings/],
  ["name,lon,lat,height\na,43,-113,3", /line 2: .* is not a place on the Earth/],
  ["name,lon,lat,height\na,1,2,-9999", /line 2: the height is -9999 m/],
  ["name,lon,lat,height\na,1,2,3\na,1,2,10", /line 3: "a" is also the name on line 2/],
  ["name;x;y;height\na;1,500;2;3", /line 2: "1,500" could be 1500 or 1.5/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(refusal(message));
});

test.each([
  ["latin1", [expect.stringMatching(/line 2: the name is read as "Säntis"/)]],
  ["utf8", []],
  ["utf16le", []],
])("a name in %s gets the notes %j", async (encoding, expected) => {
  const [bytes, notes] = [Buffer.from("name,x,height\nSäntis,1,2", encoding), []];
  const { stations } = await readStations(sourceFromBytes("masts.csv", bytes), (text) => notes.push(text));
  expect([stations[0].name, notes]).toEqual(["Säntis", expected]);
});

test("any list that is written as CSV is read back", () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true }).map((value) => value + 0);
  const row = fc.tuple(fc.stringMatching(/^\w[\w ,;"'é#]{0,8}\w$/), number(-180, 180), number(-90, 90), number(0, 500));
  const check = (rows) => {
    const text = new TextDecoder().decode(encodeCsv([["name", "lon", "lat", "height"], ...rows]));
    expect(read(text.replaceAll("\r", ""))).toEqual(rows);
  };
  fc.assert(fc.property(fc.uniqueArray(row, { minLength: 1, selector: ([name]) => name }), check), SEEDED);
});

test("any text gives finite places or an InputError", () => {
  const piece = fc.constantFrom(
    ...'name x y lon lat height (km) , , ; " # \n \n \t 1 -2.5 1,500 1e999 nan a'.split(" "),
    " ",
  );
  const check = (header, pieces) => {
    let rows = [];
    try {
      rows = read(header + pieces.join(""));
    } catch (error) {
      expect(error.name).toBe("InputError");
    }
    expect(rows.flatMap((row) => row.slice(1)).every((value) => Number.isFinite(value ?? 0))).toBe(true);
  };
  fc.assert(fc.property(fc.constantFrom("", "name,x,height\na,1,"), fc.array(piece, { maxLength: 30 }), check), SEEDED);
});

test.runIf(requiresShared())("the masts on Big Southern Butte are read", () => {
  const rows = read(readFileSync(sharedPath("targets", "butte-stations.csv"), "utf8"));
  expect([rows.length, rows[0]]).toEqual([39, ["R1", -113.1032, 43.4327, 3]]);
});
