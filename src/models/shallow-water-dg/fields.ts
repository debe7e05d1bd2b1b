// The named fields, evaluated from their polynomials.
import { type Basis, legendreBasis } from "../../dg/bases.ts";
import type { Line } from "../../grids/line.ts";
import type { Basin, Float64Block, Space } from "./basin.ts";

/** The basis at one coordinate within an element. */
interface BasisAtPoint {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** Points within an element. Those in a column share their sums along x. */
type Columns = readonly { readonly x: BasisAtPoint; readonly points: readonly { y: BasisAtPoint; index: number }[] }[];

/** Adds its part of a field at some points of an element to `out`, from `first` on. */
type Term = (element: number, columns: Columns, out: Float64Array, first: number) => void;

interface Series {
  readonly array: Float64Block;
  /** Numbers in a mode, and which of them is meant. */
  readonly width: number;
  readonly lane: number;
  size(element: number): number;
  start(element: number): number;
}

export class Fields {
  readonly #basin: Basin;
  readonly #basis: Basis;

  constructor(basin: Basin) {
    this.#basin = basin;
    this.#basis = legendreBasis(basin.sizes.max - 1);
  }

  /** At the same points of every element, the points running fastest. Also gives `terrain`. */
  inElements(name: string, points: readonly (readonly number[])[]): Float64Array {
    const [offset, ...terms] = this.#termsOf(name);
    const columns = Array.from(new Set(points.map(([r]) => r)), (x) => ({
      x: this.#place(x),
      points: points.flatMap(([r, s], index) => (r === x ? [{ y: this.#place(s), index }] : [])),
    }));
    const { count } = this.#basin;
    const out = new Float64Array(count * points.length).fill(offset);
    for (const term of terms)
      for (let element = 0; element < count; element++) term(element, columns, out, element * points.length);
    return out;
  }

  sample(name: string, xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
    const { x, y } = this.#basin.domain;
    const [offset, ...terms] = this.#termsOf(name);
    // The points of one row of elements are taken together.
    const rows = new Map<number, { y: BasisAtPoint; index: number }[]>();
    for (let j = 0; j < ys.length; j++) {
      const row = this.#locate(y, ys[j]);
      if (!row) continue;
      const points = rows.get(row.cell) ?? [];
      points.push({ y: row.place, index: j * xs.length });
      rows.set(row.cell, points);
    }
    const out = new Float64Array(xs.length * ys.length).fill(Number.NaN);
    for (let i = 0; i < xs.length; i++) {
      const column = this.#locate(x, xs[i]);
      if (!column) continue;
      for (const [row, points] of rows) {
        for (const { index } of points) out[i + index] = offset;
        for (const term of terms) term(row * x.cells + column.cell, [{ x: column.place, points }], out, i);
      }
    }
    return out;
  }

  #place(r: number): BasisAtPoint {
    return { values: this.#basis.values(r), slopes: this.#basis.slopes(r) };
  }

  /** A point on a face belongs to the cell beyond it. */
  #locate(line: Line, at: number): { cell: number; place: BasisAtPoint } | undefined {
    const position = line.locate(at);
    const cell = Math.min(Math.floor(position), line.cells - 1);
    return Number.isNaN(position) ? undefined : { cell, place: this.#place(position - cell) };
  }

  /** `sign` times a series, or times its derivative `by` an axis. */
  #term({ array: { values }, width, lane, size: sizeOf, start }: Series, sign = 1, by?: "x" | "y"): Term {
    const { domain, sizes } = this.#basin;
    const rows = new Float64Array(sizes.max);
    return (element, columns, out, first) => {
      const size = sizeOf(element);
      const cell = by === "x" ? element % domain.x.cells : Math.floor(element / domain.x.cells);
      const scale = by ? sign / domain[by].width(cell) : sign;
      for (const { x, points } of columns) {
        const alongX = by === "x" ? x.slopes : x.values;
        for (let j = 0, at = start(element) + lane; j < size; j++) {
          let sum = 0;
          for (let k = 0; k < size; k++, at += width) sum += values[at] * alongX[k];
          rows[j] = sum;
        }
        for (const { y, index } of points) {
          const alongY = by === "y" ? y.slopes : y.values;
          let sum = 0;
          for (let j = 0; j < size; j++) sum += rows[j] * alongY[j];
          out[first + index] += scale * sum;
        }
      }
    };
  }

  #termsOf(name: string): [offset: number, ...Term[]] {
    const { flow, surface, velocity, bedCoriolis, tracers, domain, sizes, vectorSlot } = this.#basin;
    const series = (array: Float64Block, space: Space, extraDegree: number, width: number, lane = 0): Series => {
      const { values } = space.degrees;
      const size = (element: number) => values[element] + 1 + extraDegree;
      return { array, width, lane, size, start: this.#basin.starts(space, width) };
    };
    const height = series(surface, flow, 0, 1);
    const bed = {
      array: bedCoriolis,
      width: 2,
      lane: 0,
      size: () => sizes.velocity,
      start: (n: number) => n * vectorSlot,
    };
    const [u, v] = [0, 1].map((lane) => series(velocity, flow, flow.extraDegree, 2, lane));
    const degree: Term = (element, columns, out, first) => {
      for (const { points } of columns) for (const { index } of points) out[first + index] = height.size(element) - 1;
    };
    const tracer = tracers.find((one) => one.name === name);
    if (tracer) return [tracer.offset, this.#term(series(tracer.modes, tracer.space, 0, 2))];
    switch (name) {
      case "h":
        return [domain.surface.offset, this.#term(height)];
      case "terrain":
        return [domain.surface.offset, this.#term(bed)];
      case "depth":
        return [0, this.#term(height), this.#term(bed, -1)];
      case "u":
      case "v":
        return [0, this.#term(name === "u" ? u : v)];
      case "vorticity":
        return [0, this.#term(v, 1, "x"), this.#term(u, -1, "y")];
      default:
        return [0, degree];
    }
  }
}
