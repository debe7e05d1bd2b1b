// Loads of a field at the neighbours of four points, and the stencils that are made of them.
import { add, lerp, load, madd, max, min, mul, splat, sub } from "../../simd";
import { DIAMOND, entry, RING } from "./mesh";

/** Link `k` of a table of neighbours, for the four points at offset `at`. */
export function link(table: usize, width: usize, at: usize, k: usize): usize {
  return table + width * (at >> 2) + 4 * k;
}

/**
 * The values of `field` at four neighbours. Nearly always they are contiguous, and the link is their offset in bytes.
 * Otherwise it is odd: one more than the address of their four offsets. `contiguous` promises that it is not.
 */
export function gather(field: usize, link: usize, contiguous: bool = false): v128 {
  const offset = <usize>load<u32>(link);
  if (contiguous || (offset & 1) === 0) return load(field + offset);
  const offsets = offset - 1;
  let lanes = v128.load32_zero(field + load<u32>(offsets));
  lanes = v128.load32_lane(field + <u32>i32.load(offsets, 4), lanes, 1);
  lanes = v128.load32_lane(field + <u32>i32.load(offsets, 8), lanes, 2);
  return v128.load32_lane(field + <u32>i32.load(offsets, 12), lanes, 3);
}

/**
 * Whether each of 2, 3, 4 or 6 links leads to four contiguous values. A test in `gather` costs a branch, so a hot
 * loop asks this once, and has its gathers inlined twice: with the promise and without.
 */
export function allContiguous(links: usize, count: usize): bool {
  let all = load<u32>(links) | <u32>i32.load(links, 4);
  if (count > 2) all |= <u32>i32.load(links, 8);
  if (count > 3) all |= <u32>i32.load(links, 12);
  if (count > 4) all |= <u32>i32.load(links, 16) | <u32>i32.load(links, 20);
  return (all & 1) === 0;
}

/** `field` at the first, or second, of an edge's two cells or ends. */
export function first(field: usize, pairs: usize, at: usize, contiguous: bool = false): v128 {
  return gather(field, link(pairs, 2, at, 0), contiguous);
}

export function second(field: usize, pairs: usize, at: usize, contiguous: bool = false): v128 {
  return gather(field, link(pairs, 2, at, 0) + 4, contiguous);
}

/** `field` at the first less `field` at the second. */
export function jump(field: usize, pairs: usize, at: usize): v128 {
  if (allContiguous(link(pairs, 2, at, 0), 2))
    return sub(first(field, pairs, at, true), second(field, pairs, at, true));
  return sub(first(field, pairs, at), second(field, pairs, at));
}

/**
 * The depth at each edge: linear between its cells, but never over twice that of the one upwind, so that the flow out
 * of a cell dwindles as it runs dry.
 */
export function edgeDepth(height: usize, wind: v128, cells: usize, baseDepth: usize, position: usize, at: usize): v128 {
  const a = add(load(entry(baseDepth, 2, at, 0)), first(height, cells, at));
  const b = add(load(entry(baseDepth, 2, at, 1)), second(height, cells, at));
  const upwind = v128.bitselect(b, a, f32x4.lt(wind, splat(0)));
  return max(min(lerp(a, b, load(position + at)), add(upwind, upwind)), splat(0));
}

function sumOfThree(field: usize, links: usize, weights: usize, contiguous: bool): v128 {
  let sum = mul(gather(field, links, contiguous), load(weights));
  sum = add(sum, mul(gather(field, links + 4, contiguous), load(weights + 16)));
  return add(sum, mul(gather(field, links + 8, contiguous), load(weights + 32)));
}

/**
 * The weighted sum of `field` over a cell's three neighbours of some kind. Here and below, the points are `ahead` bytes
 * on from `at`. A constant there is free, so a loop that is unrolled four times works out its addresses only once.
 */
export function cellStencil(field: usize, neighbours: usize, weights: usize, at: usize, ahead: usize = 0): v128 {
  const links = link(neighbours, 3, at, 0) + 3 * (ahead >> 2);
  const row = entry(weights, 3, at, 0) + 3 * ahead;
  return allContiguous(links, 3) ? sumOfThree(field, links, row, true) : sumOfThree(field, links, row, false);
}

function sumOfSix(field: usize, links: usize, weights: usize, contiguous: bool): v128 {
  return add(sumOfThree(field, links, weights, contiguous), sumOfThree(field, links + 12, weights + 48, contiguous));
}

/** The weighted sum of `field` over a vertex's ring. */
export function ringStencil(field: usize, neighbours: usize, weights: usize, at: usize): v128 {
  const links = link(neighbours, RING, at, 0);
  const row = entry(weights, RING, at, 0);
  return allContiguous(links, RING) ? sumOfSix(field, links, row, true) : sumOfSix(field, links, row, false);
}

function diamondSum(flux: usize, own: v128, links: usize, weights: usize, contiguous: bool): v128 {
  const two = madd(load(weights + 16), gather(flux, links, contiguous), mul(load(weights), own));
  return add(two, sumOfThree(flux, links + 4, weights + 32, contiguous));
}

/** The flux along each edge, from its first end to its second. */
export function tangentialFlux(flux: usize, diamond: usize, tangential: usize, at: usize, ahead: usize = 0): v128 {
  const links = link(diamond, 4, at, 0) + ahead;
  const row = entry(tangential, DIAMOND, at, 0) + DIAMOND * ahead;
  const own = load(flux + at + ahead);
  return allContiguous(links, 4) ? diamondSum(flux, own, links, row, true) : diamondSum(flux, own, links, row, false);
}
