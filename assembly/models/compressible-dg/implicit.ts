// (1 − α L) δ = b, for the operator L of sound, buoyancy and the absorbing layers. The entropy part of the density,
// s = ρ′ − p′/c², obeys ∂s/∂t = (N²/g) W at each node. Eliminating it gives V in terms of φ, and leaves one Helmholtz
// equation for φ. The increment δ is from a `guess`, whose pressure residual joins the right-hand side.
import { GRAVITY } from "../../constants";
import { transfer } from "../../dg/lanes";
import { add, div, madd, mul, splat, sub, sumOfProducts, vectors } from "../../simd";
import {
  accumulate,
  BASE_STRIDE,
  Base,
  linearPressure,
  R_OVER_CV,
  read,
  readBase,
  State,
  stability,
  write,
} from "./layout";
import { Mesh } from "./mesh";
import { divergenceOutlined, gradientOutlined, meanDefect } from "./operators";
import { Physics, Primitive } from "./primitives";

/** The phases of a kernel, as bits. With the Rusanov flux they run apart, with the penalty of penalty.ts between them. */
export enum Phase {
  fluxes = 1,
  local = 2,
}

@unmanaged
export class ImplicitSystem {
  mesh!: Mesh;
  physics!: Physics;
  /** b, laid out as a state. */
  rhs!: usize;
  /** The increments of the momentum and of φ. */
  momentum!: usize;
  phi!: usize;
}

/** 1 / (1 + α σ). */
export function dampingFactor(base: usize, alpha: v128): v128 {
  return div(splat(1), madd(alpha, readBase(base, Base.damping), splat(1)));
}

/** −∂φ/∂t times ρ̄. */
export function compression(base: usize, flux: usize, divergence: v128): v128 {
  return madd(
    splat(R_OVER_CV),
    mul(read(flux, 1), readBase(base, Base.enthalpyGradient)),
    div(divergence, readBase(base, Base.invC2)),
  );
}

/** The right-hand side of the equation for s. */
export function entropySource(b: usize, guess: usize, base: usize): v128 {
  const pressure = madd(readBase(base, Base.density), read(guess, State.pressureResidual), linearPressure(b, base));
  return sub(read(b, State.mass), mul(pressure, readBase(base, Base.invC2)));
}

/** Finds the increment of the momentum from that of φ. A null `phi` stands for zero, and a null `guess` for b = 0. */
export function solveMomentum(begin: i32, end: i32, system: ImplicitSystem, phi: usize, guess: usize, step: f64): void {
  const mesh = system.mesh;
  const b = guess ? system.rhs : 0;
  const nodes = mesh.nodes;
  const variables = mesh.variables;
  const gradients = mesh.workspace(begin);
  const alpha = splat(step);
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    if (phi) gradientOutlined(gradients, mesh, batch, phi, 1);
    const own = mesh.of(phi, 1, batch);
    const flux = mesh.of(system.momentum, 2, batch);
    let at = mesh.of(0, variables, batch);
    for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE, at += vectors(variables)) {
      const damping = madd(alpha, readBase(base, Base.damping), splat(1));
      const beta = stability(base);
      let x = splat(0);
      let z = x;
      if (phi) {
        const pressureGradient = mul(splat(-step), readBase(base, Base.density));
        x = mul(pressureGradient, read(gradients, node));
        z = mul(pressureGradient, sub(read(gradients, nodes + node), mul(beta, read(own, node))));
      }
      if (b) {
        x = add(x, read(b + at, State.momentumX));
        z = add(z, read(b + at, State.momentumZ));
      }
      z = mul(z, damping);
      if (b) z = madd(splat(-step * GRAVITY), entropySource(b + at, guess + at, base), z);
      write(flux, 2 * node, div(x, damping));
      write(flux, 2 * node + 1, div(z, sumOfProducts(damping, damping, splat(step * step * GRAVITY), beta)));
    }
  }
}

/** Writes to `out` the terms of the equation for φ that `solveMomentum`'s fluxes give, or `b`'s terms less those. */
function fluxTerms(out: usize, system: ImplicitSystem, batch: i32, b: usize, alpha: v128, divergence: usize): void {
  const mesh = system.mesh;
  const nodes = mesh.nodes;
  const variables = mesh.variables;
  const flux = mesh.of(system.momentum, 2, batch);
  divergenceOutlined(divergence, mesh, batch, system.momentum, 2);
  for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE) {
    let change = mul(alpha, compression(base, flux + vectors(2 * node), read(divergence, node)));
    if (b) change = sub(linearPressure(b + vectors(node * variables), base), change);
    write(out, node, mul(mul(change, dampingFactor(base, alpha)), readBase(base, Base.invDensity)));
  }
}

