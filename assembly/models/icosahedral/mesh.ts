// The grid as the kernels see it. A work item is a block of cells, edges or vertices, and the lanes are four of them.
//
// A table has `width` entries for each point, stored lane by lane: entry 0 of four points, then their entry 1, and so
// on. A table of neighbours has one link in place of each four entries, as `gather` describes. Padding points have zero
// weights.
import { add, lerp, load, madd, max, min, mul, splat, sub } from "../../simd";
import { blockStart } from "../../vector/flat";

export const RING: usize = 6;
export const DIAMOND: usize = 5;

@unmanaged
export class Cells {
  /** Width 3. */
  edges!: usize;
  neighbours!: usize;
  corners!: usize;
  /** ±1 / area, for the divergence of the fluxes through `edges`. */
  divergence!: usize;
  /** The centre's barycentric coordinates, for `corners`. */
  interpolation!: usize;
  /** The offset in bytes of each cell in the state. */
  homes!: usize;
  /** 1 / area, in f64. */
  perArea!: usize;
  /** The depth of the fluid when its surface is at the reference height. It is 1 in the padding. */
  restDepth!: usize;
}

@unmanaged
export class Edges {
  /** Width 2. */
  cells!: usize;
  ends!: usize;
  /** The other four sides of the edge's two cells. */
  wings!: usize;
  /** Width `DIAMOND`: the Raviart-Thomas flux along the edge, from the fluxes through it and through `wings`. */
  tangential!: usize;
  /** How far the edge is from its first cell's centre toward its second's. */
  position!: usize;
  /** Its length over the distance between those centres. */
  aspect!: usize;
  /** Width 2: that of `cells`. */
  restDepth!: usize;
}

@unmanaged
export class Vertices {
  /** Width `RING`. */
  cells!: usize;
  edges!: usize;
  neighbours!: usize;
  /** The area that each of `cells` has in the dual cell. */
  kites!: usize;
  /** ±1, for the circulation about the dual cell. */
  turning!: usize;
  /** The wind, from the circulations of `edges`. */
  east!: usize;
  north!: usize;
  /** ∇² times an eighth of the squared spacing, for `neighbours`. */
  curvature!: usize;
  /** f times the dual cell's area. */
  planetary!: usize;
  /** The dual cell's volume when the surface is at the reference height. It is 1 in the padding. */
  restVolume!: usize;
  /** 1 / spacing². */
  perSpacingSquared!: usize;
}

/** The offset in bytes of a block of f32. */
export function start(block: i32): usize {
  return blockStart<f32>(block);
}

/** Entry `k` of a table, for the four points at offset `at`. */
export function entry(table: usize, width: usize, at: usize, k: usize): usize {
  return table + width * at + 16 * k;
}

/** Link `k` of a table of neighbours, for the four points at offset `at`. */
export function link(table: usize, width: usize, at: usize, k: usize): usize {
  return table + width * (at >> 2) + 4 * k;
}

/**
 * The values of `field` at four neighbours. Nearly always they are in a row, and the link is their offset in bytes.
 * Otherwise it is odd: one more than the address of their four offsets. `inRow` promises that it is not.
 */
export function gather(field: usize, link: usize, inRow: bool = false): v128 {
  const offset = <usize>load<u32>(link);
  if (inRow || (offset & 1) === 0) return load(field + offset);
  const offsets = offset - 1;
  let lanes = v128.load32_zero(field + load<u32>(offsets));
  lanes = v128.load32_lane(field + <u32>i32.load(offsets, 4), lanes, 1);
  lanes = v128.load32_lane(field + <u32>i32.load(offsets, 8), lanes, 2);
  return v128.load32_lane(field + <u32>i32.load(offsets, 12), lanes, 3);
}

/**
 * Whether each of 2, 3, 4 or 6 links leads to a row. A test in `gather` costs a jump, so a hot loop asks this once, and
 * has its gathers inlined twice: with the promise and without.
 */
