// The prognostic fields, and the mesh as the kernels see it.
import { EARTH } from "../../environment/sphere/index.ts";
import { Cells, Edges, type Exports, Variables, Vertices } from "../../generated/icosahedral.ts";
import type { Grid } from "../../grids/icosahedral/grid.ts";
import { windWeights } from "../../grids/icosahedral/least-squares.ts";
import {
  circulationSigns,
  edgePositions,
  kiteWeights,
  outwardSigns,
  tangentialFluxes,
} from "../../grids/icosahedral/operators.ts";
import { type RenumberedGrid, renumberBySymmetry, reorder } from "../../grids/icosahedral/ordering.ts";
import { RING } from "../../grids/icosahedral/topology.ts";
import type { Block } from "../../runtime/arena.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { Entities, weightedSums } from "./entities.ts";
import type { InitialConditions } from "./initial.ts";

const { radius } = EARTH;
const scaled = (values: Float64Array, scale: number) => values.map((value) => value * scale);

/** The eastward and northward wind at the vertices, as weights for the circulations about them. */
export function windFromCirculations(grid: Grid): Float64Array[] {
  const { east, north } = windWeights(grid);
  for (let n = 0; n < east.length; n++) {
    if (grid.vertexEdges[n] < 0) continue;
    const length = radius * grid.dualLengths[grid.vertexEdges[n]];
    east[n] /= length;
    north[n] /= length;
  }
  return [east, north];
}

/** Weights for the circulations about the vertices of `grid`, from those for its `renumbered` form. */
function inOriginalOrder(weights: Float64Array, renumbered: RenumberedGrid, grid: Grid): Float64Array {
  const out = new Float64Array(weights.length);
  for (let n = 0; n < weights.length; n++) {
    const edge = renumbered.vertexEdges[n];
    if (edge < 0) continue;
    let slot = RING * renumbered.permutation.vertices[Math.floor(n / RING)];
    while (grid.vertexEdges[slot] !== renumbered.permutation.edges[edge]) slot++;
    out[slot] = renumbered.signs[edge] * weights[n];
  }
  return out;
}

export type VariableSet = ReturnType<State["createVariables"]>;

export class State {
  readonly runtime: Runtime<Exports>;
  /** The user's grid. The state is in its order, and all else that the kernels see is renumbered. */
  readonly grid: Grid;
  readonly initial: InitialConditions;
  readonly cells: Entities;
  readonly edges: Entities;
  readonly vertices: Entities;
  /** The addresses of the records in assembly/models/icosahedral/mesh.ts. */
  readonly mesh;
  /** The height of the surface over `initial.meanHeight`, at the cells. */
  readonly height: Block<Float64Array>;
  /** The normal wind at each edge times the distance between its cells' centres. */
  readonly circulation: Block<Float64Array>;
  /** From the kernels' order to the state's. `signs` is -1 at the edges whose normal is reversed. */
  readonly permutation: { readonly cells: Block<Int32Array>; readonly edges: Block<Int32Array>; readonly signs: Block };
  /** `windFromCirculations`, on the user's grid. */
  readonly wind: readonly Float64Array[];

  constructor(runtime: Runtime<Exports>, grid: Grid, initial: InitialConditions) {
    const { arena } = runtime;
    this.runtime = runtime;
    this.grid = grid;
    this.initial = initial;
    this.cells = new Entities(arena, grid.cells);
    this.edges = new Entities(arena, grid.edges);
    this.vertices = new Entities(arena, grid.vertices);
    this.height = this.cells.doubles(initial.height);
    this.circulation = this.edges.doubles(initial.circulation);

    const renumbered = renumberBySymmetry(grid);
    this.permutation = {
      cells: this.cells.permutation(renumbered.permutation.cells),
      edges: this.edges.permutation(renumbered.permutation.edges),
      signs: this.edges.table(renumbered.signs),
    };
    const baseDepth = reorder(initial.terrain, renumbered.permutation.cells).map(
      (ground) => initial.meanHeight - ground,
    );
    const aspect = renumbered.lengths.map((length, edge) => length / renumbered.dualLengths[edge]);
    const wind = windFromCirculations(renumbered);
    this.wind = wind.map((weights) => inOriginalOrder(weights, renumbered, grid));
    this.mesh = {
      cells: this.#cellRecord(renumbered, baseDepth),
      edges: this.#edgeRecord(renumbered, baseDepth, aspect),
      vertices: this.#vertexRecord(renumbered, baseDepth, aspect, wind),
    };
  }

