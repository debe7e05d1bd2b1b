// What a release has stored must open in every later one. Each folder under `stored` is a run's output, with the case
// that made it. Never remake one: if this fails, add a migration. A new model or format version adds a folder.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { models } from "../../src/simulation/registry.ts";
import { workspace } from "../support/cli.ts";

const STORED = fileURLToPath(new URL("stored/", import.meta.url));
const runs = readdirSync(STORED).map((name) => [name, JSON.parse(readFileSync(`${STORED}${name}/case.json`, "utf8"))]);

test("every model has a stored run", () => {
  expect([...new Set(runs.map(([, { model }]) => model))].sort()).toEqual(Object.keys(models).sort());
});

test.each(runs)("%s is drawn again, and resumes with its records kept", async (name, { time }) => {
  const work = workspace();
  cpSync(STORED + name, work.path("out"), { recursive: true });
  const times = () => work.netcdf("out", "fields.nc").getDataVariable("time").flat();
  const before = times();

  expect(await work.foehn("plot", "out")).toMatchObject({ code: 0 });
  expect(work.list("out").some((file) => file.endsWith(".png"))).toBe(true);

  const longer = ["--set", `time.end=${2 * time.end}`];
  expect(await work.foehn("run", "out/case.json", "--out", "out", "--resume", ...longer)).toMatchObject({ code: 0 });
  expect(times()).toEqual([...before, 2 * time.end]);
  expect(work.summary("out").status).toBe("completed");
});
