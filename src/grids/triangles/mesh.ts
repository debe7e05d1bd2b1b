// A mesh of triangles in typed arrays.
import type { Mesh, Points } from "../output.ts";

/** The most triangles that a mesh may have. */
export const MAX_TRIANGLES = 5_000_000;

/** Triangles that know nothing of each other yet. */
export interface Triangles {
  readonly nodes: Points;
  /** Three nodes for each cell, anticlockwise. Side `k` of a cell runs from its corner `k` to its next corner. */
  readonly corners: Int32Array;
}

/**
 * A side is known by the index in `corners` of the corner it starts from. Periodic sides share their edges but not their
 * nodes, so every cell has its true shape.
 */
export interface TriangleMesh extends Triangles {
  readonly cells: number;
  readonly edges: number;
  readonly areas: Float64Array;
  /** For each side, its edge, and the other cell's side on that edge, or -1 at the boundary. */
  readonly cellEdges: Int32Array;
  readonly twins: Int32Array;
  /** For each edge, the first of its sides. */
  readonly edgeSides: Int32Array;
  /** The edges with no second side, ascending. */
  readonly boundaryEdges: Int32Array;
  /** The boundary edges that each name or tag stands for. A periodic side has none. */
  readonly groups: ReadonlyMap<string, Int32Array>;
}

/** The index in `corners` of the next corner of the same cell. */
export const nextCorner = (corner: number) => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** Twice the area of the triangle of nodes `a`, `b` and `c`; negative if they run clockwise. */
export const twiceArea = ({ x, y }: Points, a: number, b: number, c: number) =>
  (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);

export function centroids({ nodes, corners }: Triangles): Points {
  const along = (at: Float64Array) =>
    new Float64Array(corners.length / 3).map(
      (_, cell) => (at[corners[3 * cell]] + at[corners[3 * cell + 1]] + at[corners[3 * cell + 2]]) / 3,
    );
  return { x: along(nodes.x), y: along(nodes.y) };
}

/** The mesh as a model's `OutputGrid` has it. */
export function outputMesh(mesh: TriangleMesh): Mesh {
  const { nodes, corners, areas } = mesh;
  return { surface: "plane", nodes, centres: centroids(mesh), areas, corners, cornersPerCell: 3 };
}
