// The shapes of quadrilaterals or hexahedra: each is a polynomial map of the unit cell.
import { evenNodes, Interpolator, tensorPoints } from "../../dg/interpolator.ts";
import { brief } from "../../messages.ts";
import { AXES, adjugate, type Dimension } from "./cube.ts";

export interface Shapes {
  readonly dimension: Dimension;
  /** The degree of the maps along each axis. */
  readonly order: number;
  /** [cell][node][axis], at evenly spaced nodes with axis 0 running fastest. */
  readonly places: Float64Array;
}

export const describePlace = (place: ArrayLike<number>) =>
  Array.from(place, (at, axis) => `${AXES[axis]} = ${brief(at)} m`).join(", ");

/** The minimum and the maximum of each coordinate, among nodes `from` up to `to`. */
export function boundsOf({ dimension, places }: Shapes, from = 0, to = places.length / dimension): number[][] {
  return AXES.slice(0, dimension).map((_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let n = from * dimension + axis; n < to * dimension; n += dimension) {
      low = Math.min(low, places[n]);
      high = Math.max(high, places[n]);
    }
    return [low, high];
  });
}

/** Evaluates the maps. Each call overwrites the arrays that it gives. */
export class Mapping {
  /** Nodes in a cell. */
  readonly nodes: number;
  /** Row a is the gradient of the unit cell's coordinate a, times the Jacobian determinant. */
  readonly areas: Float64Array;
  readonly #shapes: Shapes;
  readonly #basis: Interpolator;
  readonly #place: Float64Array;
  readonly #jacobian = new Float64Array(9);

  constructor(shapes: Shapes) {
    this.#shapes = shapes;
    this.#basis = new Interpolator(evenNodes(shapes.order), shapes.dimension);
    this.#place = new Float64Array(shapes.dimension);
    this.nodes = this.#basis.weights.length;
    this.areas = new Float64Array(shapes.dimension * shapes.dimension);
  }

  place(cell: number, point: ArrayLike<number>): Float64Array {
    const { dimension, places } = this.#shapes;
    const basis = this.#basis.moveTo(point);
    for (let i = 0; i < dimension; i++) this.#place[i] = basis.of(places, cell * this.nodes * dimension + i, dimension);
    return this.#place;
  }

  /** Sets `areas` for a part of the cell that is `width` across in its coordinates, and gives the determinant. */
  measure(cell: number, point: ArrayLike<number>, width = 1): number {
    const { dimension, places } = this.#shapes;
    const basis = this.#basis.moveTo(point);
    for (let axis = 0; axis < dimension; axis++) {
      basis.weigh(axis);
      for (let i = 0; i < dimension; i++) {
        this.#jacobian[i * dimension + axis] = width * basis.of(places, cell * this.nodes * dimension + i, dimension);
      }
    }
    return adjugate(dimension, this.#jacobian, this.areas);
  }

  /** Whether a place lies in a cell. If so, `point` is set to its coordinates there, by Newton's method. */
  invert(cell: number, place: ArrayLike<number>, point: Float64Array): boolean {
    const { dimension } = this.#shapes;
    point.fill(0.5);
    for (let pass = 0; pass < 20; pass++) {
      const volume = this.measure(cell, point);
      const reached = this.place(cell, point);
      let moved = 0;
      for (let axis = 0; axis < dimension; axis++) {
        let step = 0;
        for (let i = 0; i < dimension; i++) step += this.areas[axis * dimension + i] * (place[i] - reached[i]);
        point[axis] = Math.min(1.5, Math.max(-0.5, point[axis] + step / volume));
        moved = Math.max(moved, Math.abs(step / volume));
      }
      if (moved < 1e-7) return point.every((at) => Math.abs(at - 0.5) < 0.5 + 1e-7);
    }
    return false;
  }
}

/** For each cell, 1 if it is right-handed throughout, -1 if left-handed, and 0 if it is folded or flat. */
export function handedness(shapes: Shapes): Int8Array {
  const mapping = new Mapping(shapes);
  const probes = tensorPoints(evenNodes(2 * shapes.order - 1), shapes.dimension);
  return new Int8Array(shapes.places.length / mapping.nodes / shapes.dimension).map((_, cell) => {
    const volumes = probes.map((point) => mapping.measure(cell, point));
    const mean = volumes.reduce((sum, volume) => sum + volume, 0) / volumes.length;
    // A corner may be straight, as no Gauss point lies there.
    const isValid = volumes.every((volume) => volume / mean > -1e-9);
    const diameter = Math.max(
      ...boundsOf(shapes, cell * mapping.nodes, (cell + 1) * mapping.nodes).map(([a, b]) => b - a),
    );
    return isValid && Math.abs(mean) > 1e-12 * diameter * diameter * (shapes.dimension === 3 ? diameter : 1)
      ? Math.sign(mean)
      : 0;
  });
}