export function inRows(links: usize, count: usize): bool {
  let all = load<u32>(links) | <u32>i32.load(links, 4);
  if (count > 2) all |= <u32>i32.load(links, 8);
  if (count > 3) all |= <u32>i32.load(links, 12);
  if (count > 4) all |= <u32>i32.load(links, 16) | <u32>i32.load(links, 20);
  return (all & 1) === 0;
}

/** `field` at the first, or second, of an edge's two cells or ends. */
export function first(field: usize, pairs: usize, at: usize, inRow: bool = false): v128 {
  return gather(field, link(pairs, 2, at, 0), inRow);
}

export function second(field: usize, pairs: usize, at: usize, inRow: bool = false): v128 {
  return gather(field, link(pairs, 2, at, 0) + 4, inRow);
}

/** `field` at the first less `field` at the second. */
export function drop(field: usize, pairs: usize, at: usize): v128 {
  if (inRows(link(pairs, 2, at, 0), 2)) return sub(first(field, pairs, at, true), second(field, pairs, at, true));
  return sub(first(field, pairs, at), second(field, pairs, at));
}

/**
 * The depth at each edge: linear between its cells, but never over twice that of the one upwind, so that the flow out
 * of a cell dwindles as it runs dry.
 */
export function edgeDepth(height: usize, wind: v128, cells: usize, restDepth: usize, position: usize, at: usize): v128 {
  const a = add(load(entry(restDepth, 2, at, 0)), first(height, cells, at));
  const b = add(load(entry(restDepth, 2, at, 1)), second(height, cells, at));
  const upwind = v128.bitselect(b, a, f32x4.lt(wind, splat(0)));
  return max(min(lerp(a, b, load(position + at)), add(upwind, upwind)), splat(0));
}

function three(field: usize, links: usize, weights: usize, inRow: bool): v128 {
  let sum = mul(gather(field, links, inRow), load(weights));
  sum = add(sum, mul(gather(field, links + 4, inRow), load(weights + 16)));
  return add(sum, mul(gather(field, links + 8, inRow), load(weights + 32)));
}

/**
 * The weighted sum of `field` over a cell's three neighbours of some kind. Here and below, the points are `lead` bytes
 * on from `at`. A constant lead is free, so a loop that does four vectors a pass works out its addresses only once.
 */
export function overCell(field: usize, neighbours: usize, weights: usize, at: usize, lead: usize = 0): v128 {
  const links = link(neighbours, 3, at, 0) + 3 * (lead >> 2);
  const row = entry(weights, 3, at, 0) + 3 * lead;
  return inRows(links, 3) ? three(field, links, row, true) : three(field, links, row, false);
}

function six(field: usize, links: usize, weights: usize, inRow: bool): v128 {
  return add(three(field, links, weights, inRow), three(field, links + 12, weights + 48, inRow));
}

/** The weighted sum of `field` over a vertex's ring. */
export function overRing(field: usize, neighbours: usize, weights: usize, at: usize): v128 {
  const links = link(neighbours, RING, at, 0);
  const row = entry(weights, RING, at, 0);
  return inRows(links, RING) ? six(field, links, row, true) : six(field, links, row, false);
}

function diamond(flux: usize, own: v128, links: usize, weights: usize, inRow: bool): v128 {
  const two = madd(load(weights + 16), gather(flux, links, inRow), mul(load(weights), own));
  return add(two, three(flux, links + 4, weights + 32, inRow));
}

/** The flux along each edge, from its first end to its second. */
export function along(flux: usize, wings: usize, tangential: usize, at: usize, lead: usize = 0): v128 {
  const links = link(wings, 4, at, 0) + lead;
  const row = entry(tangential, DIAMOND, at, 0) + DIAMOND * lead;
  const own = load(flux + at + lead);
  return inRows(links, 4) ? diamond(flux, own, links, row, true) : diamond(flux, own, links, row, false);
}
