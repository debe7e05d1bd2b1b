// The DG kernels, called through `foehn/kernels`: Legendre modes, and one more Gauss point than the degree.
import { transpose } from "../../src/dg/tables.ts";
import { lineTables } from "../../src/kernels/dg/laplacian.ts";
import { product, type Space, spaceOf } from "../../src/kernels/dg/space.ts";
import { createDgGrid, type DgField, type DgGrid, type DgGridOptions } from "../../src/kernels/index.ts";
import * as plain from "./plain/dg.ts";
import { noise, type Plain, type Pose, REALS, times } from "./problem.ts";

type Kind = "coefficients" | "values";

interface Operation {
  readonly from: Kind;
  readonly to: Kind;
  kernel(grid: DgGrid, out: DgField, input: DgField): void;
  /** For the other versions. */
  table(space: Space): number[];
  /** For each point, with `n` of them along an axis. */
  flops(n: number): number;
  readonly javascript: Plain;
  readonly c: string;
}

/** As near to a cube as `count` allows, and even, so that no lane is idle. */
function elementsFor(count: number): number[] {
  const side = Math.max(2, 2 * Math.round(Math.cbrt(count) / 2));
  return [side, side, Math.max(1, Math.round(count / (side * side)))];
}

const onBricks =
  ({ from, to, kernel, table, flops, javascript, c }: Operation) =>
  (degree: number): Pose =>
  async ({ precision, ...scale }) => {
    const [n, Reals] = [degree + 1, REALS[precision]];
    const bytes = 2 * Reals.BYTES_PER_ELEMENT;
    const elements = elementsFor(scale.points(bytes) / n ** 3);
    const options: DgGridOptions = { elements, degree, precision: precision === "f64" ? "double" : "single" };
    const [grid, points] = [await createDgGrid(options), product(elements) * n ** 3];
    const list = noise(precision, points, degree);
    const first = grid[from](list);
    const copies = times(scale.copies(points * bytes), (copy) => {
      const [input, out] = [copy === 0 ? first : grid[from](), grid[to]()];
      grid.combine(input, 1, first, 0, first);
      return { input, out };
    });
    return {
      points,
      bytes,
      flops: flops(n),
      javascript,
      c: `${c}${n}`,
      shape: [n, ...elements],
      kernels: copies.map((copy) => () => kernel(grid, copy.out, copy.input)),
      result: () => copies[0].out.toArray(),
      arrays: [Reals.from(table(spaceOf(options))), list, new Reals(points)],
    };
  };

const flat = (rows: readonly Float64Array[]) => rows.flatMap((row) => [...row]);

/** From coefficients to values at the points: one matrix along each axis in turn. */
export const contraction = onBricks({
  from: "coefficients",
  to: "values",
  javascript: plain.evaluate,
  c: "evaluate",
  kernel: (grid, out, u) => grid.evaluate(out, u),
  table: ({ tables }) => flat(tables.values),
  flops: (n) => 3 * n,
});

/** The integral of a field times each basis function. */
export const quadrature = onBricks({
  from: "values",
  to: "coefficients",
  javascript: plain.integrate,
  c: "integrate",
  kernel: (grid, out, f) => grid.integrate(out, f),
  table({ tables: { values, rule }, widths }) {
    const weights = widths.reduce((all, width) => [...rule.weights].flatMap((w) => all.map((v) => v * w * width)), [1]);
    return [...flat(transpose(values)), ...weights];
  },
  flops: (n) => 3 * n,
});

export const laplacian = onBricks({
  from: "coefficients",
  to: "coefficients",
  javascript: plain.laplacian,
  c: "laplacian",
  kernel: (grid, out, u) => grid.laplacian(out, u),
  table: (space) => lineTables(space).flat(),
  flops: (n) => (3 * (2 * Math.ceil((n * n) / 2) + 11 * n - 12)) / n + 2,
});
