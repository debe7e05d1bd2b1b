// The mesh and the undisturbed air. A batch is two elements side by side. A field has `count` vectors at each node,
// and its nodes run along x, then up, then through the batches.
import { Matrix } from "../../dg/contract";
import { add, both, div, mul, pairAt } from "../../dg/doubles";
import { vectors } from "../../dg/lanes";
import { load, store } from "../../simd";

export { GRAVITY } from "../../constants";
/** R / cv. */
export const EXPANSION = 0.4;

// The members of a state. Density and energy are departures from the air's. src/models/compressible-dg/layout.ts has the same.
/** By how much p′/ρ̄ of the conserved fields exceeds that which the solver found, and which the air feels. */
export const SLACK = 0;
export const MASS = 1;
export const MOMENTUM_X = 2;
export const MOMENTUM_Z = 3;
export const ENERGY = 4;
/** Then ρ times each scalar: v if there is one, and the tracers. */
export const SCALARS = 5;

// The members of the air. They lie a plane of this many vectors apart, so a kernel fetches only those that it uses.
const PLANE = 1156;
export const SLOPE = 0;
/** ∂z/∂ζ, for the grid's own vertical coordinate ζ, and its reciprocal. */
export const THICKNESS = PLANE;
export const THINNESS = 2 * PLANE;
export const DENSITY = 3 * PLANE;
export const PER_DENSITY = 4 * PLANE;
/** One over the square of the speed of sound. */
export const SOFTNESS = 5 * PLANE;
/** g z. */
export const POTENTIAL = 6 * PLANE;
/** h̄ = cp T + g z, and its rate of rise with height, which is never negative. */
export const ENTHALPY = 7 * PLANE;
export const RISE = 8 * PLANE;
/** What that rise lacks of the gradient of h̄'s polynomial, times the node's share of its element. */
export const DEFECT_X = 9 * PLANE;
export const DEFECT_Z = 10 * PLANE;
/** The rate of the absorbing layers. */
export const DAMPING = 11 * PLANE;
/** That plus the rate at which inflow replaces the air on an open side. */
export const RELAXATION = 12 * PLANE;
export const WIND = 13 * PLANE;
/** The divergence of the mass flux through the open sides. */
export const OUTFLOW = 14 * PLANE;
/** The part of the Rusanov flux's speed that is not the wind's. */
export const SOUND = 15 * PLANE;
export const SHEAR_U = 16 * PLANE;
export const SHEAR_V = 17 * PLANE;
/** From one node's air to the next. */
export const AIR_BYTES: usize = 16;

export function read(node: usize, member: i32): v128 {
  return load(node + vectors(member));
}

export function write(node: usize, member: i32, value: v128): void {
  store(node + vectors(member), value);
}

export function increase(node: usize, member: i32, value: v128): void {
  write(node, member, add(read(node, member), value));
}

/** N²/g. */
export function stability(air: usize): v128 {
  return mul(mul(both(EXPANSION), read(air, RISE)), read(air, SOFTNESS));
}

export function perDensity(state: usize, air: usize): v128 {
  return div(both(1), add(read(air, DENSITY), read(state, MASS)));
}

/** A work item is a run of batches, with a workspace of its own. The sides are left, right, bottom and top. */
@unmanaged
export class Slice {
  /** Nodes along a side, and in an element. */
  side!: i32;
  nodes!: i32;
  batches!: i32;
  items!: i32;
  /** Members of a state. */
  members!: i32;
  derivative!: Matrix;
  /** For each batch: the address of its air, which batches share where they can. */
  airs!: usize;
  /** For each batch: 1/Δx and 1/Δζ, then for each side 1 if there is a neighbour and 0 if not. */
  shapes!: usize;
  /** For each batch, side and lane: twice the neighbour's batch, plus its lane. */
  neighbours!: usize;
  work!: usize;
  workBytes!: usize;
  /** One over the quadrature weight of an end node. */
  lift!: f64;
  /** The least gap between nodes, as a share of the element. */
  gap!: f64;

  first(item: i32): i32 {
    return (item * this.batches) / this.items;
  }

  workspace(item: i32): usize {
    return this.work + <usize>item * this.workBytes;
  }

  of(field: usize, count: i32, batch: i32): usize {
    return field + vectors(batch * this.nodes) * <usize>count;
  }

  air(batch: i32): usize {
    return load<usize>(this.airs + 4 * <usize>batch);
  }

  scale(batch: i32, axis: i32): v128 {
    return read(this.shapes, 6 * batch + axis);
  }

  joined(batch: i32, side: i32): v128 {
    return read(this.shapes, 6 * batch + 2 + side);
  }

  /** The first node on a side, and the step to the next. */
  corner(side: i32): i32 {
    return side === 1 ? this.side - 1 : side === 3 ? this.nodes - this.side : 0;
  }

  stride(side: i32): i32 {
    return side < 2 ? this.side : 1;
  }

  /** Where a field has the first node that faces a side of one lane's element. */
  facing(field: usize, count: i32, batch: i32, side: i32, lane: i32): usize {
    const neighbour = load<i32>(this.neighbours + 4 * <usize>(8 * batch + 2 * side + lane));
    return this.of(field, count, neighbour >> 1) + vectors(count * this.corner(side ^ 1)) + 8 * <usize>(neighbour & 1);
  }
}

/** A member at two addresses from `facing`. */
export function beyond(first: usize, second: usize, member: i32): v128 {
  return pairAt(first + vectors(member), second + vectors(member));
}
