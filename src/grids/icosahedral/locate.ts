import type { Grid } from "./grid.ts";
import { nextCorner } from "./topology.ts";
import { pointAt, tripleProduct, type Vector } from "./vectors.ts";

/** A point this near to an edge is on both sides of it, so that rounding cannot send a walk round in circles. */
const TOLERANCE = 1e-15;

/** The cell that holds `point`, by walking toward it from `start`. On a Delaunay grid the walk always ends. */
export function locate({ points, corners, cellNeighbours }: Grid, point: Vector, start = 0): number {
  for (let cell = start; ; ) {
    let exit = -1;
    for (let corner = 3 * cell, furthest = -TOLERANCE; corner < 3 * cell + 3; corner++) {
      const from = nextCorner(corner);
      const side = tripleProduct(pointAt(points, corners[from]), pointAt(points, corners[nextCorner(from)]), point);
      if (side < furthest) [exit, furthest] = [corner, side];
    }
    if (exit < 0) return cell;
    cell = cellNeighbours[exit];
  }
}
