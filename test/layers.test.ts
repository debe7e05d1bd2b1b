// Imports run one way, down the table in docs/architecture.md. Types and lazy imports count.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { parseSync, Visitor } from "vite";
import { expect, test } from "vitest";

const ROWS = [
  ["cli", "node", "web"],
  ["verification", "kernels"],
  ["simulation"],
  ["output", "plot"],
  ["models/*"],
  ["models"],
  ["physics"],
  ["environment"],
  ["case"],
  ["formats"],
  ["timesteppers", "solvers"],
  ["fields", "grids", "dg", "thermodynamics.ts"],
  ["runtime"],
  ["constants.ts", "errors.ts", "messages.ts", "generated"],
];

/** A folder or file directly in src, a model's folder, or a folder beside src. */
function layerOf(path) {
  const [top, folder, model, file] = path.split("/");
  if (top !== "src") return top;
  return folder === "models" && file ? `models/${model}` : folder;
}

const rowOf = (layer) => ROWS.findIndex((row) => row.includes(layer.replace(/\/.*/, "/*")));

function specifiers(path, text) {
  const { program, errors } = parseSync(path, text);
  expect(errors).toEqual([]);
  const found = [];
  const add = ({ source }) => void (typeof source?.value === "string" && found.push(source.value));
  const kinds = ["ImportDeclaration", "ImportExpression", "TSImportType", "ExportNamedDeclaration"];
  new Visitor(Object.fromEntries([...kinds, "ExportAllDeclaration"].map((kind) => [kind, add]))).visit(program);
  return found;
}

/** What is wrong with the imports of `sources`, which has the text of each file by its path. */
function violations(sources) {
  const problems = [];
  const imports = new Map();
  for (const [path, text] of Object.entries(sources)) {
    const from = layerOf(path);
    if (rowOf(from) < 0) problems.push(`${path} is in no layer`);
    for (const specifier of specifiers(path, text)) {
      if (specifier.startsWith("node:") && rowOf(from) > 0) problems.push(`${path} touches a platform`);
      if (!specifier.startsWith(".")) continue;
      const to = layerOf(posix.join(posix.dirname(path), specifier));
      if (to === from) continue;
      const betweenModels = [from, to].every((layer) => layer.startsWith("models/"));
      if (rowOf(to) < rowOf(from) || betweenModels) problems.push(`${path} imports ${to}`);
      else imports.set(from, (imports.get(from) ?? new Set()).add(to));
    }
  }
  for (const [layer, direct] of imports) {
    const reached = new Set(direct);
    for (const next of reached) for (const further of imports.get(next) ?? []) reached.add(further);
    if (reached.has(layer)) problems.push(`${layer} is in a cycle`);
  }
  return problems;
}

const sources = Object.fromEntries(
  ["src", "cli"]
    .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => `${top}/${name.replaceAll("\\", "/")}`))
    .filter((path) => path.endsWith(".ts") && layerOf(path) !== "generated")
    .map((path) => [path, readFileSync(path, "utf8")]),
);

test("imports run one way", () => {
  expect(Object.keys(sources)).toContain("src/simulation/simulation.ts");
  expect(violations(sources)).toEqual([]);
});

test("src/case opens no file", () => {
  const opens = (path) => layerOf(path) === "case" && /\b(OpenFile|open\(|fetch\()/.test(sources[path]);
  expect(Object.keys(sources).filter(opens)).toEqual([]);
});

test.each([
  ["src/case/a.ts", 'import type { A } from "../models/a.ts";', "imports models"],
  ["src/case/a.ts", 'type A = import("../plot/a.ts").A;', "imports plot"],
  ["src/case/a.ts", 'const load = () => import("../output/a.ts");', "imports output"],
  ["src/case/a.ts", 'import "node:fs";', "touches a platform"],
  ["src/web/a.ts", 'export * from "../../bench/a.ts";', "imports bench"],
  ["src/models/a/a.ts", 'export { b } from "../b/b.ts";', "imports models/b"],
  ["src/new/a.ts", "", "is in no layer"],
])("%s is refused with: %s", (path, text, problem) => {
  expect(violations({ [path]: text })).toEqual([`${path} ${problem}`]);
});

test("folders of one row may not import each other", () => {
  const pair = { "src/dg/a.ts": 'import "../grids/a.ts";', "src/grids/a.ts": 'import "../dg/a.ts";' };
  expect(violations(pair)).toEqual(["dg is in a cycle", "grids is in a cycle"]);
});
