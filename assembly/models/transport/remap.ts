// The semi-Lagrangian step of Restelli, Bonaventura and Sacco (2006), with the integrals of their equation 11 exact.
// A beam of streamlines is followed upstream from each tube and split at every node that it meets. Where it crosses a
// cell it covers a trapezium in ψ and time, on which the integrands are polynomials.
import { load, store } from "../../simd";
import {
  BEAMS,
  blockShelf,
  blocksToBasis,
  closeEdge,
  closeRow,
  fluxesToBasis,
  fluxShelf,
  MAPS,
  openDesk,
  POLYGONS,
  TABLES,
} from "./desk";
import { add, both, first, pair, real, scaled, second, setReal, sub } from "./pairs";
import { addMoments, addProducts, clip, Rule, setMap, trapezium } from "./polygons";
import { Cells, Operator, TILE, Tube } from "./records";

const BEAM: usize = 48;

function delays(tube: Tube, psi: v128): v128 {
  return pair(tube.delay(first(psi)), tube.delay(second(psi)));
}

function anyBelow(a: v128, b: v128): bool {
  return v128.any_true(f64x2.lt(a, b));
}

/**
 * Integrates over the part of `tube`, in the cell `source`, that lies between two streamlines and from `near` to `far`
 * upstream of the entry to `own`. ψ on them is `psi` there and `home` here. What lies within a step of the entry passes
 * through it, and what is inside `own` after a time `lag` arrives.
 */
function integrate(
  cells: Cells,
  rules: Rule,
  desk: usize,
  own: Tube,
  home: v128,
  source: i32,
  tube: Tube,
  psi: v128,
  near: v128,
  far: v128,
  lag: f64,
): void {
  const width = second(psi) - first(psi);
  let start = desk + POLYGONS;
  let end = trapezium(start, near, far);
  if (anyBelow(both(1), far)) {
    end = clip(start, end, 1, pair(0, -1), start + 64);
    start += 64;
  }
  const from = desk + MAPS;
  const slant = add(scaled(tube.across, width), scaled(tube.along, second(far) - first(far)));
  setMap(from, tube.point(first(psi), first(far)), slant, f64x2.neg(tube.along));
  if (anyBelow(both(0), far)) {
    const rule = changetype<Rule>(changetype<usize>(rules) + offsetof<Rule>());
    addMoments(cells, rule, start, end, width, from, desk + TABLES, fluxShelf(desk).entry(source, cells.size));
  }

  const floor = sub(both(lag), delays(own, home));
  if (cells.size === 1 || own.delayLow + own.delayHigh === 0 || !anyBelow(floor, far)) return;
  if (anyBelow(near, floor)) {
    end = clip(start, end, -first(floor), pair(first(floor) - second(floor), 1), desk + POLYGONS + 192);
    start = desk + POLYGONS + 192;
    if (end < start + 48) return;
  }
  const to = from + 48;
  setMap(to, own.point(first(home), lag), scaled(own.across, width), f64x2.neg(own.along));
  const block = blockShelf(desk).entry(source, cells.size * cells.size);
  addProducts(cells, rules, start, end, width, from, to, desk + TABLES, block);
}

/** Follows the streamlines of a tube upstream for one step. */
function follow(cells: Cells, rules: Rule, desk: usize, cell: i32, own: Tube): void {
  let psi = pair(own.lowMoving, own.highMoving);
  let near = f64x2.neg(delays(own, psi));
  let jump: f64 = 0;
  let waiting = desk + BEAMS;
  while (true) {
    if (cell < 0 || !anyBelow(near, both(1))) {
      if (waiting === desk + BEAMS) return;
      waiting -= BEAM;
      psi = load(waiting);
      near = load(waiting + 16);
      jump = load<f64>(waiting + 32);
      cell = load<i32>(waiting + 40);
      continue;
    }
    const middle = cells.tube(cell, 0).high;
    const below = middle - first(psi);
    const above = second(psi) - middle;
    if (below > 0 && above > 0) {
      // The wider part waits, so no more beams wait than ψ has bits.
      const time = (above * first(near) + below * second(near)) / (below + above);
      const lowerFirst = below < above;
      store(waiting, lowerFirst ? pair(middle, second(psi)) : pair(first(psi), middle));
      store(waiting + 16, lowerFirst ? pair(time, second(near)) : pair(first(near), time));
      store<f64>(waiting + 32, jump);
      store<i32>(waiting + 40, cell);
      waiting += BEAM;
      psi = lowerFirst ? pair(first(psi), middle) : pair(middle, second(psi));
      near = lowerFirst ? pair(first(near), time) : pair(time, second(near));
      continue;
    }
    const tube = cells.tube(cell, below > 0 ? 0 : 1);
    const far = add(near, delays(tube, psi));
    integrate(cells, rules, desk, own, sub(psi, both(jump)), cell, tube, psi, near, far, 1);
    near = far;
    psi = add(psi, both(tube.jump));
    jump += tube.jump;
    cell = tube.upstream;
  }
}

function finishCell(cells: Cells, rules: Rule, desk: usize, cell: i32): void {
  const size = cells.size;
  let moves = false;
  for (let which = 0; which < 2; which++) {
    const tube = cells.tube(cell, which);
    if (tube.high > tube.low) moves = true;
    const core = which === 0 ? pair(tube.low, tube.lowMoving) : pair(tube.highMoving, tube.high);
    if (second(core) === first(core)) continue;
    integrate(cells, rules, desk, tube, core, cell, tube, core, f64x2.neg(delays(tube, core)), both(0), 0);
  }
  blocksToBasis(cells, desk, cells.basis, 1 / real(cells.volumes, cell), 1);
  if (moves) return;
  const identity = blockShelf(desk).entry(cell, (size - 1) * size);
  for (let i = 1; i < size; i++) setReal(identity, (i - 1) * size + i, 1);
}

/** `rules` is two rules, exact for twice the degree and for the degree. */
export function buildRemap(begin: i32, end: i32, cells: Cells, operator: Operator, rules: Rule): void {
  for (let tile = begin; tile < end; tile++) {
    const desk = openDesk(operator, tile);
    for (let cell = tile * TILE; cell < min(cells.total, (tile + 1) * TILE); cell++) {
      const isGhost = cell >= cells.count;
      for (let side = 0; side < cells.sides && (side === 0 || !isGhost); side++) {
        const slot = cells.sides * cell + side;
        if (!cells.receives(slot)) continue;
        for (let which = 0; which < 2; which++) {
          const tube = cells.tube(cell, which);
          if (tube.side === side && tube.highMoving > tube.lowMoving) follow(cells, rules, desk, cell, tube);
        }
        fluxesToBasis(cells, desk);
        closeEdge(cells, operator, desk, slot, real(cells.inflows, slot));
      }
      if (isGhost) continue;
      finishCell(cells, rules, desk, cell);
      closeRow(operator, desk, cell);
    }
  }
}
