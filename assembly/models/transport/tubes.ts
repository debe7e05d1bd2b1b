// The stream tubes of a flow that is uniform in each cell, as a lowest-order Raviart-Thomas field without divergence is.
import { firstLane, lerp, scaled, secondLane, splat, store, sub } from "../../simd";
import { Cells, element, StreamTube, setElement } from "./records";

/** The most times that a streamline may cross the slowest triangle round a vortex in one step. */
const MAX_REVOLUTIONS: f64 = 16;

function next(corner: i32): i32 {
  return corner === 2 ? 0 : corner + 1;
}

function psiAt(cells: Cells, psi: usize, cell: i32, corner: i32): f64 {
  return element(psi, element<i32>(cells.corners, 3 * cell + corner));
}

function referenceCorner(corner: i32): v128 {
  return sub(f64x2(corner === 1 ? 1 : 0, corner === 2 ? 1 : 0), splat(1.0 / 3));
}

/** A tube over a range of ψ, with these residence `times` at its ends, which is entered from `start` to `finish`. */
function defineTube(tube: StreamTube, range: v128, times: v128, start: v128, finish: v128, velocity: v128): void {
  const low = firstLane(range);
  const high = secondLane(range);
  const inverse = high > low ? 1 / (high - low) : 0;
  tube.low = tube.lowMoving = low;
  tube.high = tube.highMoving = high;
  tube.residenceLow = firstLane(times) * inverse;
  tube.residenceHigh = secondLane(times) * inverse;
  const at = changetype<usize>(tube);
  store(at + offsetof<StreamTube>("originX"), start);
  store(at + offsetof<StreamTube>("byPsiX"), scaled(sub(finish, start), inverse));
  store(at + offsetof<StreamTube>("velocityX"), velocity);
}

function connect(tube: StreamTube, side: i32, upstream: i32, jump: f64): void {
  tube.side = side;
  tube.upstream = upstream;
  tube.jump = jump;
}

/**
 * Records the flow through a side, at whose start and finish ψ is given. A ghost that feeds the side takes one step to
 * cross, and its coordinates are the time of entry and the place along the side. One that drains it has no length.
 */
function setSideFlux(cells: Cells, cell: i32, side: i32, start: f64, finish: f64): void {
  const halfEdge = cells.sides * cell + side;
  setElement(cells.inflows, halfEdge, finish - start);
  const ghost = cells.neighbour(halfEdge);
  if (ghost < cells.count) return;
  setElement(cells.inflows, cells.sides * ghost, start - finish);
  const isInflow = finish > start;
  const tube = cells.tube(ghost, 0);
  const range = f64x2(min(start, finish), max(start, finish));
  defineTube(tube, range, splat(isInflow ? 1 : 0), f64x2(0.5, -0.5), splat(0.5), f64x2(-1, 0));
  connect(tube, 0, isInflow ? -1 : cell, 0);
}

/**
 * Round a node where ψ has a minimum (`sign` 1) or maximum (−1), streamlines close in a time that tends to zero with their
 * length. So a small core is held at rest. This is its depth in ψ, which is the same from every triangle at the node.
 */
function coreDepth(cells: Cells, psi: usize, cell: i32, corner: i32, sign: f64, quantum: f64): f64 {
  const start = 3 * cell + corner;
  let gap: f64 = Infinity;
  let slowest: f64 = 0;
  do {
    const centre = psiAt(cells, psi, cell, corner);
    const one = sign * (psiAt(cells, psi, cell, next(corner)) - centre);
    const other = sign * (psiAt(cells, psi, cell, next(next(corner))) - centre);
    if (one <= 0 || other <= 0) return 0;
    if (one < gap) gap = one;
    slowest = max(slowest, (2 * element(cells.volumes, cell)) / one / other);
    const twin = cells.twin(3 * cell + corner);
    cell = twin / 3;
    corner = next(twin % 3);
    if (cell >= cells.count) return 0;
  } while (3 * cell + corner !== start);
  return min(gap / 2, max(1, ceil(1 / (MAX_REVOLUTIONS * slowest * quantum))) * quantum);
}

