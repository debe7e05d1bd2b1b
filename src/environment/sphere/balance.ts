// Charney's (1955) nonlinear balance, ∇·(g ∇h + f k × v + (v · ∇) v) = 0, solved for the height or for the wind.

import { type GlobalMap, globalMean, interpolate, tabulate } from "../../formats/global-map.ts";
import { sin } from "../../runtime/math.ts";
import type { SphereField } from "../fields.ts";
import { Averager } from "./average.ts";
import { Calculus, type Vectors } from "./calculus.ts";
import { DEGREE, EARTH } from "./planet.ts";

const { radius, rotation, gravity } = EARTH;

/** The height that keeps a wind from diverging. A zonal wind is then steady. */
export function balancedHeight(u: SphereField, v: SphereField, coriolis: SphereField, meanHeight: number): SphereField {
  const on = ({ graticule }: Calculus) => [u, v, coriolis].map((field) => tabulate(graticule, field).values);
  let grid = new Calculus(360, 180);
  let fields = on(grid);
  const isZonal = fields.every((values) => values.every((value, n) => value === values[n - (n % 360)]));
  if (isZonal) {
    grid = new Calculus(4, 2880);
    fields = on(grid);
  }
  const [east, north, f] = fields;
  const advection = grid.advection([east, north]);
  const slope: Vectors = [
    grid.each((n) => (radius * f[n] * north[n] - advection[0][n]) / gravity),
    grid.each((n) => (-radius * f[n] * east[n] - advection[1][n]) / gravity),
  ];
  const heights = grid.potential(slope, () => 1, isZonal ? 0 : 120);
  const offset = meanHeight - globalMean(grid.mapOf(heights));
  return interpolate(grid.mapOf(heights.map((height) => height + offset)));
}

const ROWS = 90;
const WAVES = 48;
/** Within this latitude, |f| is held up. Within twice this, the acceleration is faded out. */
const TROPICS = 8;
const ITERATIONS = 2;
const RELAXATION = 0.7;
/** The equation has no solution in sharp ridges, so the acceleration is kept to this part of the Coriolis force. */
const LARGEST_ROSSBY_NUMBER = 0.5;

/**
 * The non-divergent wind that balances the heights of an analysis. The equation for its streamfunction ψ is multiplied
 * by the sign of f, which makes it ∇·(|f| ∇ψ) = ∇·(sign f (g ∇h + (v · ∇) v)). In the tropics, where heights say little
 * of the wind, |f| is held up and the sign goes smoothly through zero.
 */
export function balancedWinds(h: GlobalMap): { u: GlobalMap; v: GlobalMap } {
  const grid = new Calculus(2 * ROWS, ROWS);
  const { lats } = grid.graticule;
  const coriolis = (lat: number) => 2 * rotation * sin(lat * DEGREE);
  const weight = (lat: number) => Math.max(Math.abs(coriolis(lat)), coriolis(TROPICS));
  const f = lats.map(coriolis);
  const sign = lats.map((lat) => coriolis(lat) / weight(lat));
  const taper = lats.map((lat) => Math.min(1, (lat * lat) / (4 * TROPICS * TROPICS)));
  const slope = grid.gradient(
    h.lats.length > 1.5 * ROWS ? averaged(h) : tabulate(grid.graticule, interpolate(h)).values,
  );

  const windFor = (advection: Vectors): Vectors => {
    const force = (k: number) => grid.each((n, j) => sign[j] * (gravity * slope[k][n] + advection[k][n]));
    const [x, y] = grid.gradient(grid.potential([force(0), force(1)], weight, WAVES));
    return [y.map((value) => -value / radius), x.map((value) => value / radius)];
  };

  let advection: Vectors = [grid.each(() => 0), grid.each(() => 0)];
  let wind = windFor(advection);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const [[u, v], latest, previous] = [wind, grid.advection(wind), advection];
    const limit = grid.each((n, j) => {
      const bound = LARGEST_ROSSBY_NUMBER * radius * Math.abs(f[j]) * Math.sqrt(u[n] * u[n] + v[n] * v[n]);
      const size = Math.sqrt(latest[0][n] * latest[0][n] + latest[1][n] * latest[1][n]);
      return taper[j] * (size > bound ? bound / size : 1);
    });
    const relax = (k: number) =>
      grid.each((n) => previous[k][n] + RELAXATION * (limit[n] * latest[k][n] - previous[k][n]));
    advection = [relax(0), relax(1)];
    wind = windFor(advection);
  }
  return { u: grid.mapOf(wind[0]), v: grid.mapOf(wind[1]) };
}

function averaged(map: GlobalMap): Float64Array {
  const averager = new Averager(map, ROWS, 0);
  for (const j of map.lats.keys()) averager.add(j, map.values.subarray(j * map.columns, (j + 1) * map.columns));
  return averager.result().values;
}
