// A grid that is known only by the longitude and latitude of each of its points.
import { atan, atan2, cos, hypot, sin, tan } from "../../runtime/math.ts";
import { isStrictlyMonotonic } from "../intervals.ts";
import { type Axes, type LonLatArrays, nearLongitude, type Pair, type Projection } from "./crs.ts";
import { exchangePole } from "./rotated-pole.ts";

const RADIANS = Math.PI / 180;
const NEWTON_STEPS = 50;
/** In cells. */
const TOLERANCE = 1e-7;

export const indices = (count: number) => new Float64Array(count).map((_, i) => i);

/** The axes of a grid whose rows are parallels and whose columns are meridians, to a thousandth of a cell. */
function separable({ lon, lat, columns, rows }: LonLatArrays): Axes | undefined {
  const x = lon.slice(0, columns);
  for (let i = 1; i < columns; i++) x[i] = nearLongitude(x[i], x[i - 1]);
  const y = indices(rows).map((j) => lat[j * columns]);
  if (!isStrictlyMonotonic(x) || !isStrictlyMonotonic(y)) return undefined;
  const [slackX, slackY] = [x, y].map((axis) => 1e-3 * Math.abs(axis[1] - axis[0]));
  const fits = (_: number, n: number) =>
    Math.abs(nearLongitude(lon[n] - x[n % columns])) <= slackX &&
    Math.abs(lat[n] - y[Math.floor(n / columns)]) <= slackY;
  return lon.every(fits) ? { x, y, crs: { unit: "degrees" } } : undefined;
}

/** The stereographic plane about a point, on which a grid is smooth across the date line and the poles. */
function planeAbout(lon0: number, lat0: number): Projection {
  return {
    fromLonLat(lon, lat) {
      const [azimuth, elevation] = exchangePole(lon - lon0, lat, lat0);
      const radius = tan(((90 - elevation) * RADIANS) / 2);
      return [radius * cos(azimuth * RADIANS), radius * sin(azimuth * RADIANS)];
    },
    toLonLat(u, v) {
      const [lon, lat] = exchangePole(atan2(v, u) / RADIANS, 90 - (2 * atan(hypot(u, v))) / RADIANS, lat0);
      return [nearLongitude(lon + lon0), lat];
    },
  };
}

/** Bilinear in each cell, and continued beyond the outer ones. Newton's method inverts it. */
function interpolated({ lon, lat, columns, rows }: LonLatArrays): Projection {
  const middle = (rows >> 1) * columns + (columns >> 1);
  const plane = planeAbout(lon[middle], lat[middle]);
  const at = (x: number, y: number) => {
    const [i, j] = [Math.max(0, Math.min(columns - 2, Math.floor(x))), Math.max(0, Math.min(rows - 2, Math.floor(y)))];
    const [s, t] = [x - i, y - j];
    const n = j * columns + i;
    const [a, b, c, d] = [n, n + 1, n + columns, n + columns + 1].map((k) => plane.fromLonLat(lon[k], lat[k]));
    return [0, 1].map((k) => {
      // The twist is not continued outward, where it would magnify the rounding of the coordinates.
      const [twist, inS, inT] = [a[k] - b[k] - c[k] + d[k], Math.max(0, Math.min(1, s)), Math.max(0, Math.min(1, t))];
      const [byX, byY] = [b[k] - a[k], c[k] - a[k]];
      return { value: a[k] + s * byX + t * byY + inS * inT * twist, byX: byX + inT * twist, byY: byY + inS * twist };
    });
  };
  return {
    toLonLat(x, y) {
      const [u, v] = at(x, y);
      return plane.toLonLat(u.value, v.value);
    },
    fromLonLat(longitude, latitude): Pair {
      const target = plane.fromLonLat(longitude, latitude);
      let [x, y] = [(columns - 1) / 2, (rows - 1) / 2];
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const [u, v] = at(x, y);
        const [du, dv, determinant] = [target[0] - u.value, target[1] - v.value, u.byX * v.byY - u.byY * v.byX];
        const [dx, dy] = [(du * v.byY - dv * u.byY) / determinant, (dv * u.byX - du * v.byX) / determinant];
        [x, y] = [x + dx, y + dy];
        const outside = x < 0 || y < 0 || x > columns - 1 || y > rows - 1;
        // Outside the grid the map has small jumps, between which the steps may never settle.
        if (Math.abs(dx) + Math.abs(dy) < TOLERANCE || (outside && step === NEWTON_STEPS - 1)) return [x, y];
      }
      return [Number.NaN, Number.NaN];
    },
  };
}

/** Degrees if the grid follows meridians and parallels. Otherwise x and y count the columns and rows, from 0. */
export function axesFromLonLat(points: LonLatArrays): Axes {
  const { lon, lat, columns, rows } = points;
  const [x, y] = [indices(columns), indices(rows)];
  if (columns < 2 || rows < 2 || !lon.every(Number.isFinite) || !lat.every((angle) => Math.abs(angle) <= 90)) {
    return { x, y, crs: { problem: "its longitudes and latitudes have gaps, or are too few" } };
  }
  return separable(points) ?? { x, y, crs: { projection: interpolated(points) } };
}
