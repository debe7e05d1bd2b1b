// The end of a step: diagnostics of the flow, and the modal filter, whose strength in each element follows from them.
import { GRAVITY } from "../../constants";
import { contract, Matrix } from "../../dg/contract";
import { abs, add, div, flush, madd, max, min, mul, splat, sub, sumOfProducts, vectors } from "../../simd";
import { accumulate, BASE_STRIDE, Base, read, readBase, State, write } from "./layout";
import { Mesh } from "./mesh";
import { linearPressure, R_OVER_CV, specificVolume } from "./thermodynamics";

/** The maxima that each work item finds. */
export enum Maximum {
  speedSquared,
  /** The Courant number for a step of 1 s, on the minimum spacing of the nodes and summed over both axes. */
  advectiveRate,
  /** The range of buoyancy in an element, over that spacing. */
  buoyancyGradient,
  /** −ρ′/ρ̄ or −p′/p̄, which is 1 in a vacuum. NaN if anything is not finite. */
  depletion,
  count,
}

@unmanaged
export class Filter {
  mesh!: Mesh;
  /** The filter along one axis, at full strength. */
  matrix!: Matrix;
  minStrength!: f64;
  /** Each `Maximum`, for each work item. */
  maxima!: usize;
}

function updateMaximum(maxima: usize, component: i32, value: v128): void {
  write(maxima, component, f64x2.max(read(maxima, component), value));
}

/** Updates the maxima. Returns a strain rate: the range of the velocity perturbation over the elements' size. */
function diagnose(mesh: Mesh, batch: i32, state: usize, maxima: usize): v128 {
  const bytes = vectors(mesh.variables);
  const stop = state + <usize>mesh.nodes * bytes;
  const invDx = mesh.invWidth(batch, 0);
  const invDz = mesh.invWidth(batch, 1);
  let speed = splat(0);
  let advectiveRate = speed;
  let lowU = splat(Infinity);
  let highU = splat(-Infinity);
  let lowW = lowU;
  let highW = highU;
  for (let q = state, base = mesh.base(batch); q < stop; q += bytes, base += BASE_STRIDE) {
    const volume = specificVolume(q, base);
    const u = mul(read(q, State.momentumX), volume);
    const w = mul(read(q, State.momentumZ), volume);
    const upward = mul(sub(w, mul(readBase(base, Base.slope), u)), readBase(base, Base.invJacobian));
    speed = max(speed, sumOfProducts(u, u, w, w));
    advectiveRate = max(advectiveRate, sumOfProducts(abs(u), invDx, abs(upward), invDz));
    lowU = min(lowU, sub(u, readBase(base, Base.wind)));
    highU = max(highU, sub(u, readBase(base, Base.wind)));
    lowW = min(lowW, upward);
    highW = max(highW, upward);
  }
  updateMaximum(maxima, Maximum.speedSquared, speed);
  updateMaximum(maxima, Maximum.advectiveRate, div(advectiveRate, splat(mesh.minSpacing)));
  const strainRate = sumOfProducts(sub(highU, lowU), invDx, sub(highW, lowW), invDz);

  let minEntropy = splat(Infinity);
  let maxEntropy = splat(-Infinity);
  let minimum = splat(0);
  let sum = minimum;
  for (let q = state, base = mesh.base(batch); q < stop; q += bytes, base += BASE_STRIDE) {
    const perturbation = mul(read(q, State.mass), readBase(base, Base.invDensity));
    const acoustic = mul(mul(linearPressure(q, base), readBase(base, Base.invC2)), readBase(base, Base.invDensity));
    minEntropy = min(minEntropy, sub(perturbation, acoustic));
    maxEntropy = max(maxEntropy, sub(perturbation, acoustic));
    minimum = min(minimum, min(perturbation, mul(splat(1 + R_OVER_CV), acoustic)));
    for (let at: usize = 0; at < bytes; at += 16) sum = add(sum, read(q + at, 0));
  }
  const buoyancyRange = mul(sub(maxEntropy, minEntropy), splat(GRAVITY / mesh.minSpacing));
  updateMaximum(maxima, Maximum.buoyancyGradient, mul(buoyancyRange, max(invDx, invDz)));
  updateMaximum(maxima, Maximum.depletion, sub(sub(sum, sum), minimum));
  return strainRate;
}

/**
 * Moves the state by `strength` of the way to the filtered one. What is filtered is the perturbation times
 * the Jacobian, so the sums over a curved element are kept, and so is a uniform mixing ratio.
 */
function applyFilter(mesh: Mesh, batch: i32, state: usize, filter: Matrix, strength: v128, work: usize): void {
  const variables = mesh.variables;
  const nodes = mesh.nodes;
  const bytes = vectors(variables);
  const size = <usize>nodes * bytes;
  const middle = state + <usize>(nodes >> 1) * bytes;
  const volume = specificVolume(middle, mesh.base(batch) + <usize>(nodes >> 1) * BASE_STRIDE);
  for (let at: usize = 0, base = mesh.base(batch); at < size; at += bytes, base += BASE_STRIDE) {
    const jacobian = readBase(base, Base.jacobian);
    const mass = mul(jacobian, readBase(base, Base.density));
    const baseMomentum = mul(mass, readBase(base, Base.wind));
    for (let k = 0; k < variables; k++) write(work + at, k, mul(jacobian, read(state + at, k)));
    accumulate(work + at, State.momentumX, f64x2.neg(baseMomentum));
    accumulate(work + at, State.energy, mul(mul(splat(-0.5), baseMomentum), readBase(base, Base.wind)));
    for (let k = State.scalars; k < variables; k++)
      accumulate(work + at, k, f64x2.neg(mul(mul(read(middle, k), volume), mass)));
  }
  contract<f64>(work + size, filter, work, variables, mesh.nodes1d, false);
  contract<f64>(work + 2 * size, filter, work + size, variables * mesh.nodes1d, 1, false);
  for (let at: usize = 0, base = mesh.base(batch); at < size; at += bytes, base += BASE_STRIDE) {
    const weight = mul(strength, readBase(base, Base.invJacobian));
    for (let k = 0; k < variables; k++) {
      const value = madd(weight, sub(read(work + 2 * size + at, k), read(work + at, k)), read(state + at, k));
      // A tracer's tail must not decay into denormals.
      write(state + at, k, flush(value));
    }
  }
}

/** An element's strength is `filter.minStrength` plus `gain` times its strain rate, and at most 1. */
export function diagnoseAndFilter(begin: i32, end: i32, filter: Filter, state: usize, gain: f64): void {
  const mesh = filter.mesh;
  for (let item = begin; item < end; item++) {
    const maxima = filter.maxima + vectors(Maximum.count * item);
    for (let k = 0; k < Maximum.count; k++) write(maxima, k, splat(0));
    for (let batch = mesh.first(item); batch < mesh.first(item + 1); batch++) {
      const own = mesh.of(state, mesh.variables, batch);
      const strainRate = diagnose(mesh, batch, own, maxima);
      const strength = min(splat(1), madd(splat(gain), strainRate, splat(filter.minStrength)));
      if (gain > 0) applyFilter(mesh, batch, own, filter.matrix, strength, mesh.workspace(begin));
    }
  }
}
