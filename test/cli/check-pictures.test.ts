import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { loadImage } from "@napi-rs/canvas";
import { expect, test } from "vitest";
import { drawPictures } from "../../cli/check-pictures.ts";
import { stabilityOf } from "../../src/environment/stability.ts";
import { workspace } from "../support/cli.ts";

test("N² and the Scorer parameter are those of the formulas", () => {
  const z = Float64Array.from({ length: 801 }, (_, k) => 10 * k);
  const theta = (height) => 300 * Math.exp((1e-4 * height) / 9.81);
  const wind = (height) => 10 * Math.exp(height / 4000);
  const { frequencySquared, scorerSquared } = stabilityOf(theta, wind, z, 100);
  for (const k of [100, 400, 700]) {
    expect(frequencySquared[k] / 1e-4).toBeCloseTo(1, 2);
    expect(1e6 * scorerSquared[k]).toBeCloseTo(1e6 * (1e-4 / wind(z[k]) ** 2 - 1 / 4000 ** 2), 2);
  }
});

test("check draws what was read, beside the folder of a run", async () => {
  const grid = { x: { from: "-5 km", to: "5 km", cells: 8 }, z: { from: 0, to: "6 km", cells: 8 } };
  const input = { model: "nonhydrostatic", grid, terrain: "300 * exp(-(x / 2000)^2)", time: { end: 60 } };
  const space = workspace({ ...input, atmosphere: { sounding: "s.csv" } });
  writeFileSync(space.path("s.csv"), "z,theta,u,rh\n0,290,-3,80\n9000,330,20,20\n");
  const { code, stdout } = await space.foehn("check", "case.json");
  expect(code).toBe(0);
  const paths = Array.from(stdout.matchAll(/^Picture +(.*)$/gm), ([, path]) => path);
  expect(paths).toEqual(["out/case-check/sounding.png", "out/case-check/terrain.png"]);
  for (const path of paths) expect((await loadImage(space.path(path))).width).toBeGreaterThan(1000);
  expect(space.list("out")).toEqual(["case-check"]);
});

test("its pictures replace only its own, unedited", async () => {
  const axis = (name) => ({ name, centres: Float64Array.of(50, 150, 250), faces: Float64Array.of(0, 100, 200, 300) });
  const grid = { axes: ["z", "y", "x"].map(axis), terrain: new Float64Array(9) };
  const atmosphere = { theta: () => 300, exner: () => 1, u: () => 0, v: () => 0 };
  const space = workspace();
  const draw = (folder) => drawPictures({ name: "a", title: "a", grid, atmosphere }, space.path(folder));
  const [sounding, terrain] = await draw("here");
  const edited = readFileSync(sounding);
  edited[100] ^= 1;
  writeFileSync(sounding, edited);
  expect(await draw("here")).toEqual([space.path("here", "sounding-2.png"), terrain]);
  expect(readFileSync(sounding).equals(edited)).toBe(true);

  mkdirSync(space.path("run"));
  writeFileSync(space.path("run", "fields.nc"), "");
  await expect(draw("run")).rejects.toThrow(/holds the results of a run/);
  expect(space.list("run")).toEqual(["fields.nc"]);
});
