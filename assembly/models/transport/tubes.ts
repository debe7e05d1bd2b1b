// Describes a flow that is uniform in each cell, as the lowest Raviart-Thomas field without divergence is, by its tubes.
import { store } from "../../simd";
import { both, integer, lerp, pair, real, scaled, setReal, sub } from "./pairs";
import { Cells, Tube } from "./records";

/** The most times that a streamline may cross the slowest triangle round a vortex in one step. */
const MOST_TURNS: f64 = 16;

function next(corner: i32): i32 {
  return corner === 2 ? 0 : corner + 1;
}

function streamAt(cells: Cells, stream: usize, cell: i32, corner: i32): f64 {
  return real(stream, integer(cells.corners, 3 * cell + corner));
}

function referenceCorner(corner: i32): v128 {
  return sub(pair(corner === 1 ? 1 : 0, corner === 2 ? 1 : 0), both(1.0 / 3));
}

/** A tube from `low` to `high`, which enters along the line from `start` to `finish`. */
function shape(tube: Tube, low: f64, high: f64, start: v128, finish: v128, along: v128, atLow: f64, atHigh: f64): void {
  const inverse = high > low ? 1 / (high - low) : 0;
  tube.low = tube.lowMoving = low;
  tube.high = tube.highMoving = high;
  tube.delayLow = atLow * inverse;
  tube.delayHigh = atHigh * inverse;
  const at = changetype<usize>(tube);
  store(at + offsetof<Tube>("originX"), start);
  store(at + offsetof<Tube>("acrossX"), scaled(sub(finish, start), inverse));
  store(at + offsetof<Tube>("alongX"), along);
}

function connect(tube: Tube, side: i32, upstream: i32, jump: f64): void {
  tube.side = side;
  tube.upstream = upstream;
  tube.jump = jump;
}

/**
 * Records the flow through a side, at whose start and finish ψ is given. A ghost that feeds the side takes one step to
 * cross, and its coordinates are the time of entry and the place along the side. One that drains it has no length.
 */
function openSide(cells: Cells, cell: i32, side: i32, start: f64, finish: f64): void {
  const slot = cells.sides * cell + side;
  setReal(cells.inflows, slot, finish - start);
  const ghost = cells.neighbour(slot);
  if (ghost < cells.count) return;
  setReal(cells.inflows, cells.sides * ghost, start - finish);
  const feeds = finish > start;
  const delay: f64 = feeds ? 1 : 0;
  const tube = cells.tube(ghost, 0);
  shape(tube, min(start, finish), max(start, finish), pair(0.5, -0.5), both(0.5), pair(-1, 0), delay, delay);
  connect(tube, 0, feeds ? -1 : cell, 0);
}

/**
 * Round a node where ψ is least (`sign` 1) or greatest (−1), streamlines close in a time that tends to zero with their
 * length. So a small core is held at rest. This is its depth in ψ, which is the same from every triangle at the node.
 */
function coreDepth(cells: Cells, stream: usize, cell: i32, corner: i32, sign: f64, quantum: f64): f64 {
  const start = 3 * cell + corner;
  let gap: f64 = Infinity;
  let slowest: f64 = 0;
  do {
    const centre = streamAt(cells, stream, cell, corner);
    const one = sign * (streamAt(cells, stream, cell, next(corner)) - centre);
    const other = sign * (streamAt(cells, stream, cell, next(next(corner))) - centre);
    if (one <= 0 || other <= 0) return 0;
    if (one < gap) gap = one;
    slowest = max(slowest, (2 * real(cells.volumes, cell)) / one / other);
    const facing = integer(cells.facing, 3 * cell + corner);
    cell = facing / 3;
    corner = next(facing % 3);
    if (cell >= cells.count) return 0;
  } while (3 * cell + corner !== start);
  return min(gap / 2, max(1, ceil(1 / (MOST_TURNS * slowest * quantum))) * quantum);
}

function connectTriangle(cells: Cells, stream: usize, tube: Tube, cell: i32, side: i32): void {
  const facing = integer(cells.facing, 3 * cell + side);
  const upstream = facing / 3;
  const own = streamAt(cells, stream, cell, side);
  connect(tube, side, upstream, upstream < cells.count ? streamAt(cells, stream, upstream, next(facing % 3)) - own : 0);
}

/** `stream` holds ψ at the nodes in even multiples of `quantum`, a power of two, so that its differences are exact. */
export function layTriangleTubes(begin: i32, end: i32, cells: Cells, stream: usize, quantum: f64): void {
  for (let cell = begin; cell < end; cell++) {
    const a = streamAt(cells, stream, cell, 0);
    const b = streamAt(cells, stream, cell, 1);
    const c = streamAt(cells, stream, cell, 2);
    const bottom = a <= b && a <= c ? 0 : b <= c ? 1 : 2;
    const after = next(bottom);
    const oneEntry = streamAt(cells, stream, cell, after) >= streamAt(cells, stream, cell, next(after));
    const top = oneEntry ? after : next(after);
    const middle = 3 - bottom - top;
    const low = streamAt(cells, stream, cell, bottom);
    const mid = streamAt(cells, stream, cell, middle);
    const high = streamAt(cells, stream, cell, top);

    const inverse = high > low ? 1 / (high - low) : 0;
    const delay = 2 * real(cells.volumes, cell) * inverse;
    const opposite = lerp(referenceCorner(bottom), referenceCorner(top), (mid - low) * inverse);
    const entry = oneEntry ? opposite : referenceCorner(middle);
    const exit = oneEntry ? referenceCorner(middle) : opposite;
    const along = scaled(sub(exit, entry), high > low ? 1 / delay : 0);
    const lower = cells.tube(cell, 0);
    const upper = cells.tube(cell, 1);
    shape(lower, low, mid, referenceCorner(bottom), entry, along, 0, delay);
    shape(upper, mid, high, entry, referenceCorner(top), along, delay, 0);
    connectTriangle(cells, stream, lower, cell, bottom);
    connectTriangle(cells, stream, upper, cell, oneEntry ? bottom : middle);

    const from = low + coreDepth(cells, stream, cell, bottom, 1, quantum);
    const to = high - coreDepth(cells, stream, cell, top, -1, quantum);
    lower.lowMoving = from;
    upper.highMoving = to;
    openSide(cells, cell, bottom, from, oneEntry ? to : mid);
    openSide(cells, cell, top, to, oneEntry ? mid : from);
    openSide(cells, cell, middle, mid, oneEntry ? from : to);
  }
}

/** An interval is one tube of unit width, through which the flow moves by `distance` in a step. */
export function layIntervalTubes(begin: i32, end: i32, cells: Cells, distance: f64): void {
  const volume = abs(distance);
  const side = distance < 0 ? 1 : 0;
  const entry = <f64>side - 0.5;
  for (let cell = begin; cell < end; cell++) {
    const length = real(cells.volumes, cell);
    const delay = volume > 0 ? length / volume : 0;
    const tube = cells.tube(cell, 0);
    shape(tube, 0, volume, pair(entry, -0.5), pair(entry, 0.5), pair(distance / length, 0), delay, delay);
    connect(tube, side, cells.neighbour(2 * cell + side), 0);
    openSide(cells, cell, side, 0, volume);
    openSide(cells, cell, 1 - side, volume, 0);
  }
}
