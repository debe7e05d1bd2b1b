// The terms that are implicit: gravity waves, rotation, friction and the transport of the surface. With the depth h and
// velocity u* of the state that a stage starts from, and δ the change in the surface η, the stage solves
//
//     u = K (R + β τ / h − β g ∇(η + δ))        η + δ + β ∇·(h u + δ u*) = S
//
// where K inverts 1 + β (friction + f k×).
import { VECTOR, vectors } from "../../dg/lanes";
import { load, store } from "../../simd";
import { Basin } from "./basin";
import { couple, fluxOnFaces, surfaceOnFaces } from "./faces";
import { derive, findTraces, flip, resize, toLines } from "./lines";
import { add, both, bothAt, madd, mul, numbers, sub, turned } from "./pairs";

/** The traces of a surface and of its mass flux. Their ghosts hold the boundary values, or zeros for a change. */
@unmanaged
export class Traces {
  surface!: usize;
  flux!: usize;
}

export function traceSurface(begin: i32, end: i32, basin: Basin, traces: Traces, surface: usize): void {
  const lines = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const count = basin.flow.surface(e);
    toLines(lines, basin.numbersOf(surface, e), count, count);
    findTraces(basin, basin.tracesOf(traces.surface, e), lines, count);
  }
}

function tabulate(basin: Basin, tile: i32, element: i32, nodes: usize, modes: usize): void {
  const size = basin.flow.size(element);
  resize(
    basin.scratch(tile, 1),
    size,
    basin.fixedPairsOf(modes, element),
    basin.flow.highest + basin.flow.extra + 1,
    2,
  );
  basin.toNodes(tile, basin.pairsOf(nodes, element), basin.scratch(tile, 1), size);
}

/** Finds the depth and the velocity at the nodes, and the couplings of the faces. */
export function linearise(begin: i32, end: i32, basin: Basin, surface: usize, velocity: usize): void {
  const lines = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    const layout = <i32>basin.pairsOf(<usize>size, e);
    if (load<i32>(basin.tabulated + 4 * <usize>e) !== layout) {
      store<i32>(basin.tabulated + 4 * <usize>e, layout);
      tabulate(basin, begin, e, basin.ground, basin.groundModes);
      if (basin.windModes) tabulate(basin, begin, e, basin.wind, basin.windModes);
    }
    const depth = basin.pairsOf(basin.depth, e);
    const ground = basin.pairsOf(basin.ground, e);
    toLines(lines, basin.numbersOf(surface, e), basin.flow.surface(e), size);
    basin.toNodes(begin, depth, lines, size);
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      store(depth + at, sub(bothAt(depth + at), bothAt(ground + at)));
    }
    basin.toNodes(begin, basin.pairsOf(basin.current, e), basin.pairsOf(velocity, e), size);
    const mean = load<f64>(lines) - load<f64>(basin.fixedPairsOf(basin.groundModes, e));
    for (let face = 0; face < 4; face++) couple(basin, e, face & 1, face >> 1, velocity, mean);
  }
}

/** The discrete gradient at the nodes, of the surface whose lines are in scratch array 1. Returns its address. */
export function gradient(basin: Basin, tile: i32, element: i32, traces: Traces, size: i32): usize {
  const lines = basin.scratch(tile, 1);
  const out = basin.scratch(tile, 2);
  surfaceOnFaces(basin, element, out, traces.surface, size);
  derive(basin, element, lines, size, size, out);
  flip(lines, size);
  basin.toNodes(tile, out, lines, size);
  return out;
}

/** Keeps a mass flux, given at the nodes, for `diverge`. */
function keepFlux(basin: Basin, tile: i32, element: i32, traces: Traces, nodes: usize, size: i32): void {
  const lines = basin.pairsOf(basin.flux, element);
  basin.toModes(tile, lines, nodes, size);
  flip(lines, size);
  findTraces(basin, basin.tracesOf(traces.flux, element), lines, size);
}

/** K a, with `damping` = 1 + β friction and `spin` = β f. */
function resist(a: v128, damping: v128, spin: v128): v128 {
  return f64x2.div(madd(spin, turned(a), mul(damping, a)), madd(spin, spin, mul(damping, damping)));
}

