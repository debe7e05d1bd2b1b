// One row of an operator times one pair of tracers. Three coefficients are the usual case, and have loops of their own,
// which can take two pairs at once so that each weight is loaded half as often.
import { load, store } from "../../simd";
import { add, both, bothAt, greater, lesser, madd, mul, sub } from "./pairs";
import { Edge } from "./records";

/** For each edge and pair: the flux of the means, that of the rest, and the range of the means that are swept through. */
export const LOW: usize = 0;
export const CORRECTION: usize = 16;
export const LEAST: usize = 32;
export const MOST: usize = 48;
/** For each cell and pair: the shares that it can take of the corrections that enter and leave, and the same range. */
export const GAIN: usize = 0;
export const LOSS: usize = 16;
export const RECORD: usize = 64;

/** Σ weights[j] coefficients[j], for j from 1. */
export function moments(size: i32, weights: usize, coefficients: usize): v128 {
  let sum = both(0);
  for (let j = 1; j < size; j++) sum = madd(bothAt(weights + 8 * j), load(coefficients + 16 * j), sum);
  return sum;
}

function putFlux(out: usize, low: v128, correction: v128, least: v128, most: v128): void {
  v128.store(out, low, LOW);
  v128.store(out, correction, CORRECTION);
  v128.store(out, least, LEAST);
  v128.store(out, most, MOST);
}

export function sweep(size: i32, edge: Edge, values: usize, stride: usize, scale: v128, out: usize): void {
  const reference = load(values + <usize>edge.from * stride);
  let low = both(0);
  let correction = low;
  let least = reference;
  let most = reference;
  for (let at = edge.start, end = edge.end; at < end; at += 8 * size + 8) {
    const source = values + load<u32>(at) * stride;
    const mean = load(source);
    low = madd(bothAt(at + 8), sub(mean, reference), low);
    correction = add(correction, moments(size, at + 8, source));
    least = lesser(least, mean);
    most = greater(most, mean);
  }
  putFlux(out, mul(low, scale), mul(correction, scale), least, most);
}

export function sweepThree(twice: bool, edge: Edge, values: usize, stride: usize, scale: v128, out: usize): void {
  const upstream = values + <usize>edge.from * stride;
  const reference = v128.load(upstream);
  const reference2 = v128.load(upstream, 48);
  let low = both(0);
  let low2 = low;
  let correction = low;
  let correction2 = low;
  let least = reference;
  let least2 = reference2;
  let most = reference;
  let most2 = reference2;
  for (let at = edge.start, end = edge.end; at < end; at += 32) {
    const source = values + load<u32>(at) * stride;
    const a = v128.load64_splat(at, 8);
    const b = v128.load64_splat(at, 16);
    const c = v128.load64_splat(at, 24);
    const mean = v128.load(source);
    low = madd(a, sub(mean, reference), low);
    correction = add(correction, madd(b, v128.load(source, 16), mul(c, v128.load(source, 32))));
    least = lesser(least, mean);
    most = greater(most, mean);
    if (!twice) continue;
    const mean2 = v128.load(source, 48);
    low2 = madd(a, sub(mean2, reference2), low2);
    correction2 = add(correction2, madd(b, v128.load(source, 64), mul(c, v128.load(source, 80))));
    least2 = lesser(least2, mean2);
    most2 = greater(most2, mean2);
  }
  putFlux(out, mul(low, scale), mul(correction, scale), least, most);
  if (twice) putFlux(out + RECORD, mul(low2, scale), mul(correction2, scale), least2, most2);
}

/** Coefficients from `lowest` up, two at a time, for one pair in one cell. */
export function multiply(
  size: i32,
  lowest: i32,
  start: usize,
  end: usize,
  values: usize,
  stride: usize,
  own: usize,
  keep: v128,
  scale: v128,
  out: usize,
): void {
  const mean = load(own);
  for (let i = lowest; i < size; i += 2) {
    let one = both(0);
    let two = one;
    const offset = <usize>(8 + 8 * (i - lowest) * size);
    const next = <usize>(i + 1 < size ? 8 * size : 0);
    for (let at = start; at < end; at += 8 + 8 * (size - lowest) * size) {
      const source = values + load<u32>(at) * stride;
      const step = sub(load(source), mean);
      one = add(one, madd(bothAt(at + offset), step, moments(size, at + offset, source)));
      two = add(two, madd(bothAt(at + offset + next), step, moments(size, at + offset + next, source)));
    }
    store(out + 16 * i, madd(one, scale, i === 0 ? mean : mul(keep, load(own + 16 * i))));
    if (next) store(out + 16 * i + 16, madd(two, scale, mul(keep, load(own + 16 * i + 16))));
  }
}

export function multiplyThree(
  twice: bool,
  start: usize,
  end: usize,
  values: usize,
  stride: usize,
  own: usize,
  keep: v128,
  scale: v128,
  out: usize,
): void {
  const mean = v128.load(own);
  const mean2 = v128.load(own, 48);
  let one = both(0);
  let one2 = one;
  let two = one;
  let two2 = one;
  for (let at = start; at < end; at += 56) {
    const source = values + load<u32>(at) * stride;
    let a = v128.load64_splat(at, 8);
    let b = v128.load64_splat(at, 32);
    let value = sub(v128.load(source), mean);
    one = madd(a, value, one);
    two = madd(b, value, two);
    if (twice) {
      value = sub(v128.load(source, 48), mean2);
      one2 = madd(a, value, one2);
      two2 = madd(b, value, two2);
    }
    a = v128.load64_splat(at, 16);
    b = v128.load64_splat(at, 40);
    const c = v128.load64_splat(at, 24);
    const d = v128.load64_splat(at, 48);
    value = v128.load(source, 16);
    let last = v128.load(source, 32);
    one = add(one, madd(a, value, mul(c, last)));
    two = add(two, madd(b, value, mul(d, last)));
    if (!twice) continue;
    value = v128.load(source, 64);
    last = v128.load(source, 80);
    one2 = add(one2, madd(a, value, mul(c, last)));
    two2 = add(two2, madd(b, value, mul(d, last)));
  }
  v128.store(out, madd(one, scale, mul(keep, v128.load(own, 16))), 16);
  v128.store(out, madd(two, scale, mul(keep, v128.load(own, 32))), 32);
  if (!twice) return;
  v128.store(out, madd(one2, scale, mul(keep, v128.load(own, 64))), 64);
  v128.store(out, madd(two2, scale, mul(keep, v128.load(own, 80))), 80);
}
