import { expect, test } from "vitest";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { openFile } from "../../src/node/files.ts";
import { Simulation } from "../../src/simulation/simulation.ts";
import { measureForecasts, williamson5Error, zonalWave } from "../../src/verification/sphere.ts";
import { workspace } from "../support/cli.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";
import { environment, lonLat, range, still } from "./support.ts";

test("the distance from a table is weighted by area", async () => {
  const rows = range(60, (j) => range(120, (i) => 1.5 + 3 * i + (j >= 40 ? 8 : 0)).join());
  const open = async (name) => sourceFromBytes(name, Buffer.from(`# 8 m too high north of 30 N\n${rows.join("\n")}\n`));
  const sim = new Simulation(await still(lonLat(4, 2), { initial: "lon" }));
  expect(await williamson5Error({ sample: (_, points) => sim.sample("q", points) }, open)).toBeCloseTo(4, 6);
});

test("a zonal wave is told from the others", () => {
  const wave = (lon, number, crest) => Math.cos((number * (lon - crest) * Math.PI) / 180);
  const sim = { sample: (_, { lon }) => lon.map((east) => 5000 + 30 * wave(east, 4, 70) + 2 * wave(east, 3, 10)) };
  expect(zonalWave(sim, 4)).toEqual({ amplitude: expect.closeTo(30, 8), crest: expect.closeTo(70, 8) });
  expect(zonalWave(sim, 3)).toEqual({ amplitude: expect.closeTo(2, 8), crest: expect.closeTo(10, 8) });
  expect(zonalWave(sim, 5).amplitude).toBeCloseTo(0, 8);
});

test.runIf(requiresShared())("a forecast in which nothing moves scores as persistence is known to", async () => {
  const run = async ({ initial: { analysis } }) => {
    const { h } = await environment({ initial: { analysis: { ...analysis, file: sharedPath(analysis.file) } } });
    return { sample: (_, { lon, lat }) => [...lat].flatMap((north) => lon.map((east) => h(east, north))) };
  };
  const scores = await measureForecasts(run, (path) => openFile(path, sharedPath()), {});
  expect(scores.map(({ measured }) => measured.toFixed(1))).toEqual(["80.1", "80.1", "77.1", "77.1"]);
  expect(scores[0].passed).toBe(false);
});

test("foehn verify says what it skipped for want of data", async () => {
  const space = workspace();
  const { code, stdout } = await space.foehn("verify", "icosahedral-forecast", "--data", ".");
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/skipped: it needs data\/analyses.*0 passed, 0 failed, 1 skipped/s),
  ]);
  expect(await space.foehn("verify", "--data", "nowhere")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("--data"),
  });
});
