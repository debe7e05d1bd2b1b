// The kernel benchmarks as a picture: a row for each kernel, with its versions' times on a logarithmic scale.
import { extent } from "../../src/grids/extent.ts";
import { formatNumber, multiples, type Range } from "../../src/plot/numbers.ts";
import type { Figure } from "../../src/plot/page.ts";
import {
  type Context,
  drawText,
  FAINT_INK,
  INK,
  Panel,
  type Point,
  strokeLines,
  tracePath,
} from "../../src/plot/panel.ts";
import type { Result } from "./suite.ts";

const [WIDTH, LEFT, RIGHT, GAP, TOP, BOTTOM, ROW] = [1100, 280, 24, 28, 104, 58, 20];
const TITLES = { in: "In cache", out: "Out of cache" };

interface Series {
  readonly name: string;
  readonly colour: string;
  ns(result: Result): number | undefined;
  trace(context: Context, x: number, y: number): void;
}

/** Shapes as well as colours tell them apart. Later ones are drawn on top. */
const SERIES: readonly Series[] = [
  {
    name: "WebAssembly at the peak flop rate or the full bandwidth",
    colour: INK,
    ns: (result) => (result.simd_ns_a_point * Math.max(result.percent_of_peak, result.percent_of_bandwidth)) / 100,
    trace: (context, x, y) => context.rect(x - 1, y - 7, 2, 14),
  },
  {
    name: "JavaScript",
    colour: "#d98a1f",
    ns: (result) => result.javascript_ns_a_point,
    trace: (context, x, y) => context.rect(x - 4.5, y - 4.5, 9, 9),
  },
  {
    name: "C",
    colour: "#8b949e",
    ns: (result) => result.c_ns_a_point,
    trace: (context, x, y) =>
      tracePath(context, [
        [x - 7, y],
        [x, y - 7],
        [x + 7, y],
        [x, y + 7],
      ]),
  },
  {
    name: "WebAssembly",
    colour: "#1f5fa8",
    ns: (result) => result.simd_ns_a_point,
    trace: (context, x, y) => context.arc(x, y, 4.5, 0, 2 * Math.PI),
  },
];

function mark(context: Context, { colour, trace }: Series, [x, y]: Point): void {
  context.beginPath();
  trace(context, x, y);
  context.fillStyle = colour;
  context.fill();
}

const rowOf = ({ kernel, precision }: Result) => `${kernel}, ${precision}`;

/** The panel's x is the logarithm of the time, and its y the row. */
function drawPanel(context: Context, panel: Panel, results: readonly Result[], rows: readonly string[]): void {
  const { left, top, width, height } = panel.box;
  context.fillStyle = "#f3f5f7";
  for (let row = 0; row < rows.length; row += 2) context.fillRect(left, top + row * ROW, width, ROW);
  for (const power of multiples(panel.x.range, 1)) {
    const [x] = panel.at(power, 0);
    strokeLines(context, [[top, top + height + 5].map((y) => [x, y])], "#c9ced4");
    drawText(context, formatNumber(10 ** power), x, top + height + 16);
  }
  for (const series of SERIES) {
    for (const result of results) {
      const ns = series.ns(result);
      if (ns) mark(context, series, panel.at(Math.log10(ns), rows.indexOf(rowOf(result))));
    }
  }
  context.strokeStyle = INK;
  context.strokeRect(left, top, width, height);
  drawText(context, "Nanoseconds a point", left + width / 2, top + height + 38, { size: 14 });
  drawText(context, panel.x.label, left, top - 14, { size: 15, align: "left" });
}

export function kernelChart(results: readonly Result[]): Figure {
  const rows = [...new Set(results.map(rowOf))];
  const caches = [...new Set(results.map(({ cache }) => cache))];
  const shown = SERIES.filter((series) => results.some(series.ns));
  const [least, most] = extent(
    shown.flatMap(({ ns }) => results.map((result) => Math.log10(ns(result) ?? Number.NaN))),
  );
  const range: Range = [Math.min(least - 0.15, Math.floor(most) - 1.05), most + 0.15];
  const subject = { left: LEFT, top: TOP, width: WIDTH - LEFT - RIGHT, height: ROW * rows.length };
  const [width, height] = [(subject.width + GAP) / caches.length - GAP, TOP + subject.height + BOTTOM];
  const caption = "The time of each kernel on one thread: further left is faster";

  function draw(context: Context): void {
    context.fillStyle = "white";
    context.fillRect(0, 0, WIDTH, height);
    drawText(context, caption, LEFT, 24, { size: 18, align: "left" });
    let x = LEFT + 6;
    for (const series of shown.toReversed()) {
      mark(context, series, [x, 54]);
      x += 44 + drawText(context, series.name, x + 13, 54, { align: "left", colour: FAINT_INK });
    }
    for (const [n, row] of rows.entries()) drawText(context, row, LEFT - 10, TOP + (n + 0.5) * ROW, { align: "right" });
    for (const [n, cache] of caches.entries()) {
      const panel = new Panel(
        { ...subject, left: LEFT + n * (width + GAP), width },
        { label: TITLES[cache], units: "1", range },
        { label: "Kernel", units: "1", range: [rows.length - 0.5, -0.5] },
      );
      drawPanel(
        context,
        panel,
        results.filter((result) => result.cache === cache),
        rows,
      );
    }
  }
  return { width: WIDTH, height, caption, subject, draw, read: () => undefined };
}
