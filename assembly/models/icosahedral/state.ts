// The state is f64, in the order of the user's grid. Its rates of change are f32, in the kernels' order. These kernels
// pass between the two: `homes` holds each place's offset in bytes in the state.
import { add, div, flush, largestLane, load, lowHalves, max, mul, splat, store, widenHigh, widenLow } from "../../simd";
import { Cells, entry, gather, link, start } from "./mesh";

function pairAt(wide: usize, homes: usize): v128 {
  return v128.load64_lane(wide + <u32>i32.load(homes, 4), v128.load64_zero(wide + load<u32>(homes)), 1);
}

function narrowed(wide: usize, homes: usize): v128 {
  return lowHalves(f32x4.demote_f64x2_zero(pairAt(wide, homes)), f32x4.demote_f64x2_zero(pairAt(wide, homes + 8)));
}

function addToPair(wide: usize, homes: usize, change: v128): void {
  const sum = f64x2.add(pairAt(wide, homes), change);
  v128.store64_lane(wide + load<u32>(homes), sum, 0);
  v128.store64_lane(wide + <u32>i32.load(homes, 4), sum, 1);
}

/** `out` = `signs` times `wide`. `signs` may be null. */
export function narrow(begin: i32, end: i32, out: usize, wide: usize, homes: usize, signs: usize): void {
  for (let at = start(begin); at < start(end); at += 16) {
    const values = flush(narrowed(wide, homes + at));
    store(out + at, signs ? mul(load(signs + at), values) : values);
  }
}

/** `wide` += `signs` times `change`. */
export function accumulate(begin: i32, end: i32, wide: usize, change: usize, homes: usize, signs: usize): void {
  for (let at = start(begin); at < start(end); at += 16) {
    const signed = mul(load(signs + at), load(change + at));
    addToPair(wide, homes + at, widenLow(signed));
    addToPair(wide, homes + at + 8, widenHigh(signed));
  }
}

/** Moves the volumes in `crossed` between the cells, in f64, so that mass is kept whatever the solver left over. */
export function moveMass(begin: i32, end: i32, cells: Cells, height: usize, crossed: usize): void {
  const edges = cells.edges;
  const divergence = cells.divergence;
  const perArea = cells.perArea;
  const homes = cells.homes;
  for (let at = start(begin); at < start(end); at += 16) {
    let low = f64x2.splat(0);
    let high = low;
    for (let k: usize = 0; k < 3; k++) {
      const sign = v128.and(load(entry(divergence, 3, at, k)), i32x4.splat(i32.MIN_VALUE));
      const outflow = v128.xor(sign, gather(crossed, link(edges, 3, at, k)));
      low = f64x2.sub(low, widenLow(outflow));
      high = f64x2.sub(high, widenHigh(outflow));
    }
    addToPair(height, homes + at, f64x2.mul(load(perArea + 2 * at), low));
    addToPair(height, homes + at + 8, f64x2.mul(load(perArea + 2 * at + 16), high));
  }
}

/** Reports for each block the largest share of its depth that a cell loses a second: infinite if one is dry or NaN. */
export function measureDrain(begin: i32, end: i32, cells: Cells, reports: usize, height: usize, rise: usize): void {
  const restDepth = cells.restDepth;
  const homes = cells.homes;
  for (let block = begin; block < end; block++) {
    let fastest = splat(0);
    for (let at = start(block); at < start(block + 1); at += 16) {
      const depth = add(load(restDepth + at), narrowed(height, homes + at));
      const drain = div(f32x4.neg(load(rise + at)), depth);
      fastest = max(fastest, v128.bitselect(drain, splat(Infinity), f32x4.gt(depth, splat(0))));
    }
    store<f32>(reports + 4 * <usize>block, largestLane(fastest));
  }
}
