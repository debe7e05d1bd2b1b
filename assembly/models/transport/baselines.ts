// The two parents of the method, for comparison: upwind DG, and classical semi-Lagrangian interpolation.
import { firstLane, load, madd, secondLane, splat, store, sub } from "../../simd";
import { cross } from "./polygons";
import { Cells, element, setElement, TILE } from "./records";
import { Assembly, blocksToBasis, monomials, TABLES, Workspace } from "./workspace";

function addScaled(out: usize, factor: f64, values: usize, count: i32): void {
  let n = 0;
  for (; n + 1 < count; n += 2) store(out + 8 * n, madd(splat(factor), load(values + 8 * n), load(out + 8 * n)));
  if (n < count) setElement(out, n, factor * element(values, n) + element(out, n));
}

/**
 * A forward Euler step of upwind DG. For each side, `matrices` holds the volume term of a unit outflow there,
 * and then the face terms: the means along it of φᵢ φⱼ, with φⱼ from: the cell itself, a neighbour by each of its sides, and a ghost.
 */
export function assembleUpwind(begin: i32, end: i32, assembly: Assembly, matrices: usize): void {
  const cells = assembly.cells;
  const sides = cells.sides;
  const size = cells.size;
  const matrix = <usize>(8 * size * size);
  const weights = (size - 1) * size;
  for (let tile = begin; tile < end; tile++) {
    const work = Workspace.open(assembly, tile);
    for (let cell = tile * TILE; cell < min(cells.total, (tile + 1) * TILE); cell++) {
      const isGhost = cell >= cells.count;
      for (let side = 0; side < sides && (side === 0 || !isGhost); side++) {
        const halfEdge = sides * cell + side;
        const inflow = element(cells.inflows, halfEdge);
        const source = cells.neighbour(halfEdge);
        const interior = matrices + <usize>(side * (sides + 3)) * matrix;
        const shared = interior + <usize>(2 + (source < cells.count ? cells.twin(halfEdge) % sides : sides)) * matrix;
        if (cells.isInflow(halfEdge)) {
          if (inflow > 0) addScaled(work.fluxes.entry(source, size), inflow, shared, size);
          work.closeEdge(halfEdge, inflow);
        }
        if (isGhost || inflow === 0) continue;
        const rate = inflow / element(cells.volumes, cell);
        const own = work.blocks.entry(cell, weights);
        addScaled(own, -rate, interior + 8 * size, weights);
        if (inflow < 0) addScaled(own, rate, interior + matrix + 8 * size, weights);
        else addScaled(work.blocks.entry(source, weights), rate, shared + 8 * size, weights);
      }
      if (!isGhost) work.closeRow(cell);
    }
  }
}

/** Traces a point of a cell back for one step. Writes its reference coordinates to `out`, and returns its cell. */
function departurePoint(cells: Cells, cell: i32, point: v128, quantum: f64, out: usize): i32 {
  store(out, point);
  let tube = cells.tube(cell, 0);
  const upper = cells.tube(cell, 1);
  if (upper.high > upper.low) {
    const side = cross(sub(point, upper.origin), upper.velocity) / cross(upper.byPsi, upper.velocity);
    if (side >= 0 || tube.high === tube.low) tube = upper;
  }
  if (tube.high === tube.low) return cell;
  const offset = sub(point, tube.origin);
  const area = cross(tube.byPsi, tube.velocity);
  // A streamline that meets a node exactly passes it on the side of greater ψ.
  const level = floor((tube.low + cross(offset, tube.velocity) / area) / quantum) * quantum;
  let psi = max(tube.low, min(level, tube.high - quantum));
  if (psi < tube.lowMoving || psi >= tube.highMoving) return cell;
  let time = max(0, min(cross(tube.byPsi, offset) / area, tube.residenceTime(psi)));
  if (time >= 1) {
    store(out, sub(point, tube.velocity));
    return cell;
  }
  while (time < 1 && tube.upstream >= 0) {
    cell = tube.upstream;
    psi += tube.jump;
    tube = cells.tube(cell, psi < cells.tube(cell, 0).high ? 0 : 1);
    time += tube.residenceTime(psi);
  }
  store(out, tube.point(psi, time - 1));
  return cell;
}

/** Interpolation at the departure points of each cell's `nodes`. `fit` turns values at the nodes into coefficients. */
export function assembleInterpolation(
  begin: i32,
  end: i32,
  assembly: Assembly,
  nodes: usize,
  fit: usize,
  quantum: f64,
): void {
  const cells = assembly.cells;
  const size = cells.size;
  for (let tile = begin; tile < end; tile++) {
    const work = Workspace.open(assembly, tile);
    const values = work.at(TABLES);
    for (let cell = tile * TILE; cell < min(cells.count, (tile + 1) * TILE); cell++) {
      for (let node = 0; node < size; node++) {
        const source = departurePoint(cells, cell, load(nodes + 16 * node), quantum, values);
        monomials(cells, values, splat(1), splat(firstLane(load(values))), splat(secondLane(load(values))));
        const block = work.blocks.entry(source, size * size);
        for (let j = 0; j < size; j++) setElement(block, node * size + j, element(values, 2 * j));
      }
      blocksToBasis(work, fit, 1, 0);
      work.closeRow(cell);
    }
  }
}
