// Flat vectors, a block to a work item: changes of precision, and smoothing.
import { abs, load, lowHalves, madd, mul, splat, store, sub, widenHigh, widenLow } from "../../simd";
import { blockStart } from "../../vector/flat";

/** out = `scale` x in f32, with what falls below `floor` made zero before it can decay into denormals. */
export function toSingle(begin: i32, end: i32, out: usize, scale: f64, x: usize, floor: f32): void {
  const factor = splat<f64>(scale);
  for (let at = blockStart<f32>(begin); at < blockStart<f32>(end); at += 16) {
    const low = f32x4.demote_f64x2_zero(f64x2.mul(factor, load(x + 2 * at)));
    const value = lowHalves(low, f32x4.demote_f64x2_zero(f64x2.mul(factor, load(x + 2 * at + 16))));
    store(out + at, v128.andnot(value, f32x4.lt(abs(value), splat(floor))));
  }
}

/** Adds `scale` x, of f32, to an array of f64. */
export function addSingle(begin: i32, end: i32, out: usize, scale: f64, x: usize): void {
  const factor = splat<f64>(scale);
  for (let at = blockStart<f32>(begin); at < blockStart<f32>(end); at += 16) {
    store(out + 2 * at, madd<f64>(factor, widenLow(load(x + at)), load(out + 2 * at)));
    store(out + 2 * at + 16, madd<f64>(factor, widenHigh(load(x + at)), load(out + 2 * at + 16)));
  }
}

/** Adds `scale` x y, entry by entry, in f64. */
export function addProduct(begin: i32, end: i32, out: usize, scale: f64, x: usize, y: usize): void {
  for (let at = blockStart<f64>(begin); at < blockStart<f64>(end); at += 16) {
    store(out + at, madd<f64>(f64x2.mul(splat<f64>(scale), load(x + at)), load(y + at), load(out + at)));
  }
}

/** A Jacobi step: x += `damping` `inverse` (b − `product`). With no `product`, x is taken to be zero. */
export function jacobiStep(
  begin: i32,
  end: i32,
  x: usize,
  damping: f32,
  inverse: usize,
  b: usize,
  product: usize,
): void {
  for (let at = blockStart<f32>(begin); at < blockStart<f32>(end); at += 16) {
    const factor = mul(splat(damping), load(inverse + at));
    store(
      x + at,
      product ? madd(factor, sub(load(b + at), load(product + at)), load(x + at)) : mul(factor, load(b + at)),
    );
  }
}
