// From fields to Legendre modes, by Gauss quadrature in every element.
import { legendreBasis } from "../../dg/bases.ts";
import { gaussRule } from "../../dg/rules.ts";
import type { Line } from "../../grids/line.ts";

/** A field as the modes of each element in turn, of its anomaly from `offset`. */
export interface Modes {
  readonly offset: number;
  /** Modes along an axis. */
  readonly size: number;
  readonly values: Float64Array;
}

export class Projection {
  readonly size: number;
  /** The points along each axis at which a field is needed. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** For each mode, its weighted values at the points of one cell. */
  readonly #weighted: Float64Array[];

  constructor(x: Line, y: Line, size: number) {
    const { points, weights } = gaussRule(size + 1);
    const along = ({ cells, faces }: Line) =>
      new Float64Array(cells * points.length).map((_, n) => {
        const cell = Math.floor(n / points.length);
        return faces[cell] + points[n % points.length] * (faces[cell + 1] - faces[cell]);
      });
    const basis = Array.from(points, legendreBasis(size - 1).values);
    this.size = size;
    [this.x, this.y] = [along(x), along(y)];
    this.#weighted = Array.from({ length: size }, (_, k) => weights.map((weight, q) => weight * basis[q][k]));
  }

  tabulate(field: (x: number, y: number, z: number) => number): Float64Array {
    const { x, y } = this;
    const values = new Float64Array(x.length * y.length);
    for (let n = 0; n < values.length; n++) values[n] = field(x[n % x.length], y[Math.floor(n / x.length)], 0);
    return values;
  }

  /** One mode along a cell, from the values at its points. A constant has no other mode, not even by rounding. */
  mode(k: number, values: Float64Array, first: number, stride: number): number {
    const weighted = this.#weighted[k];
    let sum = 0;
    for (let q = 1; q <= this.size; q++) sum += weighted[q] * (values[first + q * stride] - values[first]);
    return k === 0 ? sum + values[first] : sum;
  }

  /** From values at every combination of `x` and `y`, with `y` slowest. */
  project(values: Float64Array, offset = 0): Modes {
    const { size } = this;
    const [points, row] = [size + 1, this.x.length];
    const shifted = values.map((value) => value - offset);
    const modes = new Float64Array((values.length / (points * points)) * size * size);
    const alongX = new Float64Array(points * size);
    let at = 0;
    for (let corner = 0; corner < values.length; corner += points * row) {
      for (let first = corner; first < corner + row; first += points) {
        for (let q = 0; q < points; q++) {
          for (let k = 0; k < size; k++) alongX[q * size + k] = this.mode(k, shifted, first + q * row, 1);
        }
        for (let j = 0; j < size; j++) for (let k = 0; k < size; k++) modes[at++] = this.mode(j, alongX, k, size);
      }
    }
    return { offset, size, values: modes };
  }

  constant(value: number): Modes {
    const { size, x, y } = this;
    const values = new Float64Array((x.length / (size + 1)) * (y.length / (size + 1)) * size * size);
    for (let n = 0; n < values.length; n += size * size) values[n] = value;
    return { offset: 0, size, values };
  }

  /** As `project`, about the mean of the values, so that rounding is relative to the variations. */
  projectAnomaly(values: Float64Array): Modes {
    return this.project(
      values,
      values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / values.length,
    );
  }
}
