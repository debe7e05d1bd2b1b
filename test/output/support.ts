import { readFileSync, writeFileSync } from "node:fs";
import Papa from "papaparse";
import { readCaseFile } from "../../src/node/case-file.ts";
import { runCase } from "../../src/node/run.ts";
import { workspace } from "../support/cli.ts";

export const span = (from, to, cells) => ({ from, to, cells });

/** A folder with a case and its `files`, and a way to run it in this process. */
export function project(input, files = {}) {
  const space = workspace({ ...input, output: { plots: false, ...input.output } });
  for (const [name, content] of Object.entries(files)) writeFileSync(space.path(name), content);
  /** Gives the summary. With `steps`, the run is interrupted after so many. */
  async function run(out = "out", { set = [], steps = Infinity, ...options } = {}) {
    const stop = new AbortController();
    const onStart = () => (simulation) => simulation.steps >= steps && stop.abort();
    const caseFile = await readCaseFile(space.path("case.json"), set);
    const outcome = await runCase(caseFile, {
      out: space.path(out),
      threads: 1,
      signal: stop.signal,
      onStart,
      ...options,
    });
    if (outcome.error) throw outcome.error;
    return outcome.summary;
  }
  const stations = (out = "out") =>
    Papa.parse(readFileSync(space.path(out, "stations.csv"), "utf8"), {
      header: true,
      skipEmptyLines: true,
      dynamicTyping: (column) => column !== "name" && column !== "time",
    }).data;
  const results = (out) => ({ ...space.contents(out), "summary.json": space.summary(out).state_hash });
  return { ...space, run, stations, results };
}
