// The advecting wind, at the cell centres.

import { Components } from "../../interpolation/lattice";
import { extrapolate } from "../../interpolation/trajectories";
import { add, LANE, LANES, load, mul, splat, store, sub } from "../../simd";
import { divergence, divergenceFactor, State } from "./state";

/** `scale` × ω at the middle of each layer, from ∂ω/∂p = −∇ · v and ω = 0 at the top, in layers a second. */
export function integrateDivergence(begin: i32, end: i32, state: State, scale: f32, omega: usize): void {
  const box = state.box;
  const nx = box.nx;
  const row = box.row;
  const plane = box.plane;
  const u = state.u.wind;
  const v = state.v.wind;
  const half = splat(-0.5 * scale);
  for (let j = begin; j < end; j++) {
    const zonal = mul(half, divergenceFactor(state.u, j, state, j));
    const south = mul(half, divergenceFactor(state.v, j, state, j));
    const north = mul(half, divergenceFactor(state.v, j + 1, state, j));
    for (let k = 0; k < box.nz; k++) {
      const last = k === box.nz - 1;
      for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
        // Each layer leaves the value at its lower face where the next one will find it.
        const change = divergence(u + at, v + at, plane, zonal, south, north);
        const middle = k > 0 ? add(load(omega + at), change) : change;
        store(omega + at, middle);
        if (!last) store(omega + at + row, add(middle, change));
      }
    }
  }
}

/** Between two faces, sharpened so that a mean of two centres gives the face's value back to fourth order. */
function atCentre(face: usize, stride: usize): v128 {
  const outer = add(load(face - stride), load(face + 2 * stride));
  return sub(mul(add(load(face), load(face + stride)), splat(0.625)), mul(outer, splat(0.125)));
}

/**
 * Sets `wind` to the present one plus `extrapolation` times its change since `previous`, which it replaces. If there
 * are layers, `wind.z` must hold the present ω.
 */
export function extrapolateWind(
  begin: i32,
  end: i32,
  state: State,
  extrapolation: f32,
  previous: Components,
  wind: Components,
): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  const u = state.u.wind;
  const v = state.v.wind;
  const factor = splat(extrapolation);
  for (let j = begin; j < end; j++) {
    for (let k = 0; k < box.nz; k++) {
      for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
        extrapolate(atCentre(u + at, LANE), factor, previous.x + at, wind.x + at);
        extrapolate(atCentre(v + at, plane), factor, previous.y + at, wind.y + at);
        if (box.row) extrapolate(load(wind.z + at), factor, previous.z + at, wind.z + at);
      }
    }
  }
}
