// Running means over squares on the globe.
import { evenGraticule, type GlobalMap, type Graticule } from "../../formats/global-map.ts";
import { cos, sin } from "../../runtime/math.ts";
import { DEGREE } from "./planet.ts";

/** Takes a fine map a row at a time, so that all of it need never be in memory. Each value stands for its cell. */
export class Averager {
  readonly #source: Graticule;
  readonly #target: Graticule;
  readonly #width: number;
  readonly #sums: Float64Array;
  readonly #weights: Float64Array;

  /** The squares are `width` degrees of a great circle across, and centred on `rows` even parallels. */
  constructor(source: Graticule, rows: number, width: number) {
    this.#source = source;
    this.#target = evenGraticule(2 * rows, rows);
    this.#width = Math.max(width, 180 / rows);
    this.#sums = new Float64Array(2 * rows * rows);
    this.#weights = new Float64Array(rows);
  }

  add(row: number, values: Float64Array): void {
    const [{ firstLon, columns, lats }, target] = [this.#source, this.#target];
    const south = row === 0 ? -90 : (lats[row - 1] + lats[row]) / 2;
    const north = row === lats.length - 1 ? 90 : (lats[row] + lats[row + 1]) / 2;
    const totals = new Float64Array(columns + 1);
    for (let i = 0; i < columns; i++) totals[i + 1] = totals[i] + values[i];
    const integral = (lon: number) => {
      const position = ((lon - firstLon) * columns) / 360 + 0.5;
      const whole = Math.floor(position);
      const turns = Math.floor(whole / columns);
      const i = whole - turns * columns;
      return turns * totals[columns] + totals[i] + (position - whole) * values[i];
    };
    for (const [j, lat] of target.lats.entries()) {
      const [from, to] = [Math.max(south, lat - this.#width / 2), Math.min(north, lat + this.#width / 2)];
      if (to <= from) continue;
      const weight = sin(to * DEGREE) - sin(from * DEGREE);
      const span = Math.min(360, this.#width / cos(lat * DEGREE));
      this.#weights[j] += weight;
      for (let i = 0; i < target.columns; i++) {
        const lon = target.firstLon + (360 * i) / target.columns;
        const mean = ((integral(lon + span / 2) - integral(lon - span / 2)) * 360) / (span * columns);
        this.#sums[j * target.columns + i] += weight * mean;
      }
    }
  }

  result(): GlobalMap {
    const { columns } = this.#target;
    return { ...this.#target, values: this.#sums.map((sum, n) => sum / this.#weights[Math.floor(n / columns)]) };
  }
}
