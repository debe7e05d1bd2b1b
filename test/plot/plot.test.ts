import { createCanvas, loadImage } from "@napi-rs/canvas";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { encodePng } from "../../src/node/png.ts";
import { formatDuration } from "../../src/output/duration.ts";
import { chooseBands } from "../../src/plot/bands.ts";
import { traceContours } from "../../src/plot/contours.ts";
import { aboveGround, chooseCuts, section } from "../../src/plot/cuts.ts";
import { figureOf } from "../../src/plot/figure.ts";
import { formatNumber, formatUnits } from "../../src/plot/numbers.ts";
import { describe as caption } from "../../src/plot/page.ts";
import { Panel } from "../../src/plot/panel.ts";
import { drawSection } from "../../src/plot/section.ts";
import { axis, even, snapshot } from "./waves.ts";

const WHITE = "rgb(255, 255, 255)";
const stretched = axis(
  "z",
  even(0, 1, 20).map((s) => 8000 * s * s),
);
const across = axis("x", even(-5000, 5000, 25));
const hill = (x, y = 0) => 1500 * Math.exp(-(x * x + (y - 1000) ** 2) / 2000 ** 2);
const colourAt = (context, x, y) => `rgb(${context.getImageData(x, y, 1, 1).data.slice(0, 3).join(", ")})`;

