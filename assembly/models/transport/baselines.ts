// The two parents of the method, for comparison: upwind DG, and classical semi-Lagrangian interpolation.
import { load, store } from "../../simd";
import { blockShelf, blocksToBasis, closeEdge, closeRow, fluxShelf, monomials, openDesk, TABLES } from "./desk";
import { both, cross, first, integer, madd, real, second, setReal, sub } from "./pairs";
import { Cells, Operator, TILE } from "./records";

function addScaled(out: usize, factor: f64, values: usize, count: i32): void {
  let n = 0;
  for (; n + 1 < count; n += 2) store(out + 8 * n, madd(both(factor), load(values + 8 * n), load(out + 8 * n)));
  if (n < count) setReal(out, n, factor * real(values, n) + real(out, n));
}

/**
 * A forward Euler step of upwind DG. For each side, `matrices` holds what a unit of outflow there does within the cell,
 * and the means along it of φᵢ φⱼ, with φⱼ from: the cell itself, a neighbour by each of its sides, and a ghost.
 */
export function buildUpwind(begin: i32, end: i32, cells: Cells, operator: Operator, matrices: usize): void {
  const sides = cells.sides;
  const size = cells.size;
  const matrix = <usize>(8 * size * size);
  const weights = (size - 1) * size;
  for (let tile = begin; tile < end; tile++) {
    const desk = openDesk(operator, tile);
    for (let cell = tile * TILE; cell < min(cells.total, (tile + 1) * TILE); cell++) {
      const isGhost = cell >= cells.count;
      for (let side = 0; side < sides && (side === 0 || !isGhost); side++) {
        const slot = sides * cell + side;
        const inflow = real(cells.inflows, slot);
        const source = cells.neighbour(slot);
        const within = matrices + <usize>(side * (sides + 3)) * matrix;
        const shared =
          within + <usize>(2 + (source < cells.count ? integer(cells.facing, slot) % sides : sides)) * matrix;
        if (cells.receives(slot)) {
          if (inflow > 0) addScaled(fluxShelf(desk).entry(source, size), inflow, shared, size);
          closeEdge(cells, operator, desk, slot, inflow);
        }
        if (isGhost || inflow === 0) continue;
        const rate = inflow / real(cells.volumes, cell);
        const own = blockShelf(desk).entry(cell, weights);
        addScaled(own, -rate, within + 8 * size, weights);
        if (inflow < 0) addScaled(own, rate, within + matrix + 8 * size, weights);
        else addScaled(blockShelf(desk).entry(source, weights), rate, shared + 8 * size, weights);
      }
      if (!isGhost) closeRow(operator, desk, cell);
    }
  }
}

/** Traces a point of a cell back for one step. Writes its reference coordinates to `out`, and returns its cell. */
function depart(cells: Cells, cell: i32, point: v128, quantum: f64, out: usize): i32 {
  store(out, point);
  let tube = cells.tube(cell, 0);
  const upper = cells.tube(cell, 1);
  if (upper.high > upper.low) {
    const side = cross(sub(point, upper.origin), upper.along) / cross(upper.across, upper.along);
    if (side >= 0 || tube.high === tube.low) tube = upper;
  }
  if (tube.high === tube.low) return cell;
  const offset = sub(point, tube.origin);
  const area = cross(tube.across, tube.along);
  // A streamline that meets a node exactly passes it on the side of greater ψ.
  const level = floor((tube.low + cross(offset, tube.along) / area) / quantum) * quantum;
  let psi = max(tube.low, min(level, tube.high - quantum));
  if (psi < tube.lowMoving || psi >= tube.highMoving) return cell;
  let time = max(0, min(cross(tube.across, offset) / area, tube.delay(psi)));
  if (time >= 1) {
    store(out, sub(point, tube.along));
    return cell;
  }
  while (time < 1 && tube.upstream >= 0) {
    cell = tube.upstream;
    psi += tube.jump;
    tube = cells.tube(cell, psi < cells.tube(cell, 0).high ? 0 : 1);
    time += tube.delay(psi);
  }
  store(out, tube.point(psi, time - 1));
  return cell;
}

/** Interpolation at the departure points of each cell's `nodes`. `fit` turns values at the nodes into coefficients. */
export function buildInterpolation(
  begin: i32,
  end: i32,
  cells: Cells,
  operator: Operator,
  nodes: usize,
  fit: usize,
  quantum: f64,
): void {
  const size = cells.size;
  for (let tile = begin; tile < end; tile++) {
    const desk = openDesk(operator, tile);
    const values = desk + TABLES;
    for (let cell = tile * TILE; cell < min(cells.count, (tile + 1) * TILE); cell++) {
      for (let node = 0; node < size; node++) {
        const source = depart(cells, cell, load(nodes + 16 * node), quantum, values);
        monomials(cells, values, both(1), both(first(load(values))), both(second(load(values))));
        const block = blockShelf(desk).entry(source, size * size);
        for (let j = 0; j < size; j++) setReal(block, node * size + j, real(values, 2 * j));
      }
      blocksToBasis(cells, desk, fit, 1, 0);
      closeRow(operator, desk, cell);
    }
  }
}
