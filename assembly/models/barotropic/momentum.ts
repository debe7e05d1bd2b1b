// The momentum equations of a stage, column by column (Bonaventura and Casulli 1997, equations 18 and 19).
import {
  add,
  broadcast,
  clamp,
  div,
  flush,
  LANES,
  load,
  madd,
  max,
  min,
  mul,
  splat,
  sqrt,
  square,
  store,
  sub,
  where,
} from "../../simd";
import { momentumRhs } from "./forces";
import { Faces, interiorMask, State, tangentialWind } from "./state";

/** The implicit system of one wind component. */
@unmanaged
export class Momentum {
  state!: State;
  faces!: Faces;
  /** The faces' coefficients in the Helmholtz equation for the geopotential, and its solution. */
  couplings!: usize;
  increment!: usize;
  /** Scratch with layers: 1 − the multipliers of the Thomas algorithm. */
  complement!: usize;
}

/** The pressure thickness of the part of a layer that is above the ground. */
function thickness(pressure: v128, top: v128, maxThickness: v128): v128 {
  return clamp(sub(pressure, top), splat(0), maxThickness);
}

function maxThicknessOf(state: State, k: i32): v128 {
  return splat(k < state.box.nz - 1 ? state.layerDepth : Infinity);
}

/** The viscous coupling between a whole layer and one `below` it that may be cut, for a `viscosity` in Pa² × 2 β. */
function viscousCoupling(viscosity: v128, depth: v128, below: v128): v128 {
  return where(below, div(viscosity, add(depth, below)));
}

/**
 * Forward elimination of layer `k`, from the ground up, for the wind and the response at once. It leaves
 * x[k] − (1 − complement[k]) x[k − 1] in place of x[k]. A layer underground has both zero, and so takes the values of
 * the one above it.
 */
function eliminate(system: Momentum, j: i32, k: i32, beta: f32): void {
  const state = system.state;
  const faces = system.faces;
  const complement = system.complement;
  const box = state.box;
  const nx = box.nx;
  const row = box.row;
  const depth = splat(state.layerDepth);
  const top = mul(splat(<f32>k), depth);
  const bottom = mul(splat(<f32>(k + 1)), depth);
  const maxThickness = maxThicknessOf(state, k);
  const maxThicknessBelow = maxThicknessOf(state, k + 1);
  const mixing = splat(2 * beta * state.verticalViscosity);
  const mixingAbove = mul(mixing, square(top));
  const mixingBelow = mul(mixing, square(bottom));
  const mixesBelow = state.verticalViscosity > 0 && k < box.nz - 1;
  const drag = beta * state.drag;
  const behind = faces.behind;
  const beside = faces.beside;
  const pressures = faces.pressure - <usize>k * row;
  const wind = faces.wind;
  const other = state.other(faces).wind;
  const response = faces.response;
  for (let i = 0, at = box.offset(0, j, k); i < nx; i += LANES, at += 16) {
    const pressure = load(pressures + at);
    const mass = thickness(pressure, top, maxThickness);
    let momentum = mul(mass, load(response + at));
    let forcing = mass;
    // The pivot less the coupling above, as a sum of positive terms: the usual subtraction would cancel in f32.
    let reducedPivot = mass;
    // The drag is distributed over one layer's depth of air, up from the ground.
    const dragMass = min(sub(add(top, mass), sub(pressure, depth)), min(mass, depth));
    if (drag > 0 && v128.any_true(f32x4.gt(dragMass, splat(0)))) {
      const speed = sqrt(add(square(load(wind + at)), square(tangentialWind(other + at, behind, beside))));
      const fraction = div(max(dragMass, splat(0)), min(pressure, depth));
      reducedPivot = madd(mul(mul(splat(drag), pressure), speed), fraction, reducedPivot);
    }
    if (mixesBelow) {
      const below = viscousCoupling(mixingBelow, depth, thickness(pressure, bottom, maxThicknessBelow));
      momentum = madd(below, load(wind + at + row), momentum);
      forcing = madd(below, load(response + at + row), forcing);
      reducedPivot = madd(below, load(complement + at + row), reducedPivot);
    }
    const inversePivot = where(mass, div(splat(1), add(reducedPivot, viscousCoupling(mixingAbove, depth, mass))));
    store(wind + at, flush(mul(momentum, inversePivot)));
    store(response + at, mul(forcing, inversePivot));
    store(complement + at, mul(reducedPivot, inversePivot));
  }
}

