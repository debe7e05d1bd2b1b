// What a field holds at each node. Each component is one vector, with two elements in its lanes.
import { add, load, store, vectors } from "../../simd";

/** The conserved variables. Density and energy are perturbations from the base state. */
export enum State {
  /** By how much p′/ρ̄ of the conserved variables exceeds the solver's, which is the one that acts on the momentum. */
  pressureResidual,
  mass,
  momentumX,
  momentumZ,
  energy,
  /** From here on, ρ times each scalar: v if there is one, and the tracers. */
  scalars,
}

/** The vectors from one member of `Base` to the next. It holds four batches of the highest degree. */
export const PLANE = 1156;
/** The bytes from one node of the base state to the next. */
export const BASE_STRIDE: usize = 16;

/** The metric terms and the base state. Each has a plane to itself, so a kernel fetches only those that it uses. */
export enum Base {
  /** ∂z/∂x and ∂z/∂ζ, for the terrain-following coordinate ζ. */
  slope,
  jacobian,
  invJacobian,
  density,
  invDensity,
  /** 1/c², for the speed of sound c. */
  invC2,
  geopotential,
  /** h̄ = cp T + g z, and dh̄/dz, which is kept from being negative. */
  enthalpy,
  enthalpyGradient,
  /** The gradient of h̄'s polynomial less (0, dh̄/dz), times the node's fraction of its element's area. */
  defectX,
  defectZ,
  /** The Rayleigh damping rate σ of the absorbing layers. */
  damping,
  /** σ plus the rate at which inflow replaces the air on an open side. */
  relaxation,
  wind,
  /** The divergence of the mass flux through the open sides. */
  outflow,
  /** The speed of sound in the Rusanov flux, which is zero in the low-Mach flux. */
  soundSpeed,
  shearU,
  shearV,
}

export function read(node: usize, component: i32): v128 {
  return load(node + vectors(component));
}

export function readBase(node: usize, member: Base): v128 {
  return read(node, PLANE * member);
}

export function write(node: usize, component: i32, value: v128): void {
  store(node + vectors(component), value);
}

export function accumulate(node: usize, component: i32, value: v128): void {
  write(node, component, add(read(node, component), value));
}
