// Flat vectors, a block to a work item: changes of precision, smoothing, and sparse matrices.
import { timesPlus } from "../../dg/lanes";
import { abs, add, load, lowHalves, madd, mul, splat, store, sub, widenHigh, widenLow } from "../../simd";
import { BLOCK, blockStart } from "../../vector/flat";

/** out = `scale` x in f32, with what falls below `floor` made zero before it can decay into denormals. */
export function narrow(begin: i32, end: i32, out: usize, scale: f64, x: usize, floor: f32): void {
  const factor = f64x2.splat(scale);
  for (let at = blockStart<f32>(begin); at < blockStart<f32>(end); at += 16) {
    const low = f32x4.demote_f64x2_zero(f64x2.mul(factor, load(x + 2 * at)));
    const value = lowHalves(low, f32x4.demote_f64x2_zero(f64x2.mul(factor, load(x + 2 * at + 16))));
    store(out + at, v128.andnot(value, f32x4.lt(abs(value), splat(floor))));
  }
}

/** Adds `scale` x, of f32, to an array of f64. */
export function addWidened(begin: i32, end: i32, out: usize, scale: f64, x: usize): void {
  const factor = f64x2.splat(scale);
  for (let at = blockStart<f32>(begin); at < blockStart<f32>(end); at += 16) {
    store(out + 2 * at, timesPlus<f64>(factor, widenLow(load(x + at)), load(out + 2 * at)));
    store(out + 2 * at + 16, timesPlus<f64>(factor, widenHigh(load(x + at)), load(out + 2 * at + 16)));
  }
}

/** Adds `scale` x y, entry by entry, in f64. */
export function addProduct(begin: i32, end: i32, out: usize, scale: f64, x: usize, y: usize): void {
  for (let at = blockStart<f64>(begin); at < blockStart<f64>(end); at += 16) {
    store(out + at, timesPlus<f64>(f64x2.mul(f64x2.splat(scale), load(x + at)), load(y + at), load(out + at)));
  }
}

/** A Jacobi step: x += `damping` `inverse` (b − `product`). With no `product`, x is taken to be zero. */
export function relax(begin: i32, end: i32, x: usize, damping: f32, inverse: usize, b: usize, product: usize): void {
  for (let at = blockStart<f32>(begin); at < blockStart<f32>(end); at += 16) {
    const factor = mul(splat(damping), load(inverse + at));
    store(
      x + at,
      product ? madd(factor, sub(load(b + at), load(product + at)), load(x + at)) : mul(factor, load(b + at)),
    );
  }
}

/** out = A x, or that added to `out`. Each four rows are padded to one length, and interleaved. */
export function multiplySparse(
  begin: i32,
  end: i32,
  out: usize,
  adding: i32,
  starts: usize,
  offsets: usize,
  values: usize,
  x: usize,
): void {
  for (let row = <usize>begin * BLOCK; row < <usize>end * BLOCK; row += 4) {
    let sum = splat(0);
    for (let at = load<usize>(starts + row), stop = <usize>i32.load(starts + row, 4); at < stop; at += 16) {
      let entries = v128.load32_zero(x + load<usize>(offsets + at));
      entries = v128.load32_lane(x + <usize>i32.load(offsets + at, 4), entries, 1);
      entries = v128.load32_lane(x + <usize>i32.load(offsets + at, 8), entries, 2);
      entries = v128.load32_lane(x + <usize>i32.load(offsets + at, 12), entries, 3);
      sum = madd(load(values + at), entries, sum);
    }
    store(out + 4 * row, adding ? add(sum, load(out + 4 * row)) : sum);
  }
}
