// The Coriolis force and the pressure gradient.
import { add, broadcast, LANES, load, madd, mul, splat, store, sub, sumOfProducts } from "../../simd";
import { Faces, State } from "./state";

/** The mass fluxes of the other component, weighted, on two opposite faces of a cell. */
function weightedFlux(wind: usize, pressure: usize, beside: usize, near: v128, far: v128): v128 {
  return madd(near, mul(load(pressure), load(wind)), mul(far, mul(load(pressure + beside), load(wind + beside))));
}

/** Puts rhs + β (Coriolis force − ∇Φ) in `response`. The Coriolis force is averaged to do no work, even over terrain. */
export function momentumRhs(state: State, faces: Faces, j: i32, k: i32, beta: f32): void {
  const out = faces.response;
  const box = state.box;
  const nx = box.nx;
  const layer = <usize>k * box.row;
  const behind = faces.behind;
  const beside = faces.beside;
  const rhs = faces.rhs + layer;
  const wind = state.other(faces).wind + layer;
  const pressure = state.other(faces).pressure;
  const planetaryPv = state.planetaryPv;
  const geopotential = state.geopotential;
  const near = mul(splat(beta), broadcast(faces.nearCoriolisWeight, j));
  const far = mul(splat(beta), broadcast(faces.farCoriolisWeight, j));
  const gradientFactor = mul(splat(beta), broadcast(faces.inverseSpacing, j));
  for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
    const back = at - behind;
    const fluxAhead = weightedFlux(wind + at, pressure + at, beside, near, far);
    const fluxBehind = weightedFlux(wind + back, pressure + back, beside, near, far);
    const coriolis = sumOfProducts(load(planetaryPv + back), fluxBehind, load(planetaryPv + at), fluxAhead);
    const force = sub(coriolis, mul(gradientFactor, sub(load(geopotential + at), load(geopotential + back))));
    store(out + layer + at, add(load(rhs + at), force));
  }
}
