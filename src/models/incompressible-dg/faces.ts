// The connectivity of the traces, and the ghosts that stand for boundaries and hanging faces.
import { Interpolator, tensorPoints } from "../../dg/interpolator.ts";
import { reoriented } from "../../grids/forest/cube.ts";
import { BOUNDARY, FINER } from "../../grids/forest/forest.ts";
import type { Block } from "../../runtime/arena.ts";
import { LANES, type Space, stored, weightsOf } from "./space.ts";

/** A point of a boundary face. */
export interface BoundaryPoint {
  readonly halfFace: number;
  readonly point: number;
}

/** A ghost's value and flux are sums of those of other traces, by these weights. */
type MortarWeight = readonly [trace: number, ofValue: number, ofFlux: number];

export class Faces {
  readonly space: Space;
  /** The points of the unit face, and their weights. */
  readonly points: readonly number[][];
  readonly weights: readonly number[];
  /** The traces of all cells. The ghosts follow them. */
  readonly traces: number;
  readonly neighbours: Block<Int32Array>;
  readonly boundaryPoints: BoundaryPoint[] = [];
  /** The sparse matrix of the hanging faces' ghosts. */
  readonly mortars: { starts: Block<Int32Array>; sources: Block<Int32Array>; weights: Float64Array; count: number };

  constructor(space: Space) {
    const { runtime, forest, rule } = space;
    const { dimension, twins, orientations } = forest;
    const size = rule.points.length;
    this.space = space;
    this.points = tensorPoints(rule.points, dimension - 1);
    this.weights = weightsOf(rule, dimension - 1);
    this.traces = LANES * space.batches * 2 * dimension * this.points.length;

    const indices = tensorPoints([...rule.points.keys()], dimension - 1);
    const images = Array.from({ length: 8 }, (_, orientation) =>
      indices.map((index) => reoriented(orientation, index, size - 1).reduceRight((point, at) => point * size + at)),
    );
    const neighbours = new Int32Array(this.traces).map((_, trace) => trace);
    for (let halfFace = 0; halfFace < twins.length; halfFace++) {
      for (let point = 0; point < indices.length && twins[halfFace] !== FINER; point++) {
        neighbours[this.trace(halfFace, point)] =
          twins[halfFace] === BOUNDARY
            ? this.traces + this.boundaryPoints.push({ halfFace, point }) - 1
            : this.trace(twins[halfFace], images[orientations[halfFace]][point]);
      }
    }
    const [starts, sources, weights]: number[][] = [[0], [], []];
    for (const [trace, entries] of this.#mortarWeights()) {
      neighbours[trace] = this.traces + this.boundaryPoints.length + starts.length - 1;
      for (const [source, ofValue, ofFlux] of entries) {
        sources.push(source);
        weights.push(ofValue, ofFlux);
      }
      starts.push(sources.length);
    }
    this.neighbours = stored(runtime, Int32Array, neighbours);
    this.mortars = {
      starts: stored(runtime, Int32Array, starts),
      sources: stored(runtime, Int32Array, sources),
      weights: Float64Array.from(weights),
      count: starts.length - 1,
    };
  }

  /** The index of a point of a half-face among the traces. */
  trace(halfFace: number, point: number): number {
    const { dimension } = this.space.forest;
    const size = this.space.rule.points.length;
    const face = halfFace % (2 * dimension);
    const cell = (halfFace - face) / (2 * dimension);
    const inner = face < 2 ? 1 : face < 4 ? size : size * size;
    const within = 2 * point - (point % inner) + (face & 1) * inner;
    return (((cell >> 2) * dimension + (face >> 1)) * 2 * this.points.length + within) * LANES + (cell & 3);
  }

  /** At each trace, `factor` times the mean conductance of the two sides. */
  penalty(factor: number, conductance = this.space.conductance): Float64Array {
    const { twins, hangingCorners, dimension } = this.space.forest;
    const parts = 1 << (dimension - 1);
    const beyond = new Float64Array(twins.length);
    for (let halfFace = 0; halfFace < twins.length; halfFace++) {
      if (twins[halfFace] < 0) continue;
      const own = conductance[halfFace >> 1] * (hangingCorners[halfFace] < 0 ? 1 : parts);
      beyond[twins[halfFace]] = Math.max(beyond[twins[halfFace]], own);
    }
    const meanAt = (halfFace: number) => (conductance[halfFace >> 1] + beyond[halfFace]) / 2;
    const penalty = new Float64Array(this.traces);
    for (let halfFace = 0; halfFace < twins.length; halfFace++) {
      const mean =
        twins[halfFace] === BOUNDARY
          ? conductance[halfFace >> 1]
          : hangingCorners[halfFace] < 0
            ? meanAt(halfFace)
            : meanAt(twins[halfFace]) / parts;
      for (let point = 0; point < this.weights.length; point++) {
        penalty[this.trace(halfFace, point)] = factor * mean * this.weights[point];
      }
    }
    return penalty;
  }

  /** A small face sees the large one's polynomials, and the large one sees the small ones' projections. */
  #mortarWeights(): Map<number, MortarWeight[]> {
    const { forest, rule } = this.space;
    const { points, weights } = this;
    const { twins, orientations, hangingCorners, dimension } = forest;
    const parts = 1 << (dimension - 1);
    const line = new Interpolator(rule.points, 2);
    const entries = new Map<number, MortarWeight[]>();
    const add = (trace: number, fraction: MortarWeight) =>
      entries.get(trace)?.push(fraction) ?? entries.set(trace, [fraction]);
    for (let halfFace = 0; halfFace < twins.length; halfFace++) {
      if (hangingCorners[halfFace] < 0) continue;
      for (const [q, point] of points.entries()) {
        const [s, t = rule.points[0]] = reoriented(orientations[halfFace], point).map(
          (at, k) => (at + ((hangingCorners[halfFace] >> k) & 1)) / 2,
        );
        const basis = line.moveTo([s, t]).weights;
        for (let r = 0; r < points.length; r++) {
          const [small, large] = [this.trace(halfFace, q), this.trace(twins[halfFace], r)];
          const weighted = (basis[r] * weights[q]) / (parts * weights[r]);
          add(small, [large, basis[r], weighted]);
          add(large, [small, weighted, basis[r]]);
        }
      }
    }
    return entries;
  }
}
