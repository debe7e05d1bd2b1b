// Pointwise terms, linearised about the base state.

import { add, div, madd, mul, splat, sub } from "../../simd";
import { Base, read, readBase, State } from "./layout";

/** γ − 1, for a diatomic gas. */
export const R_OVER_CV = 0.4;

/** N²/g. */
export function stability(base: usize): v128 {
  return mul(mul(splat(R_OVER_CV), readBase(base, Base.enthalpyGradient)), readBase(base, Base.invC2));
}

export function specificVolume(state: usize, base: usize): v128 {
  return div(splat(1), add(readBase(base, Base.density), read(state, State.mass)));
}

/** p′ of a state or an increment, without the term in the kinetic energy. */
export function linearPressure(state: usize, base: usize): v128 {
  const internal = sub(read(state, State.energy), mul(readBase(base, Base.geopotential), read(state, State.mass)));
  return mul(splat(R_OVER_CV), internal);
}

/** 1 / (1 + α σ). */
export function dampingFactor(base: usize, alpha: v128): v128 {
  return div(splat(1), madd(alpha, readBase(base, Base.damping), splat(1)));
}

/** −ρ̄ ∂φ/∂t = c² ∇·V + (R/cv) W dh̄/dz. */
export function compression(base: usize, flux: usize, divergence: v128): v128 {
  const verticalAdvection = mul(read(flux, 1), readBase(base, Base.enthalpyGradient));
  return madd(splat(R_OVER_CV), verticalAdvection, div(divergence, readBase(base, Base.invC2)));
}

/** The right-hand side of the equation for the entropy part of the density, s = ρ′ − p′/c². */
export function entropySource(b: usize, guess: usize, base: usize): v128 {
  const pressure = madd(readBase(base, Base.density), read(guess, State.pressureResidual), linearPressure(b, base));
  return sub(read(b, State.mass), mul(pressure, readBase(base, Base.invC2)));
}
