// Values on meridians and parallels that cover the globe, and smooth functions through them.
import { InputError } from "../errors.ts";
import { brief } from "../messages.ts";
import { cos } from "../runtime/math.ts";
import { interval } from "./intervals.ts";

/** Evenly spaced meridians and any parallels, in degrees. */
export interface Graticule {
  readonly firstLon: number;
  readonly columns: number;
  /** Ascending. */
  readonly lats: Float64Array;
}

export interface GlobalMap extends Graticule {
  /** Row-major: south to north, and eastward. */
  readonly values: Float64Array;
}

/** The centres of even cells, none of which is on a pole. */
export const evenGraticule = (columns: number, rows: number): Graticule => ({
  firstLon: 180 / columns,
  columns,
  lats: Float64Array.from({ length: rows }, (_, j) => -90 + (180 * (j + 0.5)) / rows),
});

export function tabulate(
  { firstLon, columns, lats }: Graticule,
  field: (lon: number, lat: number) => number,
): GlobalMap {
  const values = new Float64Array(columns * lats.length).map((_, n) =>
    field(firstLon + (360 * (n % columns)) / columns, lats[Math.floor(n / columns)]),
  );
  return { firstLon, columns, lats, values };
}

/** How a file's ordered coordinates cover the globe. Either may descend, and the first meridian may come again last. */
export function coverage(lons: Float64Array, lats: Float64Array, label: string) {
  const [westward, southward] = [lons, lats].map((along) => along[0] > along[along.length - 1]);
  const [east, north] = [westward ? lons.toReversed() : lons, southward ? lats.toReversed() : lats];
  const [west, south, top] = [east[0], north[0], north[north.length - 1]];
  const step = (east[east.length - 1] - west) / (east.length - 1);
  const columns = Math.round(360 / step);
  const isRound =
    columns <= east.length && east.every((lon, i) => Math.abs(lon - west - (360 * i) / columns) < step / 20);
  const gaps = [(south + 90) / (north[1] - south), (90 - top) / (top - north[north.length - 2])];
  if (!isRound || columns < 4 || north.length < 4 || !gaps.every((gap) => gap > -0.01 && gap < 1.01)) {
    const span = `longitudes ${brief(west)} to ${brief(east[east.length - 1])} and latitudes ${brief(south)} to ${brief(top)}`;
    throw new InputError(`${label} must cover the globe, on evenly spaced meridians, but has ${span}`);
  }
  return {
    graticule: { firstLon: west, columns, lats: north.map((lat) => Math.max(-90, Math.min(90, lat))) },
    /** Where a row and a column of the graticule are in the file. */
    fileRow: (j: number) => (southward ? lats.length - 1 - j : j),
    fileColumn: (i: number) => (westward ? lons.length - 1 - i : i),
  };
}

/**
 * Cubic Lagrange interpolation. A meridian goes on across the pole as the opposite one, where east and north are
 * reversed: so `parity` is -1 for a component of a vector.
 */
export function interpolate({ firstLon, columns, lats, values }: GlobalMap, parity: 1 | -1 = 1) {
  const rows = lats.length;
  const [south, north] = [lats[0] < -90 + 1e-3 ? 1 : 0, lats[rows - 1] > 90 - 1e-3 ? rows - 2 : rows - 1];
  const rowOf = [south + 1, south, ...lats.keys(), north, north - 1];
  const nodes = Float64Array.from(rowOf, (j, k) => (k < 2 ? -180 - lats[j] : k < rows + 2 ? lats[j] : 180 - lats[j]));

  function alongRow(row: number, position: number): number {
    const whole = Math.floor(position);
    const [s, i, start] = [position - whole, (whole % columns) + columns, row * columns];
    const outer =
      (s + 1) * values[start + ((i + 2) % columns)] - (s - 2) * values[start + ((i + columns - 1) % columns)];
    const inner = (s - 1) * values[start + (i % columns)] - s * values[start + ((i + 1) % columns)];
    return (s * (s - 1) * outer) / 6 + ((s + 1) * (s - 2) * inner) / 2;
  }

  return (lon: number, lat: number): number => {
    const position = ((lon - firstLon) * columns) / 360;
    const first = Math.max(0, Math.min(rows, interval(nodes, lat) - 1));
    let sum = 0;
    for (let k = first; k < first + 4; k++) {
      let weight = 1;
      for (let m = first; m < first + 4; m++) if (m !== k) weight *= (lat - nodes[m]) / (nodes[k] - nodes[m]);
      const isBeyond = k < 2 || k >= rows + 2;
      sum += weight * (isBeyond ? parity * alongRow(rowOf[k], position + columns / 2) : alongRow(rowOf[k], position));
    }
    return sum;
  };
}

/** Weighted by area. */
export function globalMean({ columns, lats, values }: GlobalMap): number {
  const weights = lats.map((lat) => cos((lat / 180) * Math.PI));
  const sum = values.reduce((total, value, n) => total + value * weights[Math.floor(n / columns)], 0);
  return sum / columns / weights.reduce((total, weight) => total + weight);
}
