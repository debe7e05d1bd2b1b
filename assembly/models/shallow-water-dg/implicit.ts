// The terms that are implicit: gravity waves, rotation, friction and the advection of the surface. With the depth h and
// velocity u* of the state that a stage starts from, and δ the change in the surface η, the stage solves
//
//     u = K (R + β τ / h − β g ∇(η + δ))        η + δ + β ∇·(h u + δ u*) = S
//
// where K inverts 1 + β (friction + f k×).
import { GRAVITY } from "../../constants";
import { add, broadcast, div, load, madd, mul, numbers, splat, store, sub, VECTOR, vectors } from "../../simd";
import { Basin } from "./basin";
import { perpendicular } from "./components";
import { findTraces, resize, toLines, transposeSecondLane, weakDerivative } from "./derivatives";
import { numericalFlux, numericalSurface, setFluxWeights } from "./faces";

/** The traces of a surface and of its mass flux. Their ghosts hold the boundary values, or zeros for a change. */
@unmanaged
export class Traces {
  basin!: Basin;
  surface!: usize;
  flux!: usize;
}

export function traceSurface(begin: i32, end: i32, basin: Basin, traces: Traces, surface: usize): void {
  const lines = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const count = basin.flow.surfaceSize(e);
    toLines(lines, basin.scalarsOf(surface, e), count, count);
    findTraces(basin, basin.tracesOf(traces.surface, e), lines, count);
  }
}

/** Evaluates a fixed coefficient at the nodes of an element's present degree. */
function tabulate(basin: Basin, tile: i32, element: i32, nodes: usize, modes: usize): void {
  const size = basin.flow.size(element);
  const fullSize = basin.flow.maxDegree + basin.flow.extraDegree + 1;
  resize(basin.scratch(tile, 1), size, basin.fixedVectorsOf(modes, element), fullSize, 2);
  basin.toNodes(tile, basin.vectorsOf(nodes, element), basin.scratch(tile, 1), size);
}

/** Writes a scalar field on one element to scratch array 1, as lines of the velocity's `size`. */
export function loadSurface(basin: Basin, tile: i32, element: i32, surface: usize, size: i32): void {
  toLines(basin.scratch(tile, 1), basin.scalarsOf(surface, element), basin.flow.surfaceSize(element), size);
}

/** Finds the depth and the velocity at the nodes, and the weights of the numerical fluxes. */
export function linearise(begin: i32, end: i32, basin: Basin): void {
  const lines = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    const layout = <i32>basin.vectorsOf(<usize>size, e);
    if (load<i32>(basin.tabulated + 4 * <usize>e) !== layout) {
      store<i32>(basin.tabulated + 4 * <usize>e, layout);
      tabulate(basin, begin, e, basin.bedCoriolis, basin.bedCoriolisModes);
      if (basin.windStressModes) tabulate(basin, begin, e, basin.windStress, basin.windStressModes);
    }
    const depth = basin.vectorsOf(basin.depth, e);
    const bedCoriolis = basin.vectorsOf(basin.bedCoriolis, e);
    loadSurface(basin, begin, e, basin.surface, size);
    basin.toNodes(begin, depth, lines, size);
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      store(depth + at, sub(broadcast(depth + at), broadcast(bedCoriolis + at)));
    }
    basin.toNodes(begin, basin.vectorsOf(basin.nodalVelocity, e), basin.vectorsOf(basin.velocity, e), size);
    const mean = load<f64>(lines) - load<f64>(basin.fixedVectorsOf(basin.bedCoriolisModes, e));
    for (let face = 0; face < 4; face++) setFluxWeights(basin, e, face & 1, face >> 1, mean);
  }
}

/** The discrete gradient at the nodes, of what `loadSurface` has loaded. Returns its address. */
export function gradient(basin: Basin, tile: i32, element: i32, traces: Traces, size: i32): usize {
  const lines = basin.scratch(tile, 1);
  const out = basin.scratch(tile, 2);
  numericalSurface(basin, element, out, traces.surface, size);
  weakDerivative(basin, element, lines, size, size, out);
  transposeSecondLane(lines, size);
  basin.toNodes(tile, out, lines, size);
  return out;
}

/** Stores a mass flux, given at the nodes, for `addDivergence`. */
function storeFlux(basin: Basin, tile: i32, element: i32, traces: Traces, nodes: usize, size: i32): void {
  const lines = basin.vectorsOf(basin.flux, element);
  basin.toModes(tile, lines, nodes, size);
  transposeSecondLane(lines, size);
  findTraces(basin, basin.tracesOf(traces.flux, element), lines, size);
}

/** K a, with `damping` = 1 + β friction and `rotation` = β f. */
function applyK(a: v128, damping: v128, rotation: v128): v128 {
  return div(madd(rotation, perpendicular(a), mul(damping, a)), madd(rotation, rotation, mul(damping, damping)));
}

