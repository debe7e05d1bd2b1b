// The discrete operators of the triangular C-grid on the unit sphere, as weights for the lists in `Topology`.
import { DIAMOND } from "../../generated/icosahedral.ts";
import type { Grid } from "./grid.ts";
import { nextCorner, RING } from "./topology.ts";
import { arc, plus, pointAt } from "./vectors.ts";

/** For each entity's `width` edges: `sign` where it is the first of the edge's pair, minus that where the second. */
function signsOf(edges: Int32Array, width: number, pairs: Int32Array, sign: number): Float64Array {
  const signs = new Float64Array(edges.length);
  for (let n = 0; n < edges.length; n++) {
    if (edges[n] >= 0) signs[n] = pairs[2 * edges[n]] === Math.floor(n / width) ? sign : -sign;
  }
  return signs;
}

/** For `cellEdges`: 1 where the edge's normal points out of the cell, and -1 where it points in. */
export const outwardSigns = ({ cellEdges, edgeCells }: Grid) => signsOf(cellEdges, 3, edgeCells, 1);

/** For `vertexEdges`: 1 where the edge's normal points anticlockwise about the vertex, and -1 where clockwise. */
export const circulationSigns = ({ vertexEdges, edgeVertices }: Grid) => signsOf(vertexEdges, RING, edgeVertices, -1);

/** For `vertexCells`: the area that each cell has in the vertex's dual cell. */
export function kiteWeights({ vertexCells, corners, kiteAreas }: Grid): Float64Array {
  const weights = new Float64Array(vertexCells.length);
  for (let n = 0; n < weights.length; n++) {
    if (vertexCells[n] < 0) continue;
    let corner = 3 * vertexCells[n];
    while (corners[corner] !== Math.floor(n / RING)) corner++;
    weights[n] = kiteAreas[corner];
  }
  return weights;
}

/** For each edge, how far it lies along the way from its first cell's centre to its second's. */
export const edgePositions = ({ edges, edgeCells, edgeVertices, points, centres, dualLengths }: Grid) =>
  new Float64Array(edges).map((_, edge) => {
    const middle = plus(pointAt(points, edgeVertices[2 * edge]), pointAt(points, edgeVertices[2 * edge + 1]));
    return arc(pointAt(centres, edgeCells[2 * edge]), middle) / dualLengths[edge];
  });

/**
 * The flux through each dual edge, from the edge's first vertex to its second, of the Raviart-Thomas field that has
 * given fluxes through the edges. Its divergence is uniform in a cell, so what leaves a dual cell is exactly the
 * kites' share of what leaves the cells. Each edge comes first in its own list.
 */
export function tangentialFluxes(grid: Grid): { edges: Int32Array; weights: Float64Array } {
  const { cellEdges, barycentres: b } = grid;
  const outward = outwardSigns(grid);
  const [edges, weights] = [new Int32Array(DIAMOND * grid.edges), new Float64Array(DIAMOND * grid.edges)];
  for (let k = 0; k < cellEdges.length; k++) {
    const from = nextCorner(k);
    const to = nextCorner(from);
    const own = DIAMOND * cellEdges[k];
    const others = own + (outward[k] > 0 ? 1 : 3);
    edges[own] = cellEdges[k];
    weights[own] += (b[to] - b[from]) / 2;
    edges[others] = cellEdges[from];
    weights[others] = (outward[k] * outward[from] * b[k]) / 2;
    edges[others + 1] = cellEdges[to];
    weights[others + 1] = (-outward[k] * outward[to] * b[k]) / 2;
  }
  return { edges, weights };
}
