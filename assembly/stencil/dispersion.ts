// Horizontal differences that keep the phase of short waves. On a C-grid the divergence of the gradient sees a
// wavenumber 10 % too small in a wave four cells long. With the gradient taken as (1 − δ²/9) δ the error is under
// 0.7 % for that wave and all longer ones; 1/12, which is fourth order, would leave 2.8 %. The divergence is untouched,
// and so is the balance of the cut cells.
//
// The extra term is the derivative of the energy Σ c (δ² x)² / 18 over the cells, where c is the smaller coupling of a
// cell's two faces. So the operator stays symmetric and positive definite, and the term vanishes beside a closed face.
import { add, get, LANE, LANES, madd, max, min, mul, put, splat, sub, sumOfLanes, where } from "../simd";
import { Helmholtz } from "./helmholtz";

/** A seven-point operator, widened along x and y. Its couplings, and what it is applied to, need two points of halo. */
@unmanaged
export class WideHelmholtz {
  matrix!: Helmholtz;
  /** By cell, 1 at an end of the axis that is not periodic, and otherwise 0. Beyond such an end the field is mirrored. */
  endsX!: usize;
  endsY!: usize;
}

/** c δ² x / 9 in the cells at `x`. */
function curvature(coupling: usize, x: usize, stride: usize, atEnd: v128): v128 {
  const low = get(coupling);
  const high = get(coupling + stride);
  const centre = get(x);
  const second = add(where(high, sub(get(x + stride), centre)), where(low, sub(get(x - stride), centre)));
  return mul(mul(max(min(low, high), mul(atEnd, add(low, high))), splat(1.0 / 9)), second);
}

/** What the wider gradient adds to c δx on the low faces of the cells at `x`. `ends` has those cells and the ones before. */
export function extraFlux(coupling: usize, x: usize, stride: usize, endBefore: v128, end: v128): v128 {
  const before = curvature(coupling - stride, x - stride, stride, endBefore);
  return where(get(coupling), sub(before, curvature(coupling, x, stride, end)));
}

function extraOutflow(coupling: usize, x: usize, stride: usize, endBefore: v128, end: v128, endAfter: v128): v128 {
  const own = curvature(coupling, x, stride, end);
  const before = sub(curvature(coupling - stride, x - stride, stride, endBefore), own);
  const after = sub(curvature(coupling + stride, x + stride, stride, endAfter), own);
  return add(where(get(coupling), before), where(get(coupling + stride), after));
}

/** out += `scale` E x, where E is what the wide operator adds to the seven-point one. Reports x · E x in slot 0. */
export function addWideTerm(begin: i32, end: i32, wide: WideHelmholtz, x: usize, scale: f32, out: usize): void {
  const matrix = wide.matrix;
  const box = matrix.box;
  const plane = box.plane;
  const masses = matrix.mass;
  const couplingX = matrix.couplingX;
  const couplingY = matrix.couplingY;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const start = box.tileStart(tile);
    const stop = box.tileEnd(tile);
    const endsY = wide.endsY + <usize>j * LANE;
    let total: f64 = 0;
    for (let k = 0; k < box.nz; k++) {
      let energy = splat(0);
      let endsX = wide.endsX + <usize>start * LANE;
      for (let i = start, at = box.offset(i, j, k); i < stop; i += LANES, at += 16, endsX += 16) {
        let sum = extraOutflow(couplingX + at, x + at, LANE, get(endsX - LANE), get(endsX), get(endsX + LANE));
        if (plane) {
          const before = v128.load32_splat(endsY - LANE);
          const after = v128.load32_splat(endsY + LANE);
          sum = add(sum, extraOutflow(couplingY + at, x + at, plane, before, v128.load32_splat(endsY), after));
        }
        sum = where(get(masses + at), sum);
        put(out + at, madd(splat(scale), sum, get(out + at)));
        energy = madd(get(x + at), sum, energy);
      }
      total += sumOfLanes(energy);
    }
    box.report(tile, 0, total);
  }
}