describe("colour scales", () => {
  test("levels are round and even, and cover the values or show that they do not", () => {
    const values = fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: 1 });
    const offset = fc.constantFrom(0, 300, -1e5);
    const property = fc.property(values, fc.integer({ min: -20, max: 9 }), offset, fc.boolean(), (n, e, o, signed) => {
      const field = Float64Array.from(n, (value) => o + value * 10 ** e);
      const { levels, colours, overflows } = chooseBands(field, signed);
      const step = levels[1] - levels[0];
      expect(step).toBeGreaterThan(0);
      expect(levels.length).toBeLessThan(28);
      expect(colours).toHaveLength(levels.length + 1);
      for (const [i, level] of levels.entries()) expect((level - levels[0]) / step).toBeCloseTo(i, 0);
      expect(overflows[0] || Math.min(...field) >= levels[0] - step / 50).toBe(true);
      expect(overflows[1] || Math.max(...field) <= levels.at(-1) + step / 50).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("a signed field is white about zero, and one wild cell does not wash it out", () => {
    const values = Float64Array.from({ length: 4000 }, (_, i) => Math.sin(i)).with(7, 3);
    const { levels, colours, overflows } = chooseBands(values, true);
    expect(levels[0]).toBe(-levels.at(-1));
    expect(levels.at(-1)).toBeLessThan(2);
    expect(overflows).toEqual([false, true]);
    expect(colours.slice(levels.indexOf(0), levels.indexOf(0) + 2)).toEqual([WHITE, WHITE]);
  });

  test("a small ripple on a strong wind is resolved", () => {
    const { levels } = chooseBands(Float64Array.of(19.96, 20, 20.04), true);
    expect([levels[0], levels.at(-1)]).toEqual([19.96, 20.04]);
  });
});

describe("sections", () => {
  const waves = snapshot([stretched, across], hill, { w: (_, z) => z / 1000 });

  test("colours lie at their true heights on a stretched grid, right down to the ground", () => {
    const context = createCanvas(200, 800).getContext("2d");
    const scale = (range) => ({ label: "", units: "m", range });
    const panel = new Panel({ left: 0, top: 0, width: 200, height: 800 }, scale([-5000, 5000]), scale([0, 8000]));
    const bands = chooseBands(Float64Array.of(0, 8), false);
    const step = bands.levels[1];
    drawSection(context, panel, waves.grid, { ...section(waves.grid, waves.field("w")), row: 0 }, bands);
    for (let column = 10; column < 200; column += 10) {
      const ground = hill(50 * column - 4975);
      const underground = colourAt(context, 100, 780);
      for (let row = 60; row < 795; row += 3) {
        const z = 8000 - 10 * (row + 0.5);
        if (z < ground - 80) expect(colourAt(context, column, row)).toBe(underground);
        if (z > ground + 80)
          expect(colourAt(context, column, row)).toBe(bands.colours[1 + Math.floor(z / 1000 / step)]);
      }
    }
  });

  test("contour lines follow the field, and do not run round the edge", () => {
    const sloping = snapshot([stretched, across], () => 0, { w: (x, z) => (z + x / 2) / 1000 });
    const { levels } = traceContours(section(sloping.grid, sloping.field("w")), 20);
    expect(levels.length).toBeGreaterThan(10);
    for (const { value, lines } of levels) {
      expect(lines).toHaveLength(1);
      const inside = lines[0].filter(([x, z]) => Math.abs(x) <= 4800 && z <= stretched.centres.at(-1));
      for (const [x, z] of inside) expect((z + x / 2) / 1000).toBeCloseTo(value, 9);
    }
  });

  test("level isentropes meet a cliff level", () => {
    const block = snapshot([stretched, across], (x) => (Math.abs(x) < 1000 ? 6000 : 0), { theta: (_, z) => z * z });
    for (const { lines } of traceContours(section(block.grid, block.field("theta")), 20).levels) {
      const heights = lines.flat().flatMap(([x, z]) => (Math.abs(x) >= 800 ? [z] : []));
      expect(Math.max(...heights) - Math.min(...heights)).toBeLessThan(1e-6);
    }
  });

  test("noise on a neutral layer draws no lines", () => {
    const theta = (x, z) => 300 + 1e-4 * Math.sin(x + z) - (Math.hypot(x, z) < 1000 ? 8 : 0);
    const neutral = snapshot([stretched, across], () => 0, { theta });
    const { levels } = traceContours(section(neutral.grid, neutral.field("theta")), 20);
    expect(Math.max(...levels.flatMap(({ lines }) => lines.flat().map(([x]) => Math.abs(x))))).toBeLessThan(1400);
  });
});

describe("three dimensions", () => {
  const axes = [axis("z", even(0, 8000, 20)), axis("y", even(-4200, 4200, 21)), across];
  const plume = (x, z, y) => Math.exp(-(x * x + (y + 2800) ** 2 + (z - 5000) ** 2) / 500 ** 2);
  const waves = snapshot(axes, (x, y) => hill(x, y - 200), { w: (x) => Math.sin(x / 900), z: (_, z) => z, plume });

  test("a map follows the ground", () => {
    const heights = aboveGround(waves.grid, waves.field("z"), 400);
    for (const [n, height] of heights.entries()) expect(height).toBeCloseTo(waves.grid.terrain[n] + 400, 6);
  });

  test("cuts go through the summit, or else through a plume that they would miss", () => {
    expect(axes[1].centres[chooseCuts(waves, waves.field("w")).row]).toBe(1200);
    const { row, height } = chooseCuts(waves, waves.field("plume"));
    expect([axes[1].centres[row], height]).toEqual([-2800, 5000]);
  });
});

describe("files", () => {
  test("a figure is an opaque PNG with its title in ink", async () => {
    const image = await loadImage(
      await encodePng(figureOf(snapshot([stretched, across], hill, { w: hill }), { colour: "w" })),
    );
    const context = createCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    expect(context.getImageData(0, 0, image.width, image.height).data.every((v, i) => i % 4 < 3 || v === 255)).toBe(
      true,
    );
    expect(context.getImageData(80, 10, 120, 30).data.filter((v) => v < 100).length).toBeGreaterThan(200);
  });

  test("any grid and field can be drawn, even one cell of one value", () => {
    const cells = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 3 });
    const size = fc.constantFrom(0, 1e-300, 1e-12, 1, 1e30);
    const property = fc.property(cells, size, fc.constantFrom(1, 1e3, 1e6), (counts, amplitude, width) => {
      const names = counts.length === 2 ? ["z", "x"] : ["z", "y", "x"];
      const axes = names.map((name, i) => axis(name, even(0, name === "x" ? width : 1000, counts[i])));
      const w = (x, z) => amplitude * Math.sin(x + z);
      const figure = figureOf(
        snapshot(axes, (x) => (600 * x) / width, { w, u: w, v: w }),
        { colour: "w", contours: "w" },
      );
      expect(figure.width).toBeLessThan(1500);
      expect(figure.height).toBeLessThan(700);
      const context = createCanvas(figure.width, figure.height).getContext("2d");
      context.fillText = (text) => expect(text).not.toMatch(/NaN|Infinity|undefined/);
      figure.draw(context);
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });
});

test("numbers, units and times read well", () => {
  expect([0.1 + 0.2, -2500, 3e-7].map((value) => formatNumber(value))).toEqual(["0.3", "−2500", "3×10⁻⁷"]);
  expect([formatUnits("kg m-3"), formatUnits("1"), formatUnits("K", -3)]).toEqual(["kg m⁻³", "", "10⁻³ K"]);
  expect([16 / 15, 900, 2700, 9000, 15 * 86400].map(formatDuration)).toEqual([
    "1.067 s",
    "900 s",
    "45 min",
    "2 h 30 min",
    "15 days",
  ]);
});

test("the ends of a small range share a power of ten", () => {
  const spin = { longName: "spin", units: "s-1" };
  expect(caption(spin, [-9.57e-5, 1.47e-4])).toBe("Spin, −95.7 to 147 × 10⁻⁶ s⁻¹");
  expect(caption(spin, [-0.5, 2])).toBe("Spin, −0.5 to 2 s⁻¹");
  expect(caption(spin, [0, 0])).toBe("Spin, 0 s⁻¹");
});
