// Backward trajectories by the midpoint rule, along great circles, and the parallel transport of vectors along them.
import { Bytes } from "../../bytes";
import { Components } from "../../interpolation/lattice";
import { add, broadcast, div, LANE, LANES, load, madd, mul, splat, sqrt, square, store, sub } from "../../simd";
import { atan2, smallAtan } from "./elementary";
import { interpolateRow, LinearInterpolation } from "./interpolation";
import { Faces, State, tangentialWind } from "./state";

/** The trajectories that arrive at the cell centres, or at one kind of face. */
@unmanaged
export class Trajectories {
  state!: State;
  /** The faces whose latitudes the arrival points have. */
  faces!: Faces;
  /** At the centres, in m/s east and north and layers a second down. Its mean at a point and `behind` it is used. */
  wind!: Components;
  behind!: Bytes;
  /** In cells, to the departure point: from the arrival point, and from the other kind of face with its indices. */
  shift!: Components;
  crossShift!: Components;
  /** The rotation by parallel transport: (u, v) arrives as (cos u + sin v, cos v − sin u). */
  cos!: usize;
  sin!: usize;
}

/**
 * Traces a row back for `duration`, and writes its shift and rotation. The work is in Cartesian coordinates whose x
 * axis lies under the point of arrival, so no latitude is special.
 */
function traceRow(paths: Trajectories, duration: f32, j: i32, k: i32): void {
  const box = paths.state.box;
  const behind = paths.behind;
  const first = box.offset(0, j, k);
  const stop = first + <usize>box.nx * LANE;
  const u = paths.wind.x;
  const v = paths.wind.y;
  const xs = paths.shift.x;
  const ys = paths.shift.y;
  const rotationCos = paths.cos;
  const rotationSin = paths.sin;
  const cos = broadcast(paths.faces.cos, j);
  const sin = broadcast(paths.faces.sin, j);
  const arcFactor = splat((-0.5 * duration) / paths.state.radius);
  for (let at = first; at < stop; at += 16) {
    // The point in the tangent plane that lies over the departure point is tan θ away, for an arc θ.
    const arcEast = mul(arcFactor, sumOfTwo(u + at, behind));
    const arcNorth = mul(arcFactor, sumOfTwo(v + at, behind));
    const stretch = madd(add(square(arcEast), square(arcNorth)), splat(1.0 / 3), splat(1));
    store(xs + at, mul(arcEast, stretch));
    store(ys + at, mul(arcNorth, stretch));
  }
  const rowsPerRadian = splat(<f32>box.ny / Mathf.PI);
  const columnsPerRadian = splat(<f32>box.nx / (2 * Mathf.PI));
  for (let at = first; at < stop; at += 16) {
    const y = load(xs + at);
    const north = load(ys + at);
    // The tiny term keeps a departure from exactly on the pole from being 0 / 0.
    const x = add(sub(cos, mul(sin, north)), splat(1e-15));
    const z = madd(cos, north, sin);
    const fromAxis = sqrt(add(square(x), square(y)));
    const sagitta = sub(fromAxis, x);
    store(ys + at, mul(rowsPerRadian, smallAtan(div(sub(north, mul(sin, sagitta)), madd(cos, sagitta, splat(1))))));
    store(xs + at, mul(columnsPerRadian, atan2(y, x)));
    // Parallel transport along the great circle, less a common factor.
    const length = sqrt(add(splat(1), add(square(y), square(north))));
    const p = madd(madd(sin, z, length), x, mul(cos, square(fromAxis)));
    const q = mul(madd(sin, length, z), f32x4.neg(y));
    const norm = div(splat(1), sqrt(add(square(p), square(q))));
    store(rotationCos + at, mul(p, norm));
    store(rotationSin + at, mul(q, norm));
  }
  if (!box.row) return;
  const omega = paths.wind.z;
  const zs = paths.shift.z;
  for (let at = first; at < stop; at += 16) store(zs + at, mul(splat(-0.5 * duration), sumOfTwo(omega + at, behind)));
}

function sumOfTwo(address: usize, behind: usize): v128 {
  return add(load(address), load(address - behind));
}

/**
 * For each cell centre, the wind at the midpoint of its trajectory, transported to the centre. `interpolation` takes
 * the wind along the shift, and overwrites the shift with the result.
 */
export function windAtMidpoints(
  begin: i32,
  end: i32,
  paths: Trajectories,
  interpolation: LinearInterpolation,
  duration: f32,
): void {
  const box = paths.state.box;
  const nx = box.nx;
  const u = interpolation.to.x;
  const v = interpolation.to.y;
  const cos = paths.cos;
  const sin = paths.sin;
  for (let j = begin; j < end; j++) {
    for (let k = 0; k < box.nz; k++) {
      traceRow(paths, duration / 2, j, k);
      interpolateRow(interpolation, j, k);
      for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
        const east = load(u + at);
        const north = load(v + at);
        store(u + at, madd(load(cos + at), east, mul(load(sin + at), north)));
        store(v + at, sub(mul(load(cos + at), north), mul(load(sin + at), east)));
      }
    }
  }
}

/** The departure points of the faces, given the wind at the midpoints. */
export function departurePoints(begin: i32, end: i32, paths: Trajectories, duration: f32): void {
  const box = paths.state.box;
  const faces = paths.faces;
  const shift = paths.shift;
  const crossShift = paths.crossShift;
  const nx = box.nx;
  const halfCell = splat(faces.isMeridional ? 0.5 : -0.5);
  for (let j = faces.firstRow(begin); j < end; j++) {
    for (let k = 0; k < box.nz; k++) {
      traceRow(paths, duration, j, k);
      for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
        store(crossShift.x + at, add(load(shift.x + at), halfCell));
        store(crossShift.y + at, sub(load(shift.y + at), halfCell));
      }
    }
  }
}

/** A vector at the departure points of one kind of face. */
@unmanaged
export class DepartureVector {
  paths!: Trajectories;
  normal!: usize;
  /** The other component, in the `capRows` next to each pole. Elsewhere it is averaged from `other`, on its own faces. */
  tangential!: usize;
  capRows!: i32;
  other!: usize;
  /** Receives the normal component at the arrival points. */
  out!: usize;
}

/**
 * Rotates a vector into the frame of its arrival points. If `out` is the faces' `rhs`, the wind becomes a first guess:
 * the new rhs plus `recall` times the last stage's implicit term.
 */
export function rotateVector(begin: i32, end: i32, vector: DepartureVector, recall: f32): void {
  const box = vector.paths.state.box;
  const faces = vector.paths.faces;
  const out = vector.out;
  const nx = box.nx;
  const behind = faces.behind;
  const beside = faces.beside;
  const normal = vector.normal;
  const tangential = vector.tangential;
  const other = vector.other;
  const cos = vector.paths.cos;
  const sin = vector.paths.sin;
  const sign = splat(faces.isMeridional ? -1 : 1);
  const wind = out === faces.rhs ? faces.wind : 0;
  for (let j = faces.firstRow(begin); j < end; j++) {
    const inCap = j < vector.capRows || j >= box.ny - vector.capRows;
    for (let k = 0; k < box.nz; k++) {
      for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
        const otherComponent = inCap ? load(tangential + at) : tangentialWind(other + at, behind, beside);
        const value = madd(load(cos + at), load(normal + at), mul(mul(sign, load(sin + at)), otherComponent));
        if (wind) store(wind + at, madd(splat(recall), sub(load(wind + at), load(out + at)), value));
        store(out + at, value);
      }
    }
  }
}
