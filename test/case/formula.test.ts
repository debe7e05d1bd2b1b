import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Scope, VARIABLES } from "../../src/case/formula.ts";
import { resolveField } from "../../src/environment/fields.ts";
import { InputError } from "../../src/errors.ts";

const evaluate = (text, define = {}) => new Scope(VARIABLES, define).compile(text)(3, 5, 7, 11);

describe("formulas", () => {
  test.each([
    ["-x^2", -9],
    ["-x**2", -9],
    ["(-x)^2", 9],
    ["2^3^2", 512],
    ["2^-1 * 4", 2],
    ["2 * x ^ 2 + 1", 19],
    ["-2^-2^2", -1 / 16],
    ["x - y - z + t", 2],
    ["12 / x / 2", 2],
    ["abs(-x)^2", 9],
    ["x<1?.5:1.5", 1.5],
    ["x < 1 ? 1 : y < 6 ? 2 : 3", 2],
    ["(x < y) + (x >= y) + !0", 2],
    ["x && y || 0", 1],
    ["max(1, x, min(y, 4))", 4],
    ["mod(-1, x)", 2],
    ["hypot(x, 4)", 5],
    ["x +\n  1e-1", 3.1],
    ["2.D1 − x * 5d-1", 18.5],
  ])("%s is %d", (text, value) => expect(evaluate(text)).toBe(value));

  test.each("sqrt cbrt exp log log2 log10 sin cos tan asin acos atan sinh cosh tanh floor ceil sign".split(" "))(
    "%s agrees with the engine's",
    (name) => expect(evaluate(`${name}(x / 10)`)).toBeCloseTo(Math[name](0.3), 14),
  );

  test("a random tree, written with the fewest brackets, gives its own value", () => {
    const wrap = (node, least) => (node.rank >= least ? node.text : `(${node.text})`);
    const operators = {
      "+": [1, (a, b) => a + b],
      "-": [1, (a, b) => a - b],
      "*": [2, (a, b) => a * b],
      "/": [2, (a, b) => a / b],
    };
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 6, depthSize: "max" },
        fc
          .constantFrom(["x", 3], ["y", 5], ["2.5", 2.5], ["1e1", 10])
          .map(([text, value]) => ({ text, value, rank: 5 })),
        tie("tree").map((a) => ({ text: `-${wrap(a, 3)}`, value: -a.value, rank: 3 })),
        tie("tree").map((a) => ({ text: `${wrap(a, 5)}^2`, value: a.value * a.value, rank: 4 })),
        fc.tuple(tie("tree"), fc.constantFrom(...Object.keys(operators)), tie("tree")).map(([a, sign, b]) => {
          const [rank, apply] = operators[sign];
          return { text: `${wrap(a, rank)} ${sign} ${wrap(b, rank + 1)}`, value: apply(a.value, b.value), rank };
        }),
      ),
    }));
    fc.assert(
      fc.property(tree, ({ text, value }) => Object.is(evaluate(text), value)),
      { seed: 1, numRuns: 1000 },
    );
  });

  test("any text gives a number or an InputError", () => {
    const unit = fc.constantFrom(..."x1.e-+*^()?:,<![]'; ", "sin", "max", "this", "true");
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 8 }), (text) => {
        try {
          return typeof evaluate(text) === "number";
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { seed: 2, numRuns: 5000 },
    );
  });

  test.each([
    ["2 x", "operator is missing"],
    ["2x", "* is missing"],
    ["(x)(y)", "unknown function"],
    ["max(2 x)", "commas"],
    ["1,5 * x", "commas"],
    ["0 < x < 1", "a < b && b < c"],
    ["x % 2", "no operator %"],
    ["sine(x)", 'did you mean "sin"'],
    ["sin(x, y)", "takes 1 argument"],
    ["radus", 'did you mean "radius"'],
    ["constructor", "unknown name"],
    ["x.constructor", "only numbers"],
    ["x ^", "Expected expression"],
    [" ", "empty"],
  ])("%s is refused", (text, message) => expect(() => evaluate(text, { radius: 1 })).toThrow(message));

  test("depth is limited, however it is reached", () => {
    expect(evaluate(`${"(".repeat(400)}x${")".repeat(400)}`)).toBe(3);
    expect(evaluate(`x${"+1".repeat(400)}`)).toBe(403);
    for (const text of [
      `${"(".repeat(9000)}x`,
      `${"-".repeat(9000)}x`,
      "x+".repeat(9000),
      "x^".repeat(9000),
      "1?1:".repeat(9000),
    ]) {
      expect(() => evaluate(`${text}1`)).toThrow(/500 (operations )?deep/);
    }
    const chain = Object.fromEntries(Array.from({ length: 900 }, (_, i) => [`a${i}`, `a${i + 1}`]));
    expect(() => evaluate("a0", chain)).toThrow("500 operations deep");
  });

  test("a name used twice at each of a hundred levels is computed once", () => {
    const define = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`a${i + 1}`, `a${i} + a${i}`]));
    const formula = new Scope(VARIABLES, { ...define, a0: "x" }).compile("a100");
    expect([formula(1, 0, 0), formula(3, 0, 0)]).toEqual([2 ** 100, 3 * 2 ** 100]);
  });

  test("circular names are refused", () => {
    expect(() => evaluate("a", { a: "b", b: "1 + c", c: "b" })).toThrow("b -> c -> b");
  });
});

describe("fields", () => {
  const resolve = (spec, axes) => resolveField(spec, { key: "initial.u", axes });

  test("a function gets the grid's coordinates in order, then the time", async () => {
    const digits = (...values) => Number(values.join(""));
    expect((await resolve(digits, ["z", "x"]))(1, 2, 3, 4)).toBe(134);
    expect((await resolve(digits, ["z", "y", "x"]))(1, 2, 3)).toBe(1230);
  });

  test("a formula sees 0 on an axis that the grid lacks", async () => {
    expect((await resolve("x + y + z", ["z", "x"]))(1, 20, 300)).toBe(301);
  });

  test("errors name the key, and the place", async () => {
    const root = await resolve("sqrt(x)", ["z", "x"]);
    expect(() => root(-50, 0, 125)).toThrow("initial.u: is NaN at x = -50 m, z = 125 m");
    const forgetful = await resolve(() => {}, ["x"]);
    expect(() => forgetful(1, 0, 0)).toThrow("initial.u: is undefined at x = 1 m");
    await expect(resolve("q", ["x"])).rejects.toThrow('initial.u: unknown name "q"');
  });
});

test("a name is not taken for a Fortran exponent", () => expect(evaluate("r2d-2 + r2d2", { r2d: 5, r2d2: 1 })).toBe(4));