  /** A set of variables in f32, such as a stage or a tendency. */
  createVariables() {
    // Each fills whole cache lines, so the arena leaves no gaps between them, and `all` is the three as one vector.
    const fields = { height: this.cells.field(), circulation: this.edges.field(), pv: this.vertices.field() };
    return { ...fields, all: fields.height, address: this.runtime.arena.record(Variables, fields) };
  }

  #cellRecord(grid: Grid, baseDepth: Float64Array) {
    const { cells } = this;
    const inverseArea = grid.cellAreas.map((area) => 1 / (area * radius * radius));
    return this.runtime.arena.record(Cells, {
      edges: cells.neighbours(grid.cellEdges),
      neighbours: cells.neighbours(grid.cellNeighbours),
      corners: cells.neighbours(grid.corners),
      divergence: cells.table(outwardSigns(grid).map((sign, n) => sign * inverseArea[Math.floor(n / 3)])),
      interpolation: cells.table(grid.barycentres),
      permutation: this.permutation.cells,
      inverseArea: cells.doubles(inverseArea),
      baseDepth: cells.table(baseDepth, 1),
    });
  }

  #edgeRecord(grid: Grid, baseDepth: Float64Array, aspect: Float64Array) {
    const { edges } = this;
    const tangential = tangentialFluxes(grid);
    const diamond = new Int32Array(4 * grid.edges);
    for (let n = 0; n < diamond.length; n++) diamond[n] = tangential.edges[n + (n >> 2) + 1];
    const depths = new Float64Array(2 * grid.edges);
    for (let n = 0; n < depths.length; n++) depths[n] = baseDepth[grid.edgeCells[n]];
    return this.runtime.arena.record(Edges, {
      cells: edges.neighbours(grid.edgeCells),
      ends: edges.neighbours(grid.edgeVertices),
      diamond: edges.neighbours(diamond),
      tangential: edges.table(tangential.weights),
      position: edges.table(edgePositions(grid)),
      aspect: edges.table(aspect),
      baseDepth: edges.table(depths),
    });
  }

  #vertexRecord(grid: RenumberedGrid, baseDepth: Float64Array, aspect: Float64Array, [east, north]: Float64Array[]) {
    const { vertices } = this;
    const coriolis = reorder(this.initial.coriolis, grid.permutation.vertices);
    const kites = scaled(kiteWeights(grid), radius * radius);
    const areas = scaled(grid.dualAreas, radius * radius);
    // A regular hexagon's area is √3 / 2 times the squared spacing of the vertices.
    const hexagon = Math.sqrt(3) / 2;
    const curvature = (edge: number) => (edge < 0 ? 0 : 1 / (8 * hexagon * aspect[edge]));
    return this.runtime.arena.record(Vertices, {
      cells: vertices.neighbours(grid.vertexCells),
      edges: vertices.neighbours(grid.vertexEdges),
      neighbours: vertices.neighbours(grid.vertexNeighbours),
      kites: vertices.table(kites),
      orientation: vertices.table(circulationSigns(grid)),
      east: vertices.table(east),
      north: vertices.table(north),
      curvature: vertices.table(new Float64Array(grid.vertexEdges).map(curvature)),
      planetaryCirculation: vertices.table(areas.map((area, vertex) => area * coriolis[vertex])),
      baseVolume: vertices.table(weightedSums(baseDepth, grid.vertexCells, kites, RING), 1),
      inverseSpacingSquared: vertices.table(areas.map((area) => hexagon / area)),
    });
  }
}
