// A quadtree or an octree in each cell of a coarse mesh. The cells are the leaves, depth first, so their levels alone
// describe the forest. Neighbours across a face differ by one level at most.
import type { CoarseMesh } from "./coarse.ts";
import { type Dimension, pointOn, reoriented } from "./cube.ts";
import { Mapping } from "./shapes.ts";

/** In `twins`, for a face with nothing beyond it, and for one with smaller cells. */
export const BOUNDARY = -1;
export const FINER = -2;

/** A point on the face between two children goes to the upper one, however it was rounded. */
const TOLERANCE = 1e-9;

export class Forest {
  readonly coarse: CoarseMesh;
  readonly dimension: Dimension;
  readonly cells: number;
  readonly levels: Uint8Array;
  /** The coarse cell of each, and [cell][axis] of its corner 0 in that cell's coordinates. */
  readonly trees: Int32Array;
  readonly origins: Float64Array;
  /** For each half-face, the half-face of a cell as large or larger that faces it, and the orientation to that. */
  readonly twins: Int32Array;
  readonly orientations: Uint8Array;
  /** Where the facing cell is larger, the corner of its face at which this one hangs. Otherwise -1. */
  readonly hangingCorners: Int8Array;
  readonly mapping: Mapping;
  /** The roots come first. Each entry is the index of the first child, or the complement of a cell's number. */
  readonly #branches: number[];
  readonly #point: Float64Array;

  constructor(coarse: CoarseMesh, levels: ArrayLike<number> = new Uint8Array(coarse.cells)) {
    const { dimension } = coarse;
    this.coarse = coarse;
    this.dimension = dimension;
    this.cells = levels.length;
    this.levels = Uint8Array.from(levels);
    this.trees = new Int32Array(this.cells);
    this.origins = new Float64Array(dimension * this.cells);
    this.twins = new Int32Array(2 * dimension * this.cells);
    this.orientations = new Uint8Array(this.twins.length);
    this.hangingCorners = new Int8Array(this.twins.length).fill(-1);
    this.mapping = new Mapping(coarse);
    this.#branches = new Array<number>(coarse.cells).fill(0);
    this.#point = new Float64Array(dimension);
    this.#grow();
    for (let halfFace = 0; halfFace < this.twins.length; halfFace++) this.#link(halfFace);
  }

  /** Of a cell, in its tree's coordinates. */
  width(cell: number): number {
    return 1 / (1 << this.levels[cell]);
  }

  /** The coarse mesh's half-face on which a boundary half-face lies. */
  coarseHalfFace(halfFace: number): number {
    const faces = 2 * this.dimension;
    return faces * this.trees[Math.floor(halfFace / faces)] + (halfFace % faces);
  }

  /** As in `Mapping`, for a cell of the forest. */
  place(cell: number, point: ArrayLike<number>): Float64Array {
    return this.mapping.place(this.trees[cell], this.#inTree(cell, point));
  }

  measure(cell: number, point: ArrayLike<number>): number {
    return this.mapping.measure(this.trees[cell], this.#inTree(cell, point), this.width(cell));
  }

  /** The cell that holds a point of a tree. `point` is changed to that cell's coordinates. */
  descend(tree: number, point: number[] | Float64Array): number {
    let entry = this.#branches[tree];
    while (entry >= 0) {
      for (let axis = 0; axis < this.dimension; axis++) {
        const half = point[axis] > 0.5 - TOLERANCE ? 1 : 0;
        point[axis] = 2 * point[axis] - half;
        entry += half << axis;
      }
      entry = this.#branches[entry];
    }
    return ~entry;
  }

  #inTree(cell: number, point: ArrayLike<number>): Float64Array {
    for (let axis = 0; axis < this.dimension; axis++) {
      this.#point[axis] = this.origins[cell * this.dimension + axis] + this.width(cell) * point[axis];
    }
    return this.#point;
  }

  #grow(): void {
    const { dimension, levels } = this;
    const branches = this.#branches;
    let cell = 0;
    const visit = (tree: number, branch: number, level: number, origin: number[]) => {
      if (!(levels[cell] > level)) {
        this.trees[cell] = tree;
        this.origins.set(origin, dimension * cell);
        branches[branch] = ~cell++;
        return;
      }
      const first = branches.length;
      branches[branch] = first;
      branches.push(...new Array<number>(1 << dimension).fill(0));
      for (let child = 0; child < 1 << dimension; child++) {
        const corner = origin.map((at, axis) => at + ((child >> axis) & 1) / (2 << level));
        visit(tree, first + child, level + 1, corner);
      }
    };
    for (let tree = 0; tree < this.coarse.cells; tree++) visit(tree, tree, 0, new Array<number>(dimension).fill(0));
  }

  /** Looks at the centre of the place that a neighbour of the same size would have. */
  #link(halfFace: number): void {
    const { dimension, coarse, levels } = this;
    const faces = 2 * dimension;
    const [cell, face] = [Math.floor(halfFace / faces), halfFace % faces];
    const width = this.width(cell);
    let point = Array.from(this.#inTree(cell, [0.5, 0.5, 0.5]));
    point[face >> 1] += face & 1 ? width : -width;
    let [tree, opposite] = [this.trees[cell], face ^ 1];
    if (Math.abs(point[face >> 1] - 0.5) > 0.5) {
      const beyond = coarse.twins[this.coarseHalfFace(halfFace)];
      this.twins[halfFace] = BOUNDARY;
      if (beyond < 0) return;
      this.orientations[halfFace] = coarse.orientations[this.coarseHalfFace(halfFace)];
      [tree, opposite] = [Math.floor(beyond / faces), beyond % faces];
      point = pointOn(opposite, reoriented(this.orientations[halfFace], point.toSpliced(face >> 1, 1)), width / 2);
    }
    const neighbour = this.descend(tree, point);
    this.twins[halfFace] = levels[neighbour] > levels[cell] ? FINER : faces * neighbour + opposite;
    if (levels[neighbour] >= levels[cell]) return;
    this.hangingCorners[halfFace] = point
      .toSpliced(opposite >> 1, 1)
      .reduce((corner, at, k) => corner | (+(at > 0.5) << k), 0);
  }
}
