// Explicit tendencies.
import {
  add,
  broadcast,
  div,
  LANE,
  LANES,
  load,
  loadAt,
  madd,
  max,
  min,
  mul,
  splat,
  square,
  store,
  sub,
  sumOfFour,
} from "../../simd";
import { Flow, GRAVITY } from "./flow";

/**
 * out = keep × out + rate × (wind − base), with the wind averaged from the four points at `wind` plus none, either
 * and both of two offsets. The atmosphere's own wind, `base`, is taken to be in geostrophic balance.
 */
export function addCoriolis(
  begin: i32,
  end: i32,
  flow: Flow,
  rate: f32,
  wind: usize,
  first: usize,
  second: usize,
  base: usize,
  keep: f32,
  out: usize,
): void {
  const box = flow.box;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    for (let k = 0; k < box.nz; k++) {
      const balanced = broadcast(base, k);
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const sum = sumOfFour(wind + at, first, second);
        store(out + at, madd(splat(rate), sub(mul(sum, splat(0.25)), balanced), mul(splat(keep), load(out + at))));
      }
    }
  }
}

function slope(address: usize, stride: usize, perGap: v128): v128 {
  return mul(sub(load(address), load(address - stride)), perGap);
}

/** The mean over a cell's four edges of (∂a/∂B + ∂b/∂A)², for winds a and b along axes A and B. */
function shearSquared(
  a: usize,
  strideA: usize,
  lowA: v128,
  highA: v128,
  b: usize,
  strideB: usize,
  lowB: v128,
  highB: v128,
): v128 {
  const far = strideA + strideB;
  let sum = square(add(slope(a, strideB, lowB), slope(b, strideA, lowA)));
  sum = add(sum, square(add(slope(a + strideA, strideB, lowB), slope(b + strideA, strideA, highA))));
  sum = add(sum, square(add(slope(a + strideB, strideB, highB), slope(b + strideB, strideA, lowA))));
  sum = add(sum, square(add(slope(a + far, strideB, highB), slope(b + far, strideA, highA))));
  return mul(sum, splat(0.25));
}

/**
 * The eddy viscosity (c Δ)² √(S² − N²/Pr) of Smagorinsky (1963) and Lilly (1962). `lengthX`, `Y` and `Z` are tables
 * whose product is (c Δ)². It is capped so that, with the `constant` diffusivity, K Σ 1/Δx² stays under `ceiling`.
 */
export function smagorinsky(
  begin: i32,
  end: i32,
  flow: Flow,
  lengthX: usize,
  lengthY: usize,
  lengthZ: usize,
  prandtl: f32,
  constant: f32,
  ceiling: f32,
  out: usize,
): void {
  const box = flow.box;
  const row = box.row;
  const plane = box.plane;
  const state = flow.state;
  for (let tile = begin; tile < end; tile++) {
    const j = box.tileY(tile);
    const stop = box.tileEnd(tile);
    const perY = plane ? broadcast(flow.y.perCell, j) : splat(0);
    const south = broadcast(flow.y.perFace, j);
    const north = broadcast(flow.y.perFace, j + 1);
    for (let k = 0; k < box.nz; k++) {
      const perZ = broadcast(flow.z.perCell, k);
      const below = broadcast(flow.z.perFace, k);
      const above = broadcast(flow.z.perFace, k + 1);
      const baseRise = sub(broadcast(flow.baseTheta.faces, k + 1), broadcast(flow.baseTheta.faces, k));
      const buoyancy = div(mul(splat(GRAVITY / prandtl), perZ), broadcast(flow.baseTheta.centres, k));
      const length = mul(broadcast(lengthY, j), broadcast(lengthZ, k));
      for (let i = box.tileStart(tile), at = box.offset(i, j, k); i < stop; i += LANES, at += 16) {
        const perX = loadAt(flow.x.perCell, i);
        const west = loadAt(flow.x.perFace, i);
        const east = loadAt(flow.x.perFace, i + 1);
        const u = state.u + at;
        const w = state.w + at;
        let stretching = add(square(slope(u + LANE, LANE, perX)), square(slope(w + row, row, perZ)));
        let shear = shearSquared(u, LANE, west, east, w, row, below, above);
        if (state.v) {
          const v = state.v + at;
          stretching = add(stretching, square(slope(v + plane, plane, perY)));
          shear = add(shear, shearSquared(u, LANE, west, east, v, plane, south, north));
          shear = add(shear, shearSquared(v, plane, south, north, w, row, below, above));
        }
        const stability = mul(buoyancy, add(baseRise, sub(load(state.theta + at + row), load(state.theta + at))));
        const rate = f32x4.sqrt(max(splat(0), sub(madd(splat(2), stretching, shear), stability)));
        const room = sub(div(splat(ceiling), add(square(perX), add(square(perY), square(perZ)))), splat(constant));
        store(out + at, min(mul(room, splat(prandtl)), mul(rate, mul(length, loadAt(lengthX, i)))));
      }
    }
  }
}
