// Chooses each element's degree from the energy of its highest modes (Tumolo et al. 2012, section 5).
import { load, sumOfPair } from "../../simd";
import { Basin, Space } from "./basin";
import { resize } from "./lines";
import { both, madd, numbers, xOf, yOf } from "./pairs";

/** The mean square of the modes whose higher index is `degree`. Each has `width` numbers. */
function shell(modes: usize, size: i32, degree: i32, width: i32): f64 {
  let sum = both(0);
  for (let k = 0; k <= 2 * degree; k++) {
    const at = modes + numbers(width * (k <= degree ? degree * size + k : (k - degree - 1) * size + degree));
    const mode = width === 2 ? load(at) : v128.load64_zero(at);
    sum = madd(mode, mode, sum);
  }
  return sumOfPair(sum);
}

/** Velocity counts as the height that has its energy. A tracer has no `surface`. */
function energy(basin: Basin, space: Space, element: i32, pairs: usize, surface: usize, degree: i32): f64 {
  const ofPairs = shell(space.pairsOf(pairs, element), space.size(element), degree + space.extra, 2);
  if (!surface) return ofPairs;
  const heights = basin.numbersOf(surface, element);
  const depth = load<f64>(heights) - load<f64>(basin.fixedPairsOf(basin.groundModes, element));
  return (depth / basin.gravity) * ofPairs + (degree < 0 ? 0 : shell(heights, space.surface(element), degree, 1));
}

/** Writes the integral of the energy over each tile to `sums`. */
export function sumEnergy(
  begin: i32,
  end: i32,
  basin: Basin,
  space: Space,
  pairs: usize,
  surface: usize,
  sums: usize,
): void {
  for (let tile = begin; tile < end; tile++) {
    let total = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      let sum = 0.0;
      for (let degree = -space.extra; degree < space.surface(e); degree++)
        sum += energy(basin, space, e, pairs, surface, degree);
      total += sum / (xOf(basin.inverseSize(e)) * yOf(basin.inverseSize(e)));
    }
    store<f64>(sums + numbers(tile), total);
  }
}

/** The fields that share a space, and where they wait, in the former layout, while it changes. */
@unmanaged
export class Adapted {
  space!: Space;
  pairs!: usize;
  /** Null for a tracer. */
  surface!: usize;
  former!: Space;
  formerPairs!: usize;
  formerSurface!: usize;
}

/** Leaves one degree above the last whose energy exceeds `threshold`. `pack` and `restore` must follow. */
export function chooseDegrees(begin: i32, end: i32, basin: Basin, fields: Adapted, threshold: f64): void {
  const space = fields.space;
  const surface = fields.surface;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const count = space.surface(e);
    const size = space.size(e);
    let needed = count - 1;
    while (needed >= space.lowest && energy(basin, space, e, fields.pairs, surface, needed) <= threshold) needed--;
    resize(space.pairsOf(fields.formerPairs, e), size, space.pairsOf(fields.pairs, e), size, 2);
    if (surface) resize(space.numbersOf(fields.formerSurface, e), count, space.numbersOf(surface, e), count, 1);
    store<u64>(fields.former.offsets + numbers(e), load<u64>(space.offsets + numbers(e)));
    store<f32>(fields.former.degrees + 4 * <usize>e, <f32>(count - 1));
    store<f32>(space.degrees + 4 * <usize>e, <f32>min(needed + 1, space.highest));
  }
}

/** Finds the offsets from the degrees. It is one work item. */
export function pack(_begin: i32, _end: i32, basin: Basin, space: Space): void {
  for (let e = 0, pairs = 0, heights = 0; e < basin.count; e++) {
    store<i32>(space.offsets + numbers(e), pairs);
    store<i32>(space.offsets + numbers(e) + 4, heights);
    pairs += space.size(e) * space.size(e);
    heights += (space.surface(e) * space.surface(e) + 1) >> 1;
  }
}

/** Brings the fields back, cut or padded to their new degrees. No element's mean changes. */
export function restore(begin: i32, end: i32, basin: Basin, fields: Adapted): void {
  const space = fields.space;
  const former = fields.former;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    resize(space.pairsOf(fields.pairs, e), space.size(e), former.pairsOf(fields.formerPairs, e), former.size(e), 2);
    if (!fields.surface) continue;
    const heights = former.numbersOf(fields.formerSurface, e);
    resize(space.numbersOf(fields.surface, e), space.surface(e), heights, former.surface(e), 1);
  }
}
