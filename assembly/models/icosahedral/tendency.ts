// The rates of change of the shallow-water equations, (5) and (6) of Bonaventura et al. (2005).
//
// `height` is the surface's height over a reference, at the cells. `circulation` is the normal wind at an edge times
// the distance between its cells. `pv` is the potential vorticity, at the vertices.
import { abs, add, div, largestLane, load, madd, max, mean, mul, splat, square, store, sub } from "../../simd";
import {
  along,
  Cells,
  drop,
  Edges,
  edgeDepth,
  entry,
  first,
  gather,
  inRows,
  link,
  overCell,
  overRing,
  RING,
  second,
  start,
  Vertices,
} from "./mesh";

export function potentialVorticity(
  begin: i32,
  end: i32,
  vertices: Vertices,
  pv: usize,
  perVolume: usize,
  height: usize,
  circulation: usize,
): void {
  const cells = vertices.cells;
  const kites = vertices.kites;
  const restVolume = vertices.restVolume;
  const edges = vertices.edges;
  const turning = vertices.turning;
  const planetary = vertices.planetary;
  for (let at = start(begin); at < start(end); at += 16) {
    store(perVolume + at, div(splat(1), add(load(restVolume + at), overRing(height, cells, kites, at))));
  }
  for (let at = start(begin); at < start(end); at += 16) {
    store(pv + at, mul(add(load(planetary + at), overRing(circulation, edges, turning, at)), load(perVolume + at)));
  }
}

function weighed(weights: usize, a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  const half = madd(load(weights + 32), c, madd(load(weights + 16), b, mul(load(weights), a)));
  return madd(load(weights + 80), f, madd(load(weights + 64), e, madd(load(weights + 48), d, half)));
}

function energyOf(circulation: usize, links: usize, east: usize, north: usize, inRow: bool): v128 {
  const a = gather(circulation, links, inRow);
  const b = gather(circulation, links + 4, inRow);
  const c = gather(circulation, links + 8, inRow);
  const d = gather(circulation, links + 12, inRow);
  const e = gather(circulation, links + 16, inRow);
  const f = gather(circulation, links + 20, inRow);
  return mean(square(weighed(east, a, b, c, d, e, f)), square(weighed(north, a, b, c, d, e, f)));
}

/** The kinetic energy at the vertices. Reports each block's largest, and its largest over the squared spacing. */
export function kineticEnergy(
  begin: i32,
  end: i32,
  vertices: Vertices,
  kinetic: usize,
  reports: usize,
  circulation: usize,
): void {
  const edges = vertices.edges;
  const east = vertices.east;
  const north = vertices.north;
  const perSpacingSquared = vertices.perSpacingSquared;
  for (let block = begin; block < end; block++) {
    let largest = splat(0);
    let crossing = splat(0);
    for (let at = start(block); at < start(block + 1); at += 16) {
      const links = link(edges, RING, at, 0);
      const toU = entry(east, RING, at, 0);
      const toV = entry(north, RING, at, 0);
      const energy = inRows(links, RING)
        ? energyOf(circulation, links, toU, toV, true)
        : energyOf(circulation, links, toU, toV, false);
      store(kinetic + at, energy);
      largest = max(largest, energy);
      crossing = max(crossing, mul(energy, load(perSpacingSquared + at)));
    }
    store<f32>(reports + 8 * <usize>block, largestLane(largest));
    f32.store(reports + 8 * <usize>block, largestLane(crossing), 4);
  }
}

function curvatureOf(pv: usize, here: v128, links: usize, weights: usize, inRow: bool): v128 {
  const a = sub(gather(pv, links, inRow), here);
  const b = sub(gather(pv, links + 4, inRow), here);
  const c = sub(gather(pv, links + 8, inRow), here);
  const d = sub(gather(pv, links + 12, inRow), here);
  const e = sub(gather(pv, links + 16, inRow), here);
  const f = sub(gather(pv, links + 20, inRow), here);
  return weighed(weights, a, b, c, d, e, f);
}

/** By how much the mean of the potential vorticity over two vertices overstates what passes between them. */
export function pvCurvature(begin: i32, end: i32, vertices: Vertices, out: usize, pv: usize): void {
  const neighbours = vertices.neighbours;
  const weights = vertices.curvature;
  for (let at = start(begin); at < start(end); at += 16) {
    const here = load(pv + at);
    const links = link(neighbours, RING, at, 0);
    const row = entry(weights, RING, at, 0);
    store(
      out + at,
      inRows(links, RING) ? curvatureOf(pv, here, links, row, true) : curvatureOf(pv, here, links, row, false),
    );
  }
}

/** The volume that crosses each edge in a second. */
export function massFlux(begin: i32, end: i32, edges: Edges, flux: usize, height: usize, circulation: usize): void {
  const cells = edges.cells;
  const position = edges.position;
  const aspect = edges.aspect;
  const restDepth = edges.restDepth;
  for (let at = start(begin); at < start(end); at += 16) {
    const depth = edgeDepth(height, load(circulation + at), cells, restDepth, position, at);
    store(flux + at, mul(mul(load(aspect + at), depth), load(circulation + at)));
  }
}

