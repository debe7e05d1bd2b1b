// An ordering for SIMD, in which each four consecutive cells, edges or vertices are one another's images under
// half-turns of the icosahedron. Their neighbours are then consecutive too, and a kernel loads them as one vector.
import { LANES } from "../../generated/core.ts";
import type { Grid } from "./grid.ts";
import { connect, nextCorner, RING } from "./topology.ts";
import { cross, dot, minus, plus, pointAt, times, unit, type Vector } from "./vectors.ts";

/** The same grid, renumbered. */
export interface RenumberedGrid extends Grid {
  /** The number that each cell, edge and vertex had before. */
  readonly permutation: { readonly cells: Int32Array; readonly edges: Int32Array; readonly vertices: Int32Array };
  /** -1 at the edges whose normal has been reversed, and 1 at the others. */
  readonly signs: Float64Array;
}

const cellOf = (corner: number) => Math.floor(corner / 3);

/** A corner at a pentagon, and its images under the half-turns about three axes at right angles. */
function seeds({ points, centres, corners, vertices, vertexCells }: Grid): number[] {
  const pentagons: number[] = [];
  for (let vertex = 0; vertex < vertices; vertex++)
    if (vertexCells[RING * (vertex + 1) - 1] < 0) pentagons.push(vertex);
  const nearest = (positions: Float64Array, among: readonly number[], to: Vector) =>
    among.reduce((best, n) => (dot(pointAt(positions, n), to) > dot(pointAt(positions, best), to) ? n : best));
  const own = pointAt(points, pentagons[0]);
  const next = pointAt(points, nearest(points, pentagons.slice(1), own));
  const centre = pointAt(centres, vertexCells[RING * pentagons[0]]);
  const halfTurns = [plus(own, next), minus(own, next), cross(own, next)]
    .map(unit)
    .map((axis) => (p: Vector) => minus(times(2 * dot(p, axis), axis), p));
  return [(p: Vector) => p, ...halfTurns].map((turn) => {
    const vertex = nearest(points, pentagons, turn(own));
    const cell = nearest(centres, [...vertexCells.subarray(RING * vertex, RING * (vertex + 1) - 1)], turn(centre));
    return corners.indexOf(vertex, 3 * cell);
  });
}

/** Numbers entities in fours, and then whichever are left: those on the axes, and all of a grid that has no symmetry. */
class Numbering {
  /** The former number of each entity, and the new number of each former one. */
  readonly permutation: Int32Array;
  readonly inverse: Int32Array;
  count = 0;

  constructor(entities: number) {
    this.permutation = new Int32Array(entities);
    this.inverse = new Int32Array(entities).fill(-1);
  }

  /** Takes all four, unless one is already numbered or two are the same. */
  addGroup(four: Int32Array): boolean {
    for (let n = 0; n < LANES; n++) if (this.inverse[four[n]] >= 0 || four.indexOf(four[n]) < n) return false;
    for (let n = 0; n < LANES; n++) this.#add(four[n]);
    return true;
  }

  addRemaining(): this {
    for (let entity = 0; entity < this.inverse.length; entity++) if (this.inverse[entity] < 0) this.#add(entity);
    return this;
  }

  #add(entity: number): void {
    this.inverse[entity] = this.count;
    this.permutation[this.count++] = entity;
  }
}