/** The explicit half of the trapezoidal rule: out = u + β Du/Dt, as modes, and the flux h u. */
export function explicitHalfStep(begin: i32, end: i32, basin: Basin, traces: Traces, out: usize, beta: f64): void {
  const minusG = splat(-GRAVITY);
  const drag = splat(-basin.friction);
  const flux = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    loadSurface(basin, begin, e, basin.surface, size);
    const surfaceGradient = gradient(basin, begin, e, traces, size);
    const nodalVelocity = basin.vectorsOf(basin.nodalVelocity, e);
    const depth = basin.vectorsOf(basin.depth, e);
    const coriolis = basin.vectorsOf(basin.bedCoriolis, e) + 8;
    const windStress = basin.windStressModes ? basin.vectorsOf(basin.windStress, e) : 0;
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      const u = load(nodalVelocity + at);
      const rotationAndDrag = madd(broadcast(coriolis + at), perpendicular(u), mul(drag, u));
      let force = madd(minusG, load(surfaceGradient + at), rotationAndDrag);
      if (windStress) force = add(force, div(load(windStress + at), load(depth + at)));
      store(surfaceGradient + at, madd(splat(beta), force, u));
      store(flux + at, mul(load(depth + at), u));
    }
    basin.toModes(begin, basin.vectorsOf(out, e), surfaceGradient, size);
    storeFlux(basin, begin, e, traces, flux, size);
  }
}

/** Replaces the modes of R by the velocity for δ = 0, at the nodes, and stores its mass flux. */
export function predictVelocity(begin: i32, end: i32, basin: Basin, traces: Traces, rhs: usize, beta: f64): void {
  const minusBetaG = splat(-beta * GRAVITY);
  const damping = splat(1 + beta * basin.friction);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    loadSurface(basin, begin, e, basin.surface, size);
    const surfaceGradient = gradient(basin, begin, e, traces, size);
    const velocity = basin.vectorsOf(rhs, e);
    const advected = basin.scratch(begin, 1);
    basin.toNodes(begin, advected, velocity, size);
    const depth = basin.vectorsOf(basin.depth, e);
    const coriolis = basin.vectorsOf(basin.bedCoriolis, e) + 8;
    const windStress = basin.windStressModes ? basin.vectorsOf(basin.windStress, e) : 0;
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      let forced = madd(minusBetaG, load(surfaceGradient + at), load(advected + at));
      if (windStress) forced = madd(splat(beta), div(load(windStress + at), load(depth + at)), forced);
      const u = applyK(forced, damping, mul(splat(beta), broadcast(coriolis + at)));
      store(velocity + at, u);
      store(surfaceGradient + at, mul(load(depth + at), u));
    }
    storeFlux(basin, begin, e, traces, surfaceGradient, size);
  }
}

/** Stores the change in the mass flux for a change δ. Given `predictVelocity`'s `rhs`, also writes the new velocity. */
export function correctVelocity(begin: i32, end: i32, traces: Traces, change: usize, beta: f64, rhs: usize): void {
  const basin = traces.basin;
  const minusBetaG = splat(-beta * GRAVITY);
  const damping = splat(1 + beta * basin.friction);
  const flux = basin.scratch(begin, 3);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    loadSurface(basin, begin, e, change, size);
    basin.toNodes(begin, flux, basin.scratch(begin, 1), size);
    const surfaceGradient = gradient(basin, begin, e, traces, size);
    const velocity = basin.vectorsOf(rhs, e);
    const nodalVelocity = basin.vectorsOf(basin.nodalVelocity, e);
    const depth = basin.vectorsOf(basin.depth, e);
    const coriolis = basin.vectorsOf(basin.bedCoriolis, e) + 8;
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      const rotation = mul(splat(beta), broadcast(coriolis + at));
      const u = applyK(mul(minusBetaG, load(surfaceGradient + at)), damping, rotation);
      store(flux + at, madd(load(depth + at), u, mul(broadcast(flux + at), load(nodalVelocity + at))));
      if (rhs) store(surfaceGradient + at, add(load(velocity + at), u));
    }
    if (rhs) basin.toModes(begin, basin.vectorsOf(basin.velocity, e), surfaceGradient, size);
    storeFlux(basin, begin, e, traces, flux, size);
  }
}

/** out = base + scale ∇·F, for the flux that was last stored, which it overwrites. `out` may be `base`. */
export function addDivergence(begin: i32, end: i32, traces: Traces, out: usize, base: usize, scale: f64): void {
  const basin = traces.basin;
  const faces = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const count = basin.flow.surfaceSize(e);
    const row = vectors(basin.flow.size(e));
    const lines = basin.vectorsOf(basin.flux, e);
    numericalFlux(basin, e, faces, traces.surface, traces.flux, count);
    weakDerivative(basin, e, lines, basin.flow.size(e), count, faces);
    let at = basin.scalarsOf(0, e);
    for (let j = 0; j < count; j++) {
      let x = lines + <usize>j * row;
      let y = lines + vectors(j) + 8;
      for (const last = at + numbers(count); at < last; at += 8, x += VECTOR, y += row) {
        store<f64>(out + at, load<f64>(base + at) + scale * (load<f64>(x) + load<f64>(y)));
      }
    }
  }
}