function connectTriangle(cells: Cells, psi: usize, tube: StreamTube, cell: i32, side: i32): void {
  const twin = cells.twin(3 * cell + side);
  const upstream = twin / 3;
  const own = psiAt(cells, psi, cell, side);
  connect(tube, side, upstream, upstream < cells.count ? psiAt(cells, psi, upstream, next(twin % 3)) - own : 0);
}

/** `psi` holds ψ at the nodes in even multiples of `quantum`, a power of two, so that its differences are exact. */
export function triangleStreamTubes(begin: i32, end: i32, cells: Cells, psi: usize, quantum: f64): void {
  for (let cell = begin; cell < end; cell++) {
    const a = psiAt(cells, psi, cell, 0);
    const b = psiAt(cells, psi, cell, 1);
    const c = psiAt(cells, psi, cell, 2);
    const bottom = a <= b && a <= c ? 0 : b <= c ? 1 : 2;
    const after = next(bottom);
    const hasOneInflow = psiAt(cells, psi, cell, after) >= psiAt(cells, psi, cell, next(after));
    const top = hasOneInflow ? after : next(after);
    const middle = 3 - bottom - top;
    const low = psiAt(cells, psi, cell, bottom);
    const mid = psiAt(cells, psi, cell, middle);
    const high = psiAt(cells, psi, cell, top);

    const inverse = high > low ? 1 / (high - low) : 0;
    const residenceTime = 2 * element(cells.volumes, cell) * inverse;
    const opposite = lerp(referenceCorner(bottom), referenceCorner(top), splat((mid - low) * inverse));
    const entry = hasOneInflow ? opposite : referenceCorner(middle);
    const exit = hasOneInflow ? referenceCorner(middle) : opposite;
    const velocity = scaled(sub(exit, entry), high > low ? 1 / residenceTime : 0);
    const lower = cells.tube(cell, 0);
    const upper = cells.tube(cell, 1);
    defineTube(lower, f64x2(low, mid), f64x2(0, residenceTime), referenceCorner(bottom), entry, velocity);
    defineTube(upper, f64x2(mid, high), f64x2(residenceTime, 0), entry, referenceCorner(top), velocity);
    connectTriangle(cells, psi, lower, cell, bottom);
    connectTriangle(cells, psi, upper, cell, hasOneInflow ? bottom : middle);

    const from = low + coreDepth(cells, psi, cell, bottom, 1, quantum);
    const to = high - coreDepth(cells, psi, cell, top, -1, quantum);
    lower.lowMoving = from;
    upper.highMoving = to;
    setSideFlux(cells, cell, bottom, from, hasOneInflow ? to : mid);
    setSideFlux(cells, cell, top, to, hasOneInflow ? mid : from);
    setSideFlux(cells, cell, middle, mid, hasOneInflow ? from : to);
  }
}

/** An interval is one tube of unit width, through which the flow moves by `distance` in a step. */
export function intervalStreamTubes(begin: i32, end: i32, cells: Cells, distance: f64): void {
  const volume = abs(distance);
  const side = distance < 0 ? 1 : 0;
  const entry = <f64>side - 0.5;
  for (let cell = begin; cell < end; cell++) {
    const length = element(cells.volumes, cell);
    const residenceTime = volume > 0 ? length / volume : 0;
    const tube = cells.tube(cell, 0);
    const velocity = f64x2(distance / length, 0);
    defineTube(tube, f64x2(0, volume), splat(residenceTime), f64x2(entry, -0.5), f64x2(entry, 0.5), velocity);
    connect(tube, side, cells.neighbour(2 * cell + side), 0);
    setSideFlux(cells, cell, side, 0, volume);
    setSideFlux(cells, cell, 1 - side, volume, 0);
  }
}
