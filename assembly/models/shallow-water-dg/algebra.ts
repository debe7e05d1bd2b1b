// Arithmetic on the modes that are in use, so that its cost follows the degrees.
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store, sumOfPair } from "../../simd";
import { Basin } from "./basin";
import { add, both, madd, mul, numbers, sub } from "./pairs";

function surfaceBytes(basin: Basin, element: i32): usize {
  return numbers(basin.flow.surface(element) * basin.flow.surface(element));
}

/** Writes each tile's part of x · y to `sums`. */
export function dotSurfaces(begin: i32, end: i32, basin: Basin, sums: usize, x: usize, y: usize): void {
  for (let tile = begin; tile < end; tile++) {
    let total = 0.0;
    for (let e = basin.first(tile); e < basin.first(tile + 1); e++) {
      let at = basin.numbersOf(0, e);
      const last = at + surfaceBytes(basin, e);
      let sum = both(0);
      for (; at + 8 < last; at += VECTOR) sum = madd(load(x + at), load(y + at), sum);
      total += sumOfPair(sum) + (at < last ? load<f64>(x + at) * load<f64>(y + at) : 0);
    }
    store<f64>(sums + numbers(tile), total);
  }
}

/** out = a x + b y. */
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
    let at = basin.numbersOf(0, e);
    const last = at + surfaceBytes(basin, e);
    for (; at + 8 < last; at += VECTOR) store(out + at, madd(both(a), load(x + at), mul(both(b), load(y + at))));
    if (at < last) store<f64>(out + at, a * load<f64>(x + at) + b * load<f64>(y + at));
  }
}

/** Adds `change` to the surface, but takes the change in each element's mean from `balance`. */
export function raise(begin: i32, end: i32, basin: Basin, surface: usize, change: usize, balance: usize): void {
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const first = basin.numbersOf(0, e);
    const last = first + surfaceBytes(basin, e);
    store<f64>(surface + first, load<f64>(surface + first) + load<f64>(balance + first));
    let at = first + 8;
    for (; at + 8 < last; at += VECTOR) store(surface + at, add(load(surface + at), load(change + at)));
    if (at < last) store<f64>(surface + at, load<f64>(surface + at) + load<f64>(change + at));
  }
}

/** Extrapolates from `earlier` through `velocity`: by `a` into `out`, and by `b` into `earlier`. */
export function extrapolate(
  begin: i32,
  end: i32,
  basin: Basin,
  velocity: usize,
  a: f64,
  out: usize,
  b: f64,
  earlier: usize,
): void {
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    for (let at = basin.pairsOf(0, e), last = at + vectors(size * size); at < last; at += VECTOR) {
      const u = load(velocity + at);
      const gain = sub(u, load(earlier + at));
      store(out + at, madd(both(a), gain, u));
      store(earlier + at, madd(both(b), gain, u));
    }
  }
}
