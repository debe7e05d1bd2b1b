// Every built-in case at a small size, against the norms in pins.json. They say that results have not moved; whether
// they are right is for `foehn verify`. To renew them: RENEW_PINS=1 npx vitest run test/cases
import { readFileSync, writeFileSync } from "node:fs";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { validate } from "../../src/case/validate.ts";
import { readCaseFile, setUpCaseFile } from "../../src/node/case-file.ts";
import { builtInCases } from "../../src/node/package.ts";
import { OutputTimes } from "../../src/simulation/clock.ts";
import { loadModel } from "../../src/simulation/registry.ts";
import { Simulation } from "../../src/simulation/simulation.ts";
import { REFERENCE_ERRORS, SMALL } from "./small.ts";

/** Relative. Runs have the same bits everywhere, so this allows only for the pins' ten digits. */
const TOLERANCE = 1e-9;
const RENEW = process.env.RENEW_PINS === "1";
const FILE = new URL("pins.json", import.meta.url);
const pins = JSON.parse(readFileSync(FILE, "utf8"));
const names = [...builtInCases().keys()];

/** The root mean square and the largest magnitude, above ground. */
function fieldNorms(field) {
  const values = Float64Array.from(field).filter((value) => !Number.isNaN(value));
  const squares = values.reduce((sum, value) => sum + value * value, 0);
  return [Math.sqrt(squares / values.length), values.reduce((max, value) => Math.max(max, Math.abs(value)), 0)];
}

function measure(name, sim) {
  return Object.fromEntries([
    ["steps", [sim.steps]],
    ...Object.entries(sim.errors).map(([field, { l1, l2, linf }]) => [`error of ${field}`, [l1, l2, linf]]),
    ...(name in REFERENCE_ERRORS ? [["error against the reference", [REFERENCE_ERRORS[name](sim)]]] : []),
    ...sim.fields.map((field) => [field.name, fieldNorms(sim.field(field.name))]),
  ]);
}

afterAll(() => {
  if (!RENEW) return;
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(10)) : value);
  const text = JSON.stringify(Object.fromEntries(names.map((name) => [name, pins[name]])), rounded, 2);
  writeFileSync(FILE, `${text.replace(/\[[^\]]*\]/g, (list) => list.replace(/\s/g, "").replaceAll(",", ", "))}\n`);
});

test("no built-in case is missing, and none is left over", () => {
  expect(Object.keys(SMALL).sort()).toEqual(names.toSorted());
  if (!RENEW) expect(Object.keys(pins).sort()).toEqual(names.toSorted());
});

test.for(names)("%s keeps its pinned norms", async (name) => {
  const sim = new Simulation(await setUpCaseFile(await readCaseFile(name, SMALL[name]), { threads: 1 }));
  onTestFinished(() => sim.dispose());
  await sim.run();
  const norms = measure(name, sim);
  const values = [...Object.values(norms).flat(), ...Object.values(sim.diagnostics())];
  expect(values.filter((value) => !Number.isFinite(value))).toEqual([]);
  if (RENEW) pins[name] = norms;
  const snap = (value, pin) => (Math.abs(value - pin) <= TOLERANCE * Math.abs(pin) ? pin : value);
  const snapped = Object.entries(norms).map(([key, list]) => [
    key,
    list.map((v, i) => snap(v, pins[name]?.[key]?.[i])),
  ]);
  expect(Object.fromEntries(snapped)).toEqual(pins[name]);
});

test.for(names)("%s is valid as it is shipped", async (name) => {
  const { data, locate } = await readCaseFile(name);
  const config = validate((await loadModel(data.model)).schema, data, locate);
  expect(new OutputTimes(config).end).toBeGreaterThan(0);
});
