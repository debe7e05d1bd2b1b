// Vector operations on the modes that are in use, so that their cost follows the degrees. Those of vector/flat.ts do
// not serve: they run over whole blocks, and here stale modes lie between and beyond the elements once degrees change.

import { add, load, madd, numbers, splat, store, sub, sumOfPair, sumOfProducts, VECTOR, vectors } from "../../simd";
import { dotLanes } from "../../vector/flat";
import { Basin } from "./basin";

function surfaceBytes(basin: Basin, element: i32): usize {
  return numbers(basin.flow.surfaceSize(element) * basin.flow.surfaceSize(element));
}

/** Writes each tile's part of x · y to `basin.sums`. */
export function dotSurfaces(begin: i32, end: i32, basin: Basin, x: usize, y: usize): void {
  for (let tile = begin; tile < end; tile++) {
    let total = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      const first = basin.scalarsOf(0, e);
      const bytes = surfaceBytes(basin, e);
      const last = first + bytes - 8;
      const odd = bytes & 8 ? load<f64>(x + last) * load<f64>(y + last) : 0;
      total += sumOfPair(dotLanes(x + first, y + first, bytes - 8)) + odd;
    }
    store<f64>(basin.sums + numbers(tile), total);
  }
}

/** out = a x + b y. The terms are not a record for the reason that is measured in vector/flat.ts. */
export function combineSurfaces(
  begin: i32,
  end: i32,
  basin: Basin,
  out: usize,
  a: f64,
  x: usize,
  b: f64,
  y: usize,
): void {
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    let at = basin.scalarsOf(0, e);
    const last = at + surfaceBytes(basin, e);
    for (; at + 8 < last; at += VECTOR) store(out + at, sumOfProducts(splat(a), load(x + at), splat(b), load(y + at)));
    if (at < last) store<f64>(out + at, a * load<f64>(x + at) + b * load<f64>(y + at));
  }
}

/** Adds `change` to the surface, but takes the change in each element's mean from `fluxBalance`. */
export function updateSurface(begin: i32, end: i32, basin: Basin, change: usize, fluxBalance: usize): void {
  const surface = basin.surface;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const first = basin.scalarsOf(0, e);
    const last = first + surfaceBytes(basin, e);
    store<f64>(surface + first, load<f64>(surface + first) + load<f64>(fluxBalance + first));
    let at = first + 8;
    for (; at + 8 < last; at += VECTOR) store(surface + at, add(load(surface + at), load(change + at)));
    if (at < last) store<f64>(surface + at, load<f64>(surface + at) + load<f64>(change + at));
  }
}

/** Extrapolates from `earlier` through the present velocity: by `a` into `out`, and by `b` into `earlier`. */
export function extrapolate(begin: i32, end: i32, basin: Basin, a: f64, out: usize, b: f64, earlier: usize): void {
  const velocity = basin.velocity;
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    for (let at = basin.vectorsOf(0, e), last = at + vectors(size * size); at < last; at += VECTOR) {
      const u = load(velocity + at);
      const difference = sub(u, load(earlier + at));
      store(out + at, madd(splat(a), difference, u));
      store(earlier + at, madd(splat(b), difference, u));
    }
  }
}
