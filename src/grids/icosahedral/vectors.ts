// Points of the unit sphere, and directions at them, as Cartesian vectors. z points north and x to longitude 0.
import { atan2, cos, sin } from "../../runtime/math.ts";

export type Vector = readonly [x: number, y: number, z: number];

/** Entry `n` of an array of x, y and z in turn. */
export const pointAt = (points: Float64Array, n: number): Vector => [
  points[3 * n],
  points[3 * n + 1],
  points[3 * n + 2],
];

export function tabulatePoints(count: number, point: (n: number) => Vector): Float64Array {
  const points = new Float64Array(3 * count);
  for (let n = 0; n < count; n++) {
    const p = point(n);
    points[3 * n] = p[0];
    points[3 * n + 1] = p[1];
    points[3 * n + 2] = p[2];
  }
  return points;
}

export const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const plus = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (scale: number, a: Vector): Vector => [scale * a[0], scale * a[1], scale * a[2]];
export const norm = (a: Vector) => Math.sqrt(dot(a, a));
export const unit = (a: Vector) => times(1 / norm(a), a);

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** Positive if the three points run anticlockwise, seen from above. */
export const tripleProduct = (a: Vector, b: Vector, c: Vector) => dot(a, cross(minus(b, a), minus(c, a)));

/** The distance along the great circle. */
export const arc = (a: Vector, b: Vector) => atan2(norm(cross(a, b)), dot(a, b));

/** Of a spherical triangle (Van Oosterom and Strackee's formula). */
export const area = (a: Vector, b: Vector, c: Vector) =>
  2 * atan2(tripleProduct(a, b, c), 1 + dot(a, b) + dot(b, c) + dot(c, a));

/** The barycentric coordinates of the place where the ray through `p` meets the flat triangle. */
export function barycentric(p: Vector, a: Vector, b: Vector, c: Vector): Vector {
  const parts: Vector = [tripleProduct(p, b, c), tripleProduct(a, p, c), tripleProduct(a, b, p)];
  return times(1 / (parts[0] + parts[1] + parts[2]), parts);
}

const DEGREE = Math.PI / 180;

/** From radians. */
export const fromAngles = (lon: number, lat: number): Vector => [cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)];

/** In degrees, from 0 up to 360. */
export const longitude = (p: Vector) => (atan2(p[1], p[0]) / DEGREE + 360) % 360;
export const latitude = (p: Vector) => atan2(p[2], Math.sqrt(p[0] * p[0] + p[1] * p[1])) / DEGREE;

/** The unit vectors east and north at a point; at a pole, as on the meridian of longitude 0. */
export function tangentBasis(p: Vector): readonly [east: Vector, north: Vector] {
  const east: Vector = p[0] === 0 && p[1] === 0 ? [0, 1, 0] : unit([-p[1], p[0], 0]);
  return [east, cross(p, east)];
}