/** The right-hand side of the equation for φ, after `solveMomentum` with φ = 0. */
export function helmholtzSource(
  begin: i32,
  end: i32,
  system: ImplicitSystem,
  out: usize,
  guess: usize,
  step: f64,
  phases: i32,
): void {
  const mesh = system.mesh;
  const variables = mesh.variables;
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    const own = mesh.of(out, 1, batch);
    const b = mesh.of(system.rhs, variables, batch);
    if (phases & Phase.fluxes) fluxTerms(own, system, batch, b, splat(step), mesh.workspace(begin));
    if (!(phases & Phase.local)) continue;
    const residual = mesh.of(guess, variables, batch) + vectors(State.pressureResidual);
    for (let node = 0, nodes = mesh.nodes; node < nodes; node++)
      accumulate(own, node, read(residual, node * variables));
  }
}

/** The left-hand side of the equation for φ, after `solveMomentum` with b = 0. */
export function applyHelmholtz(
  begin: i32,
  end: i32,
  system: ImplicitSystem,
  out: usize,
  phi: usize,
  step: f64,
  phases: i32,
): void {
  const mesh = system.mesh;
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    const own = mesh.of(out, 1, batch);
    if (phases & Phase.fluxes) fluxTerms(own, system, batch, 0, splat(step), mesh.workspace(begin));
    if (phases & Phase.local) transfer<f64>(own, mesh.of(phi, 1, batch), mesh.nodes, true);
  }
}

/**
 * The new state, after `solveMomentum`. Mass, energy and scalars change by the fluxes of that momentum, so they are
 * conserved however roughly φ was found, and the difference goes to the pressure residual. It overwrites b.
 */
export function updateState(
  begin: i32,
  end: i32,
  system: ImplicitSystem,
  out: usize,
  guess: usize,
  step: f64,
  phases: i32,
): void {
  const mesh = system.mesh;
  const physics = system.physics;
  const b = system.rhs;
  const momentum = system.momentum;
  const nodes = mesh.nodes;
  const variables = mesh.variables;
  const count = physics.primitiveCount;
  const scalars = physics.scalars;
  const divergence = mesh.workspace(begin);
  const gradients = divergence + vectors(3 * nodes);
  const alpha = splat(step);
  for (let batch = mesh.first(begin); batch < mesh.first(end); batch++) {
    const start = mesh.of(0, variables, batch);
    const fluxes = mesh.of(momentum, 2, batch);
    if (phases & Phase.fluxes) {
      divergenceOutlined(divergence, mesh, batch, momentum, 2);
      if (scalars) gradientOutlined(gradients, mesh, batch, physics.primitives, count);
      const defect = meanDefect(mesh, batch, momentum, 2);
      const primitives = mesh.of(physics.primitives, count, batch);
      for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE) {
        const change = b + start + vectors(node * variables);
        const flux = fluxes + vectors(2 * node);
        const factor = dampingFactor(base, alpha);
        const massDivergence = read(divergence, node);
        write(change, State.mass, mul(factor, sub(read(change, State.mass), mul(alpha, massDivergence))));
        const enthalpyFlux = add(
          sumOfProducts(
            readBase(base, Base.enthalpy),
            massDivergence,
            read(flux, 1),
            readBase(base, Base.enthalpyGradient),
          ),
          defect,
        );
        write(change, State.energy, mul(factor, sub(read(change, State.energy), mul(alpha, enthalpyFlux))));
        for (let k = 0; k < scalars; k++) {
          const at = node * count + Primitive.scalars + k;
          const advected = sumOfProducts(
            read(flux, 0),
            read(gradients, at),
            read(flux, 1),
            read(gradients, at + nodes * count),
          );
          const loss = madd(read(primitives, at), massDivergence, advected);
          write(change, State.scalars + k, mul(factor, sub(read(change, State.scalars + k), mul(alpha, loss))));
        }
      }
    }
    if (phases & Phase.local) {
      const ownPhi = mesh.of(system.phi, 1, batch);
      for (let node = 0, base = mesh.base(batch); node < nodes; node++, base += BASE_STRIDE) {
        const at = start + vectors(node * variables);
        write(
          b + at,
          State.pressureResidual,
          sub(mul(linearPressure(b + at, base), readBase(base, Base.invDensity)), read(ownPhi, node)),
        );
        write(b + at, State.momentumX, read(fluxes, 2 * node));
        write(b + at, State.momentumZ, read(fluxes, 2 * node + 1));
      }
      for (let k = 0; k < nodes * variables; k++)
        write(out + start, k, add(read(guess + start, k), read(b + start, k)));
    }
  }
}