/** The explicit half of the trapezoidal rule: out = u + β Du/Dt, as modes, and the flux h u. */
export function pushAhead(
  begin: i32,
  end: i32,
  basin: Basin,
  traces: Traces,
  out: usize,
  surface: usize,
  beta: f64,
): void {
  const pull = both(-basin.gravity);
  const drag = both(-basin.friction);
  const flux = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    toLines(basin.scratch(begin, 1), basin.numbersOf(surface, e), basin.flow.surface(e), size);
    const slope = gradient(basin, begin, e, traces, size);
    const current = basin.pairsOf(basin.current, e);
    const depth = basin.pairsOf(basin.depth, e);
    const coriolis = basin.pairsOf(basin.ground, e) + 8;
    const wind = basin.windModes ? basin.pairsOf(basin.wind, e) : 0;
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      const u = load(current + at);
      let force = madd(pull, load(slope + at), madd(bothAt(coriolis + at), turned(u), mul(drag, u)));
      if (wind) force = add(force, f64x2.div(load(wind + at), load(depth + at)));
      store(slope + at, madd(both(beta), force, u));
      store(flux + at, mul(load(depth + at), u));
    }
    basin.toModes(begin, basin.pairsOf(out, e), slope, size);
    keepFlux(basin, begin, e, traces, flux, size);
  }
}

/** Replaces the modes of R by the velocity for δ = 0, at the nodes, and keeps its flux. */
export function predict(
  begin: i32,
  end: i32,
  basin: Basin,
  traces: Traces,
  rhs: usize,
  surface: usize,
  beta: f64,
): void {
  const pull = both(-beta * basin.gravity);
  const damping = both(1 + beta * basin.friction);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    toLines(basin.scratch(begin, 1), basin.numbersOf(surface, e), basin.flow.surface(e), size);
    const slope = gradient(basin, begin, e, traces, size);
    const velocity = basin.pairsOf(rhs, e);
    const carried = basin.scratch(begin, 1);
    basin.toNodes(begin, carried, velocity, size);
    const depth = basin.pairsOf(basin.depth, e);
    const coriolis = basin.pairsOf(basin.ground, e) + 8;
    const wind = basin.windModes ? basin.pairsOf(basin.wind, e) : 0;
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      let pushed = madd(pull, load(slope + at), load(carried + at));
      if (wind) pushed = madd(both(beta), f64x2.div(load(wind + at), load(depth + at)), pushed);
      const u = resist(pushed, damping, mul(both(beta), bothAt(coriolis + at)));
      store(velocity + at, u);
      store(slope + at, mul(load(depth + at), u));
    }
    keepFlux(basin, begin, e, traces, slope, size);
  }
}

/** Keeps the flux that a change δ brings. With `out`, writes there the modes of `predicted` plus the change in u. */
export function respond(
  begin: i32,
  end: i32,
  basin: Basin,
  traces: Traces,
  change: usize,
  beta: f64,
  out: usize,
  predicted: usize,
): void {
  const pull = both(-beta * basin.gravity);
  const damping = both(1 + beta * basin.friction);
  const flux = basin.scratch(begin, 3);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const size = basin.flow.size(e);
    toLines(basin.scratch(begin, 1), basin.numbersOf(change, e), basin.flow.surface(e), size);
    basin.toNodes(begin, flux, basin.scratch(begin, 1), size);
    const slope = gradient(basin, begin, e, traces, size);
    const velocity = basin.pairsOf(predicted, e);
    const current = basin.pairsOf(basin.current, e);
    const depth = basin.pairsOf(basin.depth, e);
    const coriolis = basin.pairsOf(basin.ground, e) + 8;
    for (let at: usize = 0; at < vectors(size * size); at += VECTOR) {
      const u = resist(mul(pull, load(slope + at)), damping, mul(both(beta), bothAt(coriolis + at)));
      store(flux + at, madd(load(depth + at), u, mul(bothAt(flux + at), load(current + at))));
      if (out) store(slope + at, add(load(velocity + at), u));
    }
    if (out) basin.toModes(begin, basin.pairsOf(out, e), slope, size);
    keepFlux(basin, begin, e, traces, flux, size);
  }
}

/** out = base + scale ∇·F, for the flux that was last kept, which is used up. `out` may be `base`. */
export function diverge(begin: i32, end: i32, basin: Basin, traces: Traces, out: usize, base: usize, scale: f64): void {
  const faces = basin.scratch(begin, 1);
  for (let e = basin.first(begin); e < basin.first(end); e++) {
    const count = basin.flow.surface(e);
    const row = vectors(basin.flow.size(e));
    const lines = basin.pairsOf(basin.flux, e);
    fluxOnFaces(basin, e, faces, traces.surface, traces.flux, count);
    derive(basin, e, lines, basin.flow.size(e), count, faces);
    let at = basin.numbersOf(0, e);
    for (let j = 0; j < count; j++) {
      let x = lines + <usize>j * row;
      let y = lines + vectors(j) + 8;
      for (const last = at + numbers(count); at < last; at += 8, x += VECTOR, y += row) {
        store<f64>(out + at, load<f64>(base + at) + scale * (load<f64>(x) + load<f64>(y)));
      }
    }
  }
}
