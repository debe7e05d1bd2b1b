import fc from "fast-check";
import { expect, test } from "vitest";
import { save, saving } from "./saving.ts";
import { largestDifference, refusal, SEEDED, spaced, terrain } from "./support.ts";

const line = (content, more = {}) => terrain({ file: "t.txt", ...more }, content, 2);

test("formulas and functions are evaluated with y slowest", async () => {
  expect(await (await terrain("x + 10 * y")).at([1, 2], [0, 3])).toEqual([1, 2, 31, 32]);
  expect(await (await terrain((x) => 2 * x, undefined, 2)).at([1, 2])).toEqual([2, 4]);
  await expect((await terrain("sqrt(x)")).at([-1], [0])).rejects.toEqual(refusal(/^terrain: is NaN at x = -1/));
});

test("a transect reads the same however it was saved", async () => {
  const rows = [
    [-2, 100],
    [0, 1926.5],
    [1.5, null],
    [3, 2400.25],
    [4.5, 3100],
    [7.25, 0],
  ];
  const same = async (how) => {
    const named = await line(save(["Distance (km)", "elevation_ft"], rows, how));
    const bare = await line(save(undefined, rows, how), { columns: ["x km", "h ft"] });
    for (const { extent, at } of [named, bare]) {
      expect(extent).toEqual({ x: [-2000, 7250] });
      const feet = (await at([0, 1500, 3000, 4500])).map((h) => h / 0.3048);
      expect(largestDifference(feet, [1926.5, 2163.375, 2400.25, 3100])).toBeLessThan(1e-9);
    }
  };
  await fc.assert(fc.asyncProperty(saving, same), { ...SEEDED, numRuns: 200 });
});

test.each([
  "# distance_km elevation_m (along 40N, eastward)\n0 100\n2 300",
  "Entfernung [km];Höhe [m]\n0;100\n2;300",
  "lat,height,distance\ndeg,m,km\n40,100,0\n40,300,2\nSource: a map",
  "x,z,s\n0,100,0.1\n2000,300,0.2",
  ",x,z\n,0,100\n,2000,300",
  "2\n0\t\t100\n2000\t300",
  'x,z\n0,100\n"2,000.0",300',
])("%j is a slope", async (content) => {
  expect(await (await line(content)).at([500])).toEqual([150]);
});

test("a fine transect is averaged, not aliased, and is a ridge in 3D", async () => {
  const saw = spaced([0, 10_000], 1001).map((x, i) => `${x} ${x / 10 + (i % 2 ? 50 : -50)}`);
  const nodes = spaced([1000, 9000], 9);
  const heights = await (await terrain({ file: "t" }, saw.join("\n"))).at(nodes, [-5, 5]);
  expect(
    largestDifference(
      heights,
      [...nodes, ...nodes].map((x) => x / 10),
    ),
  ).toBeLessThan(0.5);
});

test.each([
  ["0 1900\n50 3600\n400 1300", /rises 2300 m within a distance of 400/],
  ["lon,height\n-108,1900\n-103,1300", /needs distances/],
  ["x (furlongs),z\n0,1\n900,2", /unit of "x \(furlongs\)"/],
  ["x,y,slope\n0,100,1\n2000,300,2", /has 3 columns/],
  ["0 1 2\n1000 2 3", /has 3 columns/],
  ["0 1\n2000 2\n1000 3\n3000 4\n4000 5", /line 3: distance 1000 is out of order/],
  ["0 1\n1000 2\n1000 3", /line 3: .*another height on line 2/],
  ["x,z\nabout 0,1\n1000,2\n2000,3", /line 2: "about 0" is not a number/],
  ["x,z\n0,1\n1000,2\n#DIV/0!,3", /line 4: "#DIV\/0!" is not a number/],
  ["0 1\n1000 1e30", /line 2: .*implausible/],
])("%j is refused", async (content, reason) => {
  await expect(line(content)).rejects.toEqual(refusal(reason));
});

test("the grid must lie on the transect, and keys must apply to it", async () => {
  await expect((await line("0 1\n900 2")).at([0, 950])).rejects.toEqual(refusal(/x = 950 m.*covers x = 0 to 900 m/));
  await expect(line("0 1\n900 2", { centre: { x: 0, y: 0 } })).rejects.toEqual(refusal(/centre does not apply/));
});
