// Loops that find the most that WebAssembly can get from a machine, for the benchmarks to hold the kernels against.
import { add, load, mul, store } from "../simd";

/** Twelve chains that never wait for each other, half of products and half of sums, from 14 vectors at `state`. */
function chains<T>(passes: i32, state: usize): void {
  const factor = load(state);
  const term = load(state + 16);
  let a = load(state + 32);
  let b = load(state + 48);
  let c = load(state + 64);
  let d = load(state + 80);
  let e = load(state + 96);
  let f = load(state + 112);
  let g = load(state + 128);
  let h = load(state + 144);
  let i = load(state + 160);
  let j = load(state + 176);
  let k = load(state + 192);
  let l = load(state + 208);
  for (let pass = 0; pass < passes; pass++) {
    a = mul<T>(mul<T>(a, factor), factor);
    b = add<T>(add<T>(b, term), term);
    c = mul<T>(mul<T>(c, factor), factor);
    d = add<T>(add<T>(d, term), term);
    e = mul<T>(mul<T>(e, factor), factor);
    f = add<T>(add<T>(f, term), term);
    g = mul<T>(mul<T>(g, factor), factor);
    h = add<T>(add<T>(h, term), term);
    i = mul<T>(mul<T>(i, factor), factor);
    j = add<T>(add<T>(j, term), term);
    k = mul<T>(mul<T>(k, factor), factor);
    l = add<T>(add<T>(l, term), term);
  }
  store(state + 224, add<T>(add<T>(add<T>(a, b), add<T>(c, d)), add<T>(e, f)));
  store(state + 240, add<T>(add<T>(add<T>(g, h), add<T>(i, j)), add<T>(k, l)));
}

/** 24 operations on vectors for each item. `state` is 16 vectors of ones. */
export function arithmetic(begin: i32, end: i32, laneBytes: i32, state: usize): void {
  if (laneBytes === 8) chains<f64>(end - begin, state);
  else chains<f32>(end - begin, state);
}

/** y += x in f64, a cache line an item. In place, so that the processor reads no line that is not counted. */
export function stream(begin: i32, end: i32, x: usize, y: usize): void {
  for (let at = 64 * <usize>begin; at < 64 * <usize>end; at += 64) {
    v128.store(y + at, f64x2.add(v128.load(x + at, 0), v128.load(y + at, 0)), 0);
    v128.store(y + at, f64x2.add(v128.load(x + at, 16), v128.load(y + at, 16)), 16);
    v128.store(y + at, f64x2.add(v128.load(x + at, 32), v128.load(y + at, 32)), 32);
    v128.store(y + at, f64x2.add(v128.load(x + at, 48), v128.load(y + at, 48)), 48);
  }
}
