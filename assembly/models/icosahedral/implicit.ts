// The implicit gravity and Coriolis terms, (9) and (10) of Bonaventura et al. (2005), for a stage of length `weight`.
import { add, div, largestLane, lerp, load, madd, max, mean, min, mul, splat, square, store, where } from "../../simd";
import { along, Cells, drop, Edges, edgeDepth, entry, first, gather, link, overCell, second, start } from "./mesh";

/** The coefficients of the linear system, frozen at the start of a step. */
@unmanaged
export class Linear {
  /** At the edges: the flux for a unit of circulation. */
  conductance!: usize;
  /** γ = 1 / (1 + b²), where b is `weight` times the absolute vorticity, and γ b as it applies to a flux along the edge. */
  kept!: usize;
  turned!: usize;
  /** At the cells: the Helmholtz operator without rotation, as 1 / diagonal and the rest over minus the diagonal. */
  perDiagonal!: usize;
  coupling!: usize;
  /** g / ω², where ω is the frequency of the checkerboard. */
  inertia!: usize;
  /** The largest that `inertia` may be, or the damping would drive a gale through a cell that is nearly dry. */
  mostInertia!: f32;
}

export function lineariseEdges(
  begin: i32,
  end: i32,
  edges: Edges,
  linear: Linear,
  weight: f32,
  height: usize,
  circulation: usize,
  pv: usize,
): void {
  const cells = edges.cells;
  const ends = edges.ends;
  for (let at = start(begin); at < start(end); at += 16) {
    const depth = edgeDepth(height, load(circulation + at), cells, edges.restDepth, edges.position, at);
    const angle = mul(mul(splat(weight), depth), mean(first(pv, ends, at), second(pv, ends, at)));
    const kept = div(splat(1), add(splat(1), square(angle)));
    store(linear.conductance + at, mul(load(edges.aspect + at), depth));
    store(linear.kept + at, kept);
    store(linear.turned + at, mul(mul(kept, angle), load(edges.aspect + at)));
  }
}

/** `stiffness` is g `weight`². Reports each block's largest sum of conductances over the area, which is ω² / 2g. */
export function lineariseCells(
  begin: i32,
  end: i32,
  cells: Cells,
  linear: Linear,
  reports: usize,
  stiffness: f32,
): void {
  const edges = cells.edges;
  const conductance = linear.conductance;
  const coupling = linear.coupling;
  for (let block = begin; block < end; block++) {
    let largest = splat(0);
    for (let at = start(block); at < start(block + 1); at += 16) {
      const perArea = f32x4.abs(load(entry(cells.divergence, 3, at, 0)));
      const a = mul(perArea, gather(conductance, link(edges, 3, at, 0)));
      const b = mul(perArea, gather(conductance, link(edges, 3, at, 1)));
      const c = mul(perArea, gather(conductance, link(edges, 3, at, 2)));
      const sum = add(add(a, b), c);
      const perDiagonal = div(splat(1), madd(splat(stiffness), sum, splat(1)));
      const scale = mul(splat(stiffness), perDiagonal);
      store(linear.perDiagonal + at, perDiagonal);
      store(entry(coupling, 3, at, 0), mul(scale, a));
      store(entry(coupling, 3, at, 1), mul(scale, b));
      store(entry(coupling, 3, at, 2), mul(scale, c));
      store(linear.inertia + at, where(sum, min(div(splat(0.5), sum), splat(linear.mostInertia))));
      largest = max(largest, sum);
    }
    store<f32>(reports + 4 * <usize>block, largestLane(largest));
  }
}

/** The flux of the circulation `base` − `scale` Δ`height`. Either of the two may be null. */
export function pushFlux(
  begin: i32,
  end: i32,
  edges: Edges,
  linear: Linear,
  flux: usize,
  base: usize,
  scale: f32,
  height: usize,
): void {
  const cells = edges.cells;
  const conductance = linear.conductance;
  const factor = splat(scale);
  for (let at = start(begin); at < start(end); at += 16) {
    const push = height ? mul(factor, drop(height, cells, at)) : splat(0);
    store(flux + at, mul(load(conductance + at), base ? add(load(base + at), push) : push));
  }
}

function turnAt(
  lead: usize,
  at: usize,
  wings: usize,
  tangential: usize,
  kept: usize,
  turned: usize,
  out: usize,
  flux: usize,
): void {
  const across = along(flux, wings, tangential, at, lead);
  store(out + at + lead, madd(load(turned + at + lead), across, mul(load(kept + at + lead), load(flux + at + lead))));
}

/** Solves for the implicit Coriolis force at each edge, whose tangential wind is eliminated. */
export function turnFlux(
  begin: i32,
  end: i32,
  edges: Edges,
  linear: Linear,
  out: usize,
  flux: usize,
  asCirculation: i32,
): void {
  const wings = edges.wings;
  const tangential = edges.tangential;
  const kept = linear.kept;
  const turned = linear.turned;
  const conductance = linear.conductance;
  for (let block = begin; block < end; block++) {
    for (let at = start(block); at < start(block + 1); at += 64) {
      turnAt(0, at, wings, tangential, kept, turned, out, flux);
      turnAt(16, at, wings, tangential, kept, turned, out, flux);
      turnAt(32, at, wings, tangential, kept, turned, out, flux);
      turnAt(48, at, wings, tangential, kept, turned, out, flux);
    }
    if (!asCirculation) continue;
    for (let at = start(block); at < start(block + 1); at += 16) {
      store(out + at, where(load(conductance + at), div(load(out + at), load(conductance + at))));
    }
  }
}

/** The first term of the Chebyshev iteration. */
export function scaleByDiagonal(begin: i32, end: i32, linear: Linear, out: usize, rhs: usize): void {
  const perDiagonal = linear.perDiagonal;
  for (let at = start(begin); at < start(end); at += 16) store(out + at, mul(load(perDiagonal + at), load(rhs + at)));
}

function sweepAt(
  lead: usize,
  at: usize,
  hasOlder: bool,
  neighbours: usize,
  coupling: usize,
  out: usize,
  older: usize,
  newer: usize,
  rhs: usize,
  share: v128,
): void {
  const swept = add(overCell(newer, neighbours, coupling, at, lead), load(rhs + at + lead));
  store(out + at + lead, lerp(hasOlder ? load(older + at + lead) : splat(0), swept, share));
}

function sweep(
  begin: i32,
  end: i32,
  hasOlder: bool,
  neighbours: usize,
  coupling: usize,
  out: usize,
  older: usize,
  newer: usize,
  rhs: usize,
  share: v128,
): void {
  for (let at = start(begin); at < start(end); at += 64) {
    sweepAt(0, at, hasOlder, neighbours, coupling, out, older, newer, rhs, share);
    sweepAt(16, at, hasOlder, neighbours, coupling, out, older, newer, rhs, share);
    sweepAt(32, at, hasOlder, neighbours, coupling, out, older, newer, rhs, share);
    sweepAt(48, at, hasOlder, neighbours, coupling, out, older, newer, rhs, share);
  }
}

/** out = `older` + `factor` (a Jacobi sweep from `newer`, less `older`). `older` may be `out`, or null for zero. */
export function chebyshevSweep(
  begin: i32,
  end: i32,
  cells: Cells,
  linear: Linear,
  out: usize,
  older: usize,
  newer: usize,
  scaledRhs: usize,
  factor: f32,
): void {
  if (older) sweep(begin, end, true, cells.neighbours, linear.coupling, out, older, newer, scaledRhs, splat(factor));
  else sweep(begin, end, false, cells.neighbours, linear.coupling, out, 0, newer, scaledRhs, splat(factor));
}