/** Back substitution. It also sums the wind into the flux, and the response into the couplings, weighted by mass. */
function substitute(system: Momentum, j: i32, k: i32): void {
  const state = system.state;
  const faces = system.faces;
  const couplings = system.couplings;
  const box = state.box;
  const nx = box.nx;
  const row = box.row;
  const layer = <usize>k * row;
  const complement = system.complement + layer;
  const top = splat(<f32>k * state.layerDepth);
  const maxThickness = maxThicknessOf(state, k);
  const pressure = faces.pressure;
  const flux = faces.flux;
  const winds = faces.wind + layer;
  const responses = faces.response + layer;
  for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
    const mass = thickness(load(pressure + at), top, maxThickness);
    let wind = load(winds + at);
    let response = load(responses + at);
    if (k > 0) {
      const multiplier = sub(splat(1), load(complement + at));
      wind = madd(multiplier, load(winds + at - row), wind);
      response = madd(multiplier, load(responses + at - row), response);
      store(winds + at, wind);
      store(responses + at, response);
    }
    store(flux + at, madd(mass, wind, k > 0 ? load(flux + at) : splat(0)));
    store(couplings + at, madd(mass, response, k > 0 ? load(couplings + at) : splat(0)));
  }
}

/**
 * The predictor: solves for the wind with the other component, the geopotential and the speed in the drag lagged. Also
 * sets its response, its flux and the couplings.
 */
export function predictWind(begin: i32, end: i32, system: Momentum, beta: f32): void {
  const faces = system.faces;
  const couplings = system.couplings;
  const box = system.state.box;
  const nx = box.nx;
  const flux = faces.flux;
  for (let j = faces.firstRow(begin); j < end; j++) {
    for (let k = box.nz - 1; k >= 0; k--) {
      momentumRhs(system.state, faces, j, k, beta);
      eliminate(system, j, k, beta);
    }
    for (let k = 0; k < box.nz; k++) substitute(system, j, k);
    const fluxFactor = mul(splat(beta), broadcast(faces.divergenceWeight, j));
    const coefficient = mul(fluxFactor, mul(splat(beta), broadcast(faces.inverseSpacing, j)));
    for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
      store(flux + at, mul(fluxFactor, load(flux + at)));
      store(couplings + at, where(interiorMask(nx, i), mul(coefficient, load(couplings + at))));
    }
  }
}

/** The corrector: adds to the wind and its flux the effect of the increment in the geopotential. */
export function correctWind(begin: i32, end: i32, system: Momentum, beta: f32): void {
  const faces = system.faces;
  const couplings = system.couplings;
  const increment = system.increment;
  const box = system.state.box;
  const nx = box.nx;
  const flux = faces.flux;
  const before = increment - faces.behind;
  for (let j = faces.firstRow(begin); j < end; j++) {
    const gradientFactor = mul(splat(beta), broadcast(faces.inverseSpacing, j));
    for (let k = 0; k < box.nz; k++) {
      const wind = faces.wind + <usize>k * box.row;
      const response = faces.response + <usize>k * box.row;
      for (let i = 0, at = box.offset(0, j, 0); i < nx; i += LANES, at += 16) {
        const difference = sub(load(before + at), load(increment + at));
        store(wind + at, madd(mul(gradientFactor, difference), load(response + at), load(wind + at)));
        if (k === 0) store(flux + at, madd(load(couplings + at), difference, load(flux + at)));
      }
    }
  }
}
