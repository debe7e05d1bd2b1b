import { Box } from "../box";
import { Bytes } from "../bytes";
import { add, broadcast, LANE, LANES, load, loadAt, madd, mul, splat, store, sub } from "../simd";

/** Diffusion of one staggered field by a constant diffusivity plus an eddy one, with no flux into the ground. */
@unmanaged
export class Diffusion {
  levels!: i32;
  /** 1 at the points that take part, else 0. */
  open!: usize;
  /** For each axis, 1 / the distance from a point to its low neighbour, and 1 / the width that a point stands for. */
  perGapX!: usize;
  perWidthX!: usize;
  perGapY!: usize;
  perWidthY!: usize;
  perGapZ!: usize;
  perWidthZ!: usize;
  constant!: f32;
  /** The eddy diffusivity is `eddyScale` times this field at the cell centres, which may be null. */
  eddy!: usize;
  eddyScale!: f32;
  /** Bytes back to the second of the two cells that a point lies between; zero at the centres. */
  stagger!: Bytes;
  /** By level, what to add to the difference from the level below, for the constant and for the eddy flux. */
  constantBias!: usize;
  eddyBias!: usize;
}

function eddyBetween(eddy: usize, stride: usize, stagger: usize): v128 {
  return add(add(load(eddy), load(eddy - stagger)), add(load(eddy - stride), load(eddy - stride - stagger)));
}

/** Diffusivity times the difference between the point at `at` and its low neighbour. */
function transfer(plan: Diffusion, field: usize, at: usize, stride: usize, vertical: bool, k: i32): v128 {
  const difference = sub(load(field + at), load(field + at - stride));
  let sum = mul(splat(plan.constant), vertical ? add(difference, broadcast(plan.constantBias, k)) : difference);
  if (plan.eddy) {
    const eddy = mul(eddyBetween(plan.eddy + at, stride, plan.stagger), splat(0.25 * plan.eddyScale));
    sum = madd(eddy, vertical ? add(difference, broadcast(plan.eddyBias, k)) : difference, sum);
  }
  return mul(sum, mul(load(plan.open + at), load(plan.open + at - stride)));
}

/** out = ∇ · (K ∇ field). */
export function diffuse(begin: i32, end: i32, box: Box, plan: Diffusion, field: usize, out: usize): void {
  const row = box.row;
  const plane = box.plane;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < plan.levels; k++) {
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const west = mul(transfer(plan, field, at, LANE, false, k), loadAt(plan.perGapX, i));
        const east = mul(transfer(plan, field, at + LANE, LANE, false, k), loadAt(plan.perGapX, i + 1));
        const below = mul(transfer(plan, field, at, row, true, k), broadcast(plan.perGapZ, k));
        const above = mul(transfer(plan, field, at + row, row, true, k + 1), broadcast(plan.perGapZ, k + 1));
        let sum = madd(
          sub(east, west),
          loadAt(plan.perWidthX, i),
          mul(sub(above, below), broadcast(plan.perWidthZ, k)),
        );
        if (plane) {
          const south = mul(transfer(plan, field, at, plane, false, k), broadcast(plan.perGapY, j));
          const north = mul(transfer(plan, field, at + plane, plane, false, k), broadcast(plan.perGapY, j + 1));
          sum = madd(sub(north, south), broadcast(plan.perWidthY, j), sum);
        }
        store(out + at, sum);
      }
    }
  }
}
