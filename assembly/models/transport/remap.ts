// The semi-Lagrangian step of Restelli, Bonaventura and Sacco (2006), with the integrals of their equation 11 exact.
// A bundle of streamlines is traced upstream from each stream tube and split at every node that it meets. Where it
// crosses a cell it covers a trapezium in ψ and time, on which the integrands are polynomials.
import { add, firstLane, scaled, secondLane, splat, sub } from "../../simd";
import { addMoments, addProducts, clip, setMap, trapezium } from "./polygons";
import { element, StreamTube, setElement, TILE } from "./records";
import {
  Assembly,
  BUNDLES,
  blocksToBasis,
  fluxesToBasis,
  POLYGONS,
  SOURCE_MAP,
  TARGET_MAP,
  Workspace,
} from "./workspace";

/** The streamlines between two bounding ones, a lane for each, where they leave a cell. */
@unmanaged
class Bundle {
  psi!: v128;
  /** The travel time from there to the entry of the tube from which they were traced. */
  time!: v128;
  /** What ψ has gained across periodic boundaries on the way. */
  jump!: f64;
  cell!: i32;

  set(psi: v128, time: v128, jump: f64, cell: i32): Bundle {
    this.psi = psi;
    this.time = time;
    this.jump = jump;
    this.cell = cell;
    return this;
  }
}

function bundleAt(work: Workspace, depth: i32): Bundle {
  return changetype<Bundle>(work.at(BUNDLES + 48 * <usize>depth));
}

function residenceTimes(tube: StreamTube, psi: v128): v128 {
  return f64x2(tube.residenceTime(firstLane(psi)), tube.residenceTime(secondLane(psi)));
}

function anyBelow(a: v128, b: v128): bool {
  return v128.any_true(f64x2.lt(a, b));
}

/**
 * Integrates over a bundle's part of `source`, which ends at the travel time `far`. What lies within a step of the entry
 * to `target` is flux through that side, and what is inside `target` after a time `elapsed` overlaps its cell.
 */
function integrate(
  work: Workspace,
  target: StreamTube,
  source: StreamTube,
  bundle: Bundle,
  far: v128,
  elapsed: f64,
): void {
  const size = work.cells.size;
  const psi = bundle.psi;
  const near = bundle.time;
  const width = secondLane(psi) - firstLane(psi);
  let start = work.at(POLYGONS);
  let end = trapezium(start, near, far);
  if (anyBelow(splat(1), far)) {
    end = clip(start, end, 1, f64x2(0, -1), start + 64);
    start += 64;
  }
  const slant = add(scaled(source.byPsi, width), scaled(source.velocity, secondLane(far) - firstLane(far)));
  setMap(work.at(SOURCE_MAP), source.point(firstLane(psi), firstLane(far)), slant, f64x2.neg(source.velocity));
  if (anyBelow(splat(0), far)) addMoments(work, start, end, width, work.fluxes.entry(bundle.cell, size));

  // What is nearer than this has already left the target.
  const targetPsi = sub(psi, splat(bundle.jump));
  const nearest = sub(splat(elapsed), residenceTimes(target, targetPsi));
  if (size === 1 || target.residenceLow + target.residenceHigh === 0 || !anyBelow(nearest, far)) return;
  if (anyBelow(near, nearest)) {
    end = clip(
      start,
      end,
      -firstLane(nearest),
      f64x2(firstLane(nearest) - secondLane(nearest), 1),
      work.at(POLYGONS + 192),
    );
    start = work.at(POLYGONS + 192);
    if (end < start + 48) return;
  }
  const origin = target.point(firstLane(targetPsi), elapsed);
  setMap(work.at(TARGET_MAP), origin, scaled(target.byPsi, width), f64x2.neg(target.velocity));
  addProducts(work, start, end, width, work.blocks.entry(bundle.cell, size * size));
}

/** Traces the streamlines of a tube upstream for one step, depth first, with a stack of bundles. */
function traceUpstream(work: Workspace, cell: i32, target: StreamTube): void {
  const cells = work.cells;
  const moving = f64x2(target.lowMoving, target.highMoving);
  bundleAt(work, 0).set(moving, f64x2.neg(residenceTimes(target, moving)), 0, cell);
  for (let depth = 0; depth >= 0; ) {
    const bundle = bundleAt(work, depth);
    const psi = bundle.psi;
    const near = bundle.time;
    if (bundle.cell < 0 || !anyBelow(near, splat(1))) {
      depth--;
      continue;
    }
    const middle = cells.tube(bundle.cell, 0).high;
    const below = middle - firstLane(psi);
    const above = secondLane(psi) - middle;
    if (below > 0 && above > 0) {
      // The narrower part goes on top, so the stack is no deeper than ψ has bits.
      const time = (above * firstLane(near) + below * secondLane(near)) / (below + above);
      const top = bundleAt(work, ++depth);
      const lower = below < above ? top : bundle;
      const upper = below < above ? bundle : top;
      lower.set(f64x2(firstLane(psi), middle), f64x2(firstLane(near), time), bundle.jump, bundle.cell);
      upper.set(f64x2(middle, secondLane(psi)), f64x2(time, secondLane(near)), bundle.jump, bundle.cell);
      continue;
    }
    const source = cells.tube(bundle.cell, below > 0 ? 0 : 1);
    const far = add(near, residenceTimes(source, psi));
    integrate(work, target, source, bundle, far, 1);
    bundle.set(add(psi, splat(source.jump)), far, bundle.jump + source.jump, source.upstream);
  }
}

/** Adds what stays at rest in a cell, and turns its blocks from monomials to the basis. */
function finishCell(work: Workspace, cell: i32): void {
  const cells = work.cells;
  const size = cells.size;
  let moves = false;
  for (let which = 0; which < 2; which++) {
    const tube = cells.tube(cell, which);
    if (tube.high > tube.low) moves = true;
    const core = which === 0 ? f64x2(tube.low, tube.lowMoving) : f64x2(tube.highMoving, tube.high);
    if (secondLane(core) === firstLane(core)) continue;
    integrate(
      work,
      tube,
      tube,
      bundleAt(work, 0).set(core, f64x2.neg(residenceTimes(tube, core)), 0, cell),
      splat(0),
      0,
    );
  }
  blocksToBasis(work, cells.basis, 1 / element(cells.volumes, cell), 1);
  if (moves) return;
  const identity = work.blocks.entry(cell, (size - 1) * size);
  for (let i = 1; i < size; i++) setElement(identity, (i - 1) * size + i, 1);
}

export function assembleRemap(begin: i32, end: i32, assembly: Assembly): void {
  const cells = assembly.cells;
  for (let tile = begin; tile < end; tile++) {
    const work = Workspace.open(assembly, tile);
    for (let cell = tile * TILE; cell < min(cells.total, (tile + 1) * TILE); cell++) {
      const isGhost = cell >= cells.count;
      for (let side = 0; side < cells.sides && (side === 0 || !isGhost); side++) {
        const halfEdge = cells.sides * cell + side;
        if (!cells.isInflow(halfEdge)) continue;
        for (let which = 0; which < 2; which++) {
          const tube = cells.tube(cell, which);
          if (tube.side === side && tube.highMoving > tube.lowMoving) traceUpstream(work, cell, tube);
        }
        fluxesToBasis(work);
        work.closeEdge(halfEdge, element(cells.inflows, halfEdge));
      }
      if (isGhost) continue;
      finishCell(work, cell);
      work.closeRow(cell);
    }
  }
}
