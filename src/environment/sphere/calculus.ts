// Derivatives and an elliptic solver for set-up, on the cell centres of an even grid over the unit sphere.
import { evenGraticule, type GlobalMap, type Graticule } from "../../formats/global-map.ts";
import { cos, sin } from "../../runtime/math.ts";
import { DEGREE } from "./planet.ts";

/** Eastward and northward components. */
export type Vectors = readonly [east: Float64Array, north: Float64Array];

export class Calculus {
  readonly graticule: Graticule;
  readonly #columns: number;
  readonly #rows: number;
  readonly #cosines: Float64Array;

  /** `columns` must be even, so that each meridian has an opposite. */
  constructor(columns: number, rows: number) {
    this.graticule = evenGraticule(columns, rows);
    [this.#columns, this.#rows] = [columns, rows];
    this.#cosines = this.graticule.lats.map((lat) => cos(lat * DEGREE));
  }

  mapOf = (values: Float64Array): GlobalMap => ({ ...this.graticule, values });

  /** An array of `value` at each index, row and column. */
  each(value: (n: number, j: number, i: number) => number): Float64Array {
    const values = new Float64Array(this.#columns * this.#rows);
    for (let j = 0, n = 0; j < this.#rows; j++) for (let i = 0; i < this.#columns; i++, n++) values[n] = value(n, j, i);
    return values;
  }

  /** The value at a row that may lie beyond a pole, where a vector's component (`parity` -1) changes sign. */
  #at(values: Float64Array, j: number, i: number, parity: number): number {
    const [columns, rows] = [this.#columns, this.#rows];
    if (j >= 0 && j < rows) return values[j * columns + ((i + columns) % columns)];
    return parity * values[(j < 0 ? -1 - j : 2 * rows - 1 - j) * columns + ((i + columns / 2) % columns)];
  }

  /** To fourth order. */
  gradient(values: Float64Array, parity: 1 | -1 = 1): Vectors {
    const slope = (j: number, i: number, dj: number, di: number) =>
      (8 * (this.#at(values, j + dj, i + di, parity) - this.#at(values, j - dj, i - di, parity)) -
        (this.#at(values, j + 2 * dj, i + 2 * di, parity) - this.#at(values, j - 2 * dj, i - 2 * di, parity))) /
      12;
    return [
      this.each((_, j, i) => (slope(j, i, 0, 1) * this.#columns) / (2 * Math.PI * this.#cosines[j])),
      this.each((_, j, i) => (slope(j, i, 1, 0) * this.#rows) / Math.PI),
    ];
  }

  /** (v · ∇) v, with the terms that the sphere's curvature adds. */
  advection([u, v]: Vectors): Vectors {
    const [[ux, uy], [vx, vy]] = [this.gradient(u, -1), this.gradient(v, -1)];
    const tangents = this.graticule.lats.map((lat, j) => sin(lat * DEGREE) / this.#cosines[j]);
    return [
      this.each((n, j) => u[n] * ux[n] + v[n] * uy[n] - u[n] * v[n] * tangents[j]),
      this.each((n, j) => u[n] * vx[n] + v[n] * vy[n] + u[n] * u[n] * tangents[j]),
    ];
  }

  /**
   * Solves ∇·(w ∇p) = ∇·F for a positive weight w of latitude, up to a constant: by Fourier series along the
   * parallels, to wavenumber `waves`, and finite volumes along the meridians.
   */
  potential([east, north]: Vectors, weight: (lat: number) => number, waves: number): Float64Array {
    const [columns, rows, cosines] = [this.#columns, this.#rows, this.#cosines];
    const step = Math.PI / rows;
    const faceLats = Float64Array.from({ length: rows + 1 }, (_, j) => -90 + (180 * j) / rows);
    const widths = faceLats.map((lat, j) => (j % rows === 0 ? 0 : cos(lat * DEGREE)));
    const links = faceLats.map((lat, j) => (widths[j] * weight(lat)) / (step * step));
    const weights = this.graticule.lats.map((lat) => weight(lat));
    // The mean of F between the centres on either side of each southern face.
    const across = (j: number, i: number) => this.#at(north, j, i, -1);
    const flux = this.each(
      (_, j, i) => (widths[j] * (13 * (across(j - 1, i) + across(j, i)) - across(j - 2, i) - across(j + 1, i))) / 24,
    );
    const outflow = this.each((n, j) => ((j + 1 < rows ? flux[n + columns] : 0) - flux[n]) / step);

    const [cosTable, sinTable] = [cos, sin].map((f) =>
      new Float64Array(columns).map((_, i) => f((2 * Math.PI * i) / columns)),
    );
    const result = new Float64Array(columns * rows);
    const [c, s, a, b, ratio] = [columns, columns, rows, rows, rows].map((length) => new Float64Array(length));
    for (let m = 0; m <= waves; m++) {
      for (let i = 0; i < columns; i++) [c[i], s[i]] = [cosTable[(m * i) % columns], sinTable[(m * i) % columns]];
      for (let j = 0; j < rows; j++) {
        let [cosine, sine] = [0, 0];
        for (let i = 0, n = j * columns; i < columns; i++, n++) {
          cosine += outflow[n] * c[i] + m * east[n] * s[i];
          sine += outflow[n] * s[i] - m * east[n] * c[i];
        }
        // Thomas's algorithm. The zonal mean is tied to zero in the first row.
        const own = m === 0 && j === 0 ? links[1] : (m * m * weights[j]) / cosines[j];
        const pivot = own + links[j + 1] + (j > 0 ? links[j] * (1 - ratio[j - 1]) : 0);
        const scale = (m === 0 ? -1 : -2) / columns;
        ratio[j] = links[j + 1] / pivot;
        a[j] = (scale * cosine + (j > 0 ? links[j] * a[j - 1] : 0)) / pivot;
        b[j] = (scale * sine + (j > 0 ? links[j] * b[j - 1] : 0)) / pivot;
      }
      for (let j = rows - 1; j >= 0; j--) {
        if (j < rows - 1) [a[j], b[j]] = [a[j] + ratio[j] * a[j + 1], b[j] + ratio[j] * b[j + 1]];
        for (let i = 0, n = j * columns; i < columns; i++, n++) result[n] += a[j] * c[i] + b[j] * s[i];
      }
    }
    return result;
  }
}
