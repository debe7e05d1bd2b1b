import { Box } from "../box";
import { Real } from "../real";
import { LANES, load, madd, numbers, splat, store, sumOfLanes, sumOfProducts } from "../simd";
import { dotLanes } from "./flat";

/** Reports x · y in slot 0. One of the two must be zero in the halo. */
export function dot(begin: i32, end: i32, box: Box, x: usize, y: usize): void {
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const bytes = numbers(box.tileEnd(tile) - start);
    let total: f64 = 0;
    for (let k = 0; k < box.nz; k++) {
      const at = box.offset(start, j, k);
      total += sumOfLanes(dotLanes(x + at, y + at, bytes));
    }
    box.report(tile, 0, total);
  }
}

/**
 * out = a x + b y + c z on the lowest `levels` levels. `z` may be null, and `out` may be any of the three. The terms
 * are not a record for the reason that is measured in flat.ts.
 */
export function combine(
  begin: i32,
  end: i32,
  box: Box,
  levels: i32,
  out: usize,
  a: Real,
  x: usize,
  b: Real,
  y: usize,
  c: Real,
  z: usize,
): void {
  const xScale = splat(a);
  const yScale = splat(b);
  const zScale = splat(c);
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < levels; k++) {
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const two = sumOfProducts(xScale, load(x + at), yScale, load(y + at));
        store(out + at, z ? madd(zScale, load(z + at), two) : two);
      }
    }
  }
}
