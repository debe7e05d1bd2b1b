// Chooses each element's degree from the energy of its highest modes (Tumolo et al. 2012, section 5).
import { GRAVITY } from "../../constants";
import { load, madd, numbers, splat, store, sumOfPair } from "../../simd";
import { Basin, Space } from "./basin";
import { resize } from "./derivatives";

/** The mean square of the modes whose higher index is `degree`. Each has `width` numbers. */
function shellEnergy(modes: usize, size: i32, degree: i32, width: i32): f64 {
  let sum = splat(0);
  for (let k = 0; k <= 2 * degree; k++) {
    const at = modes + numbers(width * (k <= degree ? degree * size + k : (k - degree - 1) * size + degree));
    const mode = width === 2 ? load(at) : v128.load64_zero(at);
    sum = madd(mode, mode, sum);
  }
  return sumOfPair(sum);
}

/** The fields that share a space, and the copies that hold them in the old layout while it changes. */
@unmanaged
export class AdaptedFields {
  space!: Space;
  vectorModes!: usize;
  /** Null for a tracer. */
  surface!: usize;
  oldSpace!: Space;
  oldVectors!: usize;
  oldSurface!: usize;
}

/** The energy over g in the modes of one degree, η² + h |u|²/g. For a tracer, their variance. */
function energy(basin: Basin, fields: AdaptedFields, element: i32, degree: i32): f64 {
  const space = fields.space;
  const surface = fields.surface;
  const vectorModes = space.vectorsOf(fields.vectorModes, element);
  const ofVectors = shellEnergy(vectorModes, space.size(element), degree + space.extraDegree, 2);
  if (!surface) return ofVectors;
  const surfaceModes = basin.scalarsOf(surface, element);
  const depth = load<f64>(surfaceModes) - load<f64>(basin.fixedVectorsOf(basin.bedCoriolisModes, element));
  const potential = degree < 0 ? 0 : shellEnergy(surfaceModes, space.surfaceSize(element), degree, 1);
  return (depth / GRAVITY) * ofVectors + potential;
}

/** Writes the integral of the energy over each tile to `basin.sums`. */
export function sumEnergy(begin: i32, end: i32, basin: Basin, fields: AdaptedFields): void {
  const space = fields.space;
  for (let tile = begin; tile < end; tile++) {
    let total = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      let sum = 0.0;
      for (let degree = -space.extraDegree; degree < space.surfaceSize(e); degree++)
        sum += energy(basin, fields, e, degree);
      total += sum / basin.inverseArea(e);
    }
    store<f64>(basin.sums + numbers(tile), total);
  }
}

/** Leaves one degree above the last whose energy exceeds `threshold`. `findOffsets` and `resizeFields` must follow. */
export function chooseDegrees(begin: i32, end: i32, basin: Basin, fields: AdaptedFields, threshold: f64): void {
  const space = fields.space;
  const surface = fields.surface;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const count = space.surfaceSize(e);
    const size = space.size(e);
    let needed = count - 1;
    while (needed >= space.minDegree && energy(basin, fields, e, needed) <= threshold) needed--;
    resize(space.vectorsOf(fields.oldVectors, e), size, space.vectorsOf(fields.vectorModes, e), size, 2);
    if (surface) resize(space.scalarsOf(fields.oldSurface, e), count, space.scalarsOf(surface, e), count, 1);
    store<u64>(fields.oldSpace.offsets + numbers(e), load<u64>(space.offsets + numbers(e)));
    store<f32>(fields.oldSpace.degrees + 4 * <usize>e, <f32>(count - 1));
    store<f32>(space.degrees + 4 * <usize>e, <f32>min(needed + 1, space.maxDegree));
  }
}

/** Finds the offsets from the degrees. It is one work item. */
export function findOffsets(_begin: i32, _end: i32, basin: Basin, space: Space): void {
  for (let e = 0, vectorModes = 0, surfaceModes = 0; e < basin.count; e++) {
    store<i32>(space.offsets + numbers(e), vectorModes);
    store<i32>(space.offsets + numbers(e) + 4, surfaceModes);
    vectorModes += space.size(e) * space.size(e);
    surfaceModes += (space.surfaceSize(e) * space.surfaceSize(e) + 1) >> 1;
  }
}

/** Copies the fields back, truncated or padded to their new degrees. No element's mean changes. */
export function resizeFields(begin: i32, end: i32, basin: Basin, fields: AdaptedFields): void {
  const space = fields.space;
  const oldSpace = fields.oldSpace;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const vectorModes = oldSpace.vectorsOf(fields.oldVectors, e);
    resize(space.vectorsOf(fields.vectorModes, e), space.size(e), vectorModes, oldSpace.size(e), 2);
    if (!fields.surface) continue;
    const surfaceModes = oldSpace.scalarsOf(fields.oldSurface, e);
    resize(space.scalarsOf(fields.surface, e), space.surfaceSize(e), surfaceModes, oldSpace.surfaceSize(e), 1);
  }
}
