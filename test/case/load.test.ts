import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { loadCase, parseCase } from "../../src/case/load.ts";
import { axisSchema, commonKeys } from "../../src/case/schema.ts";
import { validate } from "../../src/case/validate.ts";
import { InputError } from "../../src/errors.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";
import { openFile } from "../../src/node/files.ts";
import { loadModel, models } from "../../src/simulation/registry.ts";
import { requiresShared, sharedPath } from "../support/requires.ts";

const TEXT = `title: Föhn
grid:
  x: &axis {from: 0, to: 1 km, cells: 4}
  z: *axis
time:
  end: 1 h
`;
const schema = z.strictObject({ ...commonKeys, grid: z.strictObject({ x: axisSchema, z: axisSchema }) });
const read = (text, ...overrides) => {
  const { data, locate } = parseCase(text, "a.yaml", overrides);
  return validate(schema, data, locate);
};

test("each problem gets a line, with its file, line and key", () => {
  const text = `${TEXT.replace("end: 1 h", "step: 5 km")}outptu: {}\n`;
  expect(() => read(text, "grid.z.cells=0")).toThrow(
    new InputError(
      [
        "a.yaml:5: time.end: this key is required",
        "a.yaml:6: time.step: expected a time (s, ms, min, h, d), but km is a unit of length",
        "--set: grid.z.cells: must be at least 1, not 0",
        'a.yaml:7: outptu: unknown key; did you mean "output"?',
      ].join("\n"),
    ),
  );
});

test("encodings, line ends and JSON make no difference", async () => {
  const { data } = parseCase(TEXT, "a.yaml");
  for (const bytes of [
    Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`),
    Buffer.from(`\ufeff${TEXT}`, "utf16le"),
    Buffer.from(TEXT.replaceAll("\n", "\r"), "latin1"),
    Buffer.from(JSON.stringify(data, null, "\t")),
  ]) {
    expect((await loadCase(sourceFromBytes("a", bytes))).data).toEqual(data);
  }
});

test.each([
  ["a repeated key", `${TEXT}title: again`, 'a.yaml:7: the key "title" is given twice'],
  ["an unquoted conditional", "a: 1\nu: x < 1 ? 2 : 3", /a.yaml:2: .*needs quotes/],
  ["an unquoted comma", "define: {a: max(0, x)}", /a.yaml:1: define.a: .*needs quotes/],
  ["a tab", "time:\n\tend: 1", "a.yaml:2: Tabs"],
  ["two documents", "a: 1\n---\nb: 2", "a.yaml:2: a case file holds one document"],
  ["an unknown tag", "a: !include b", "a.yaml:1: Unresolved tag"],
  ["an alias with no anchor", "a: 1\nb: *c", "a.yaml:2: no anchor"],
  ["an alias inside its anchor", "a: &a [*a]", "contains itself"],
  ["nothing", "# to do", "it is empty"],
  ["a list", "- 1", "this is a list"],
  ["__proto__", "define: {__proto__: {a: 1}}", "a.yaml:1: define.__proto__"],
  ["deep nesting", `a: ${"[".repeat(20000)}${"]".repeat(20000)}`, "a.yaml: it is nested too deeply"],
  ["many aliases", `a: &a 1\nb: [${"*a,".repeat(101)}]`, "100 aliases"],
  [
    "aliases that multiply",
    `a0: &a0 [1]\n${Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`).join("\n")}`,
    /a.yaml: Excessive alias count/,
  ],
])("%s is refused", (_, text, message) => expect(() => read(text)).toThrow(message));

test("a file that is too large is refused unread", async () => {
  await expect(loadCase({ name: "big.yaml", size: 3 << 20 })).rejects.toThrow("over the limit of 1 MiB");
});

test("a missing file and a folder are input errors", async () => {
  await expect(openFile("nowhere.yaml")).rejects.toThrow(/^nowhere.yaml: there is no such file/);
  await expect(openFile("test")).rejects.toThrow("this is a folder");
});

test("a damaged case is either valid or an InputError", () => {
  const insertion = fc.string({ unit: fc.constantFrom(...":{}[]&*!|>'\"#-?,\n\t a1", "<<: "), maxLength: 4 });
  fc.assert(
    fc.property(fc.nat(TEXT.length), fc.nat(5), insertion, (at, cut, text) => {
      try {
        return read(TEXT.slice(0, at) + text + TEXT.slice(at + cut)).time.end > 0;
      } catch (error) {
        return error instanceof InputError && error.message.startsWith("a.yaml");
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

describe("--set", () => {
  test("replaces one key, and leaves its aliases alone", () => {
    const { grid, output } = read(TEXT, "grid.x.cells=8", "output.sample={x: [1, 2]}", "output.sample.x.1=3 km");
    expect([grid.x.cells, grid.z.cells, output.sample]).toEqual([8, 4, { x: [1, 3000] }]);
    expect(read(TEXT, "grid.x={faces: [0, 1]}").grid.x).toEqual({ faces: [0, 1] });
    expect(read(TEXT, "define.a=x == 1").define).toEqual({ a: "x == 1" });
  });

  test("removes a key that is set to null", () => {
    expect(read(TEXT, "title=null", "absent.key=null")).not.toHaveProperty("title");
  });

  test.each([
    ["time.end", "expected path.to.key=value"],
    ["time.end=", "expected path.to.key=value"],
    ["time..end=1", "expected path.to.key=value"],
    ["time.end=[1", "--set time.end: "],
    ["time.end.unit=1", '"1 h" has no key "unit"'],
    ["tmie.end=1", '--set: tmie: unknown key; did you mean "time"?'],
    ["__proto__.polluted=1", "cannot be a key"],
    ["constructor.prototype.polluted=1", "constructor: unknown key"],
  ])("%s is refused", (override, message) => {
    expect(() => read(TEXT, override)).toThrow(message);
    expect({}.polluted).toBeUndefined();
  });
});

test("an unknown model is refused, with the list of models", async () => {
  for (const name of ["wrf", "constructor", undefined]) {
    await expect(loadModel(name)).rejects.toThrow(/^model: .*the models are: .*nonhydrostatic/);
  }
});

test.runIf(requiresShared())("the example cases of every registered model are valid as written", async () => {
  const valid = [];
  for (const name of readdirSync(sharedPath("cases"))) {
    const { data, locate } = await loadCase(await openFile(name, sharedPath("cases")));
    if (data.model in models) valid.push(validate((await loadModel(data.model)).schema, data, locate));
  }
  expect(new Set(valid.map(({ model }) => model))).toEqual(new Set(Object.keys(models)));
});

test("Windows punctuation is neither a line end nor a control character", async () => {
  const text = `# And so on\x85 grid: 1\n${TEXT.replace("Föhn", "\x93F\xf6hn\x94 \x96 1972 \x81")}`;
  const { data } = await loadCase(sourceFromBytes("a.yaml", Buffer.from(text, "latin1")));
  expect(validate(schema, data).title).toBe("“Föhn” – 1972 \ufffd");
});

test.each(["// A ridge\n", "model:\u00a0ridge\n"])("%j gets advice", (line) => {
  expect(() => read(line + TEXT)).toThrow(/a.yaml:1: .*an ordinary space after it, and a comment begins with #/);
});