/** out = base + scale ∇·flux. `base` may be null. */
export function addDivergence(
  begin: i32,
  end: i32,
  cells: Cells,
  out: usize,
  base: usize,
  scale: f32,
  flux: usize,
): void {
  const edges = cells.edges;
  const divergence = cells.divergence;
  const factor = splat(scale);
  for (let at = start(begin); at < start(end); at += 16) {
    const change = mul(factor, overCell(flux, edges, divergence, at));
    store(out + at, base ? add(load(base + at), change) : change);
  }
}

/** Three times a cell's value, less those of its neighbours. */
function excessOf(field: usize, at: usize, links: usize, inRow: bool): v128 {
  const lessOne = sub(mul(splat(3), load(field + at)), gather(field, links, inRow));
  return sub(sub(lessOne, gather(field, links + 4, inRow)), gather(field, links + 8, inRow));
}

/**
 * g h + K, and a pressure that opposes a checkerboard in `rise`, the rate of change of h. Being a pressure, it touches
 * neither mass nor vorticity.
 */
export function bernoulli(
  begin: i32,
  end: i32,
  cells: Cells,
  out: usize,
  gravity: f32,
  height: usize,
  kinetic: usize,
  rise: usize,
  damping: f32,
  inertia: usize,
): void {
  const corners = cells.corners;
  const interpolation = cells.interpolation;
  const neighbours = cells.neighbours;
  for (let at = start(begin); at < start(end); at += 16) {
    store(out + at, madd(splat(gravity), load(height + at), overCell(kinetic, corners, interpolation, at)));
  }
  const scale = splat(damping / 6);
  for (let at = start(begin); at < start(end); at += 16) {
    const links = link(neighbours, 3, at, 0);
    const excess = inRows(links, 3) ? excessOf(rise, at, links, true) : excessOf(rise, at, links, false);
    store(out + at, madd(mul(scale, load(inertia + at)), excess, load(out + at)));
  }
}

function carried(passing: v128, bias: v128, pv: usize, curvature: usize, ends: usize, at: usize, inRow: bool): v128 {
  const behind = first(curvature, ends, at, inRow);
  const ahead = second(curvature, ends, at, inRow);
  const centred = sub(mean(first(pv, ends, at, inRow), second(pv, ends, at, inRow)), mean(behind, ahead));
  return madd(mul(bias, abs(passing)), sub(ahead, behind), mul(passing, centred));
}

/**
 * The fluxes of volume and of potential vorticity between the dual cells. The vorticity that passes is fourth order on
 * regular hexagons, or third order with `upwind` at 1.
 */
export function dualFluxes(
  begin: i32,
  end: i32,
  edges: Edges,
  dualFlux: usize,
  pvFlux: usize,
  flux: usize,
  pv: usize,
  curvature: usize,
  upwind: f32,
): void {
  const wings = edges.wings;
  const tangential = edges.tangential;
  const ends = edges.ends;
  const bias = splat(upwind / 2);
  for (let block = begin; block < end; block++) {
    for (let at = start(block); at < start(block + 1); at += 16)
      store(dualFlux + at, along(flux, wings, tangential, at));
    for (let at = start(block); at < start(block + 1); at += 16) {
      const passing = load(dualFlux + at);
      if (inRows(link(ends, 2, at, 0), 2)) store(pvFlux + at, carried(passing, bias, pv, curvature, ends, at, true));
      else store(pvFlux + at, carried(passing, bias, pv, curvature, ends, at, false));
    }
  }
}

/** The rate of change of the circulation. The flux of potential vorticity is the Coriolis and vortex force. */
export function accelerate(begin: i32, end: i32, edges: Edges, out: usize, pvFlux: usize, head: usize): void {
  const cells = edges.cells;
  for (let at = start(begin); at < start(end); at += 16) {
    store(out + at, add(load(pvFlux + at), drop(head, cells, at)));
  }
}

/** The rate of change of the potential vorticity, which is zero where that is uniform. */
export function advectPv(
  begin: i32,
  end: i32,
  vertices: Vertices,
  out: usize,
  pv: usize,
  perVolume: usize,
  dualFlux: usize,
  pvFlux: usize,
): void {
  const edges = vertices.edges;
  const turning = vertices.turning;
  for (let block = begin; block < end; block++) {
    for (let at = start(block); at < start(block + 1); at += 16) {
      store(out + at, mul(load(pv + at), overRing(dualFlux, edges, turning, at)));
    }
    for (let at = start(block); at < start(block + 1); at += 16) {
      store(out + at, mul(sub(overRing(pvFlux, edges, turning, at), load(out + at)), load(perVolume + at)));
    }
  }
}
