// The conservative update of the surface pressure, in f64.
import {
  add,
  broadcast,
  div,
  LANE,
  LANES,
  load,
  lowHalves,
  mul,
  splat,
  store,
  sub,
  widenHigh,
  widenLow,
} from "../../simd";
import { totalFlux } from "./continuity";
import { State } from "./state";

function netInflow(west: v128, east: v128, south: v128, north: v128): v128 {
  return add<f64>(sub<f64>(west, east), sub<f64>(south, north));
}

/** Adds two cells' net inflow to their f64 `perturbation`, and returns the result in the low half of a vector of f32. */
function addInflow(perturbation: usize, inverseArea: v128, inflow: v128): v128 {
  const sum = add<f64>(load(perturbation), mul<f64>(inverseArea, inflow));
  store(perturbation, sum);
  return f32x4.demote_f64x2_zero(sum);
}

/** Ends a step by the convergence of its mass fluxes. What one cell loses the next one gains. */
export function updateMass(begin: i32, end: i32, state: State): void {
  const box = state.box;
  const nx = box.nx;
  const plane = box.plane;
  const fluxX = state.u.flux;
  const explicitX = state.u.explicitFlux;
  const fluxY = state.v.flux;
  const explicitY = state.v.explicitFlux;
  const start = state.start;
  const perturbation = state.perturbation;
  for (let j = begin; j < end; j++) {
    const inverseArea = div<f64>(splat<f64>(1), widenLow(broadcast(state.u.cos, j)));
    for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
      const w = totalFlux(fluxX, explicitX, at);
      const e = totalFlux(fluxX, explicitX, at + LANE);
      const s = totalFlux(fluxY, explicitY, at);
      const n = totalFlux(fluxY, explicitY, at + plane);
      const wide = perturbation + 2 * at;
      const low = addInflow(wide, inverseArea, netInflow(widenLow(w), widenLow(e), widenLow(s), widenLow(n)));
      const high = addInflow(wide + 16, inverseArea, netInflow(widenHigh(w), widenHigh(e), widenHigh(s), widenHigh(n)));
      store(start + at, lowHalves(low, high));
    }
  }
}
