// 1 + α P and its inverse Σ, for the acoustic penalty P in the Rusanov flux. P couples only the nodes
// that meet at one point, and it damps their jumps along x and along z apart (Restelli and Giraldo 2009, section 5.2).
import { add, div, firstLane, loadPair, madd, mul, secondLane, splat, sub, vectors } from "../../simd";

/** Coincident nodes, as 2 × number + lane: left and right below, then above. Within a face, each is given twice. */
@unmanaged
export class Junction {
  a!: i32;
  b!: i32;
  c!: i32;
  d!: i32;
  /** The rates at which the jumps along x and z decay, and the fraction of each by which the low side moves. */
  rateX!: f64;
  rateZ!: f64;
  fractionX!: f64;
  fractionZ!: f64;
}

@unmanaged
export class Penalty {
  junctions!: usize;
  total!: i32;
}

export const JUNCTIONS_PER_ITEM = 64;

function place(field: usize, count: i32, node: i32): usize {
  return field + vectors((node >> 1) * count) + 8 * <usize>(node & 1);
}

/** In place, on every component. The lanes are the nodes below and above. */
export function applyPenalty(
  begin: i32,
  end: i32,
  penalty: Penalty,
  field: usize,
  count: i32,
  alpha: f64,
  inverse: bool,
): void {
  for (let m = begin * JUNCTIONS_PER_ITEM; m < min(end * JUNCTIONS_PER_ITEM, penalty.total); m++) {
    const junction = changetype<Junction>(penalty.junctions + <usize>m * offsetof<Junction>());
    const fractionX = splat(junction.fractionX);
    const fractionZ = junction.fractionZ;
    const alongZ = f64x2(1, 1 + alpha * junction.rateZ);
    const alongBoth = add(alongZ, splat(alpha * junction.rateX));
    const ofMean = inverse ? div(splat(1), alongZ) : alongZ;
    const ofJump = inverse ? div(splat(1), alongBoth) : alongBoth;
    for (let k = 0; k < count; k++) {
      const a = place(field, count, junction.a) + vectors(k);
      const b = place(field, count, junction.b) + vectors(k);
      const c = place(field, count, junction.c) + vectors(k);
      const d = place(field, count, junction.d) + vectors(k);
      const left = loadPair(a, c);
      const before = sub(left, loadPair(b, d));
      const jump = scaleVertical(before, fractionZ, ofJump);
      const after = madd(fractionX, jump, scaleVertical(sub(left, mul(fractionX, before)), fractionZ, ofMean));
      v128.store64_lane(a, after, 0);
      v128.store64_lane(c, after, 1);
      v128.store64_lane(b, sub(after, jump), 0);
      v128.store64_lane(d, sub(after, jump), 1);
    }
  }
}

/** Scales the mean of the two lanes, and their jump, by the lanes of `factors`. */
function scaleVertical(values: v128, fraction: f64, factors: v128): v128 {
  const low = firstLane(values);
  const jump = low - secondLane(values);
  const mean = (low - fraction * jump) * firstLane(factors);
  return madd(f64x2(fraction, fraction - 1), splat(jump * secondLane(factors)), splat(mean));
}
