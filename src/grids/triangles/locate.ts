// Finds the triangle under a point, through a tree of bounding boxes over runs of consecutive cells.
import type { Triangles } from "./mesh.ts";

/** A point in a cell: corner 0, plus `r` of the way to corner 1, plus `s` of the way to corner 2. */
export interface Location {
  readonly cell: number;
  readonly r: number;
  readonly s: number;
}

const CELLS_PER_LEAF = 4;
/** How far outside a cell a point may be and still count as on its side, as a part of the cell. */
const TOLERANCE = 1e-9;

/** Left, right, bottom and top of each box. Box `i` holds boxes `2i` and `2i + 1`; the leaves begin at `leaves`. */
function boxTree({ nodes, corners }: Triangles, leaves: number): Float64Array {
  const boxes = new Float64Array(8 * leaves).map((_, i) => (i % 2 === 0 ? Infinity : -Infinity));
  for (const [k, along] of [nodes.x, nodes.y].entries()) {
    const widen = (box: number, low: number, high: number) => {
      boxes[4 * box + 2 * k] = Math.min(boxes[4 * box + 2 * k], low);
      boxes[4 * box + 2 * k + 1] = Math.max(boxes[4 * box + 2 * k + 1], high);
    };
    for (let i = 0; i < corners.length; i += 3) {
      const low = Math.min(along[corners[i]], along[corners[i + 1]], along[corners[i + 2]]);
      const high = Math.max(along[corners[i]], along[corners[i + 1]], along[corners[i + 2]]);
      const margin = TOLERANCE * (high - low);
      widen(leaves + Math.floor(i / (3 * CELLS_PER_LEAF)), low - margin, high + margin);
    }
    for (let box = 2 * leaves - 1; box > 1; box--) widen(box >> 1, boxes[4 * box + 2 * k], boxes[4 * box + 2 * k + 1]);
  }
  return boxes;
}

/** Gives nothing outside the mesh. A point that several cells share goes to the first of them. */
export function locator(triangles: Triangles): (x: number, y: number) => Location | undefined {
  const { nodes, corners } = triangles;
  const cells = corners.length / 3;
  let leaves = 1;
  while (leaves * CELLS_PER_LEAF < cells) leaves *= 2;
  const boxes = boxTree(triangles, leaves);

  function inCell(cell: number, x: number, y: number): Location | undefined {
    const origin = corners[3 * cell];
    const ax = nodes.x[corners[3 * cell + 1]] - nodes.x[origin];
    const ay = nodes.y[corners[3 * cell + 1]] - nodes.y[origin];
    const bx = nodes.x[corners[3 * cell + 2]] - nodes.x[origin];
    const by = nodes.y[corners[3 * cell + 2]] - nodes.y[origin];
    const px = x - nodes.x[origin];
    const py = y - nodes.y[origin];
    const r = (px * by - py * bx) / (ax * by - ay * bx);
    const s = (ax * py - ay * px) / (ax * by - ay * bx);
    return r >= -TOLERANCE && s >= -TOLERANCE && r + s <= 1 + TOLERANCE ? { cell, r, s } : undefined;
  }

  function inBox(box: number, x: number, y: number): Location | undefined {
    const at = 4 * box;
    if (!(x >= boxes[at] && x <= boxes[at + 1] && y >= boxes[at + 2] && y <= boxes[at + 3])) return undefined;
    if (box < leaves) return inBox(2 * box, x, y) ?? inBox(2 * box + 1, x, y);
    const first = (box - leaves) * CELLS_PER_LEAF;
    for (let cell = first; cell < Math.min(first + CELLS_PER_LEAF, cells); cell++) {
      const found = inCell(cell, x, y);
      if (found) return found;
    }
    return undefined;
  }

  return (x, y) => inBox(1, x, y);
}