/** The former number of each corner. Four patches grow from the seeds in step, until they meet. */
function orderCorners(grid: Grid): Int32Array {
  const { cells, corners, cellNeighbours } = grid;
  const numbering = new Numbering(cells);
  const firstCorners = new Int32Array(cells).map((_, cell) => 3 * cell);
  const [entries, four] = [Int32Array.from(seeds(grid)), new Int32Array(LANES)];
  const enter = () => {
    for (let lane = 0; lane < LANES; lane++) four[lane] = cellOf(entries[lane]);
    if (numbering.addGroup(four)) for (let lane = 0; lane < LANES; lane++) firstCorners[four[lane]] = entries[lane];
  };
  const cornerOf = (cell: number, k: number) => 3 * cell + ((firstCorners[cell] + k) % 3);
  enter();
  for (let group = 0; group < numbering.count; group += LANES) {
    for (let k = 0; k < 3; k++) {
      for (let lane = 0; lane < LANES; lane++) {
        const opposite = cornerOf(numbering.permutation[group + lane], k);
        entries[lane] = corners.indexOf(corners[nextCorner(opposite)], 3 * cellNeighbours[opposite]);
      }
      enter();
    }
  }
  // The fours follow the former order of their first cells, which keeps neighbours near in memory.
  const ordered = new Numbering(cells);
  for (let cell = 0; cell < cells; cell++) {
    const number = numbering.inverse[cell];
    if (number % LANES === 0) ordered.addGroup(numbering.permutation.subarray(number, number + LANES));
  }
  const { permutation } = ordered.addRemaining();
  return new Int32Array(3 * cells).map((_, n) => cornerOf(permutation[cellOf(n)], n % 3));
}

/** Numbers the edges or vertices as the fours of cells meet them. `atCorners` has one for each corner. */
function orderEntities(count: number, atCorners: Int32Array): Numbering {
  const [numbering, four] = [new Numbering(count), new Int32Array(LANES)];
  for (let group = 0; group + 3 * LANES <= atCorners.length; group += 3 * LANES) {
    for (let k = 0; k < 3; k++) {
      for (let lane = 0; lane < LANES; lane++) four[lane] = atCorners[group + 3 * lane + k];
      numbering.addGroup(four);
    }
  }
  return numbering.addRemaining();
}

/** The rows of a table, in the order of `permutation`. */
export function reorder<Table extends Float64Array | Int32Array>(table: Table, permutation: Int32Array): Table {
  const width = table.length / permutation.length;
  const moved = table.slice() as Table;
  for (let n = 0; n < permutation.length; n++) {
    for (let k = 0; k < width; k++) moved[width * n + k] = table[width * permutation[n] + k];
  }
  return moved;
}

export function renumberBySymmetry(grid: Grid): RenumberedGrid {
  const cornerPermutation = orderCorners(grid);
  const cells = new Int32Array(grid.cells).map((_, cell) => cellOf(cornerPermutation[3 * cell]));
  const formerCorners = reorder(grid.corners, cornerPermutation);
  const vertices = orderEntities(grid.vertices, formerCorners);
  const corners = formerCorners.map((vertex) => vertices.inverse[vertex]);
  const points = reorder(grid.points, vertices.permutation);

  const topology = connect({ points, corners });
  const renumbered = orderEntities(grid.edges, topology.cellEdges);
  const cellEdges = topology.cellEdges.map((edge) => renumbered.inverse[edge]);
  const edgeCells = reorder(topology.edgeCells, renumbered.permutation);
  const edges = new Int32Array(grid.edges);
  for (let n = 0; n < cellEdges.length; n++) edges[cellEdges[n]] = grid.cellEdges[cornerPermutation[n]];
  return {
    ...topology,
    points,
    corners,
    cellEdges,
    edgeCells,
    edgeVertices: reorder(topology.edgeVertices, renumbered.permutation),
    vertexEdges: topology.vertexEdges.map((edge) => (edge < 0 ? edge : renumbered.inverse[edge])),
    centres: reorder(grid.centres, cells),
    barycentres: reorder(grid.barycentres, cornerPermutation),
    cellAreas: reorder(grid.cellAreas, cells),
    kiteAreas: reorder(grid.kiteAreas, cornerPermutation),
    dualAreas: reorder(grid.dualAreas, vertices.permutation),
    lengths: reorder(grid.lengths, edges),
    dualLengths: reorder(grid.dualLengths, edges),
    permutation: { cells, edges, vertices: vertices.permutation },
    signs: new Float64Array(grid.edges).map((_, n) =>
      grid.edgeCells[2 * edges[n]] === cells[edgeCells[2 * n]] ? 1 : -1,
    ),
  };
}
