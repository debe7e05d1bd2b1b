// The Lobatto nodes along one axis. Each element has its own, so those on a face come in coincident pairs.
import { type Basis, lagrangeBasis } from "../../dg/bases.ts";
import { lobattoRule } from "../../dg/rules.ts";
import { type Tables, tabulate } from "../../dg/tables.ts";
import { Line } from "../../grids/line.ts";

/** A linear form of nodal values. A node may come more than once. */
export type LinearForm = readonly (readonly [node: number, factor: number])[];

export class NodalAxis {
  readonly line: Line;
  readonly basis: Basis;
  readonly tables: Tables;
  /** Nodes in an element, and in all. */
  readonly nodes1d: number;
  readonly size: number;
  readonly coordinates: Float64Array;
  /** The quadrature weights, m. */
  readonly weights: Float64Array;

  constructor(line: Line, degree: number) {
    const rule = lobattoRule(degree + 1);
    this.line = line;
    this.basis = lagrangeBasis(rule.points);
    this.tables = tabulate(this.basis, rule);
    this.nodes1d = degree + 1;
    this.size = line.cells * this.nodes1d;
    this.coordinates = this.at(rule.points);
    this.weights = this.coordinates.map((_, node) => rule.weights[node % this.nodes1d] * this.width(node));
  }

  /** The coordinates of the same points in every element. */
  at(points: Float64Array): Float64Array {
    const { faces, cells } = this.line;
    return Float64Array.from({ length: cells * points.length }, (_, n) => {
      const [element, r] = [Math.floor(n / points.length), points[n % points.length]];
      return (1 - r) * faces[element] + r * faces[element + 1];
    });
  }

  /** Of a node's element. */
  width(node: number): number {
    return this.line.width(Math.floor(node / this.nodes1d));
  }

  /** The node at the same coordinate in the adjacent element; −1 if there is none. */
  coincident(node: number): number {
    const own = node % this.nodes1d;
    if (own > 0 && own < this.nodes1d - 1) return -1;
    const other = own === 0 ? node - 1 : node + 1;
    return this.line.periodic ? (other + this.size) % this.size : other < this.size ? other : -1;
  }

  /** The derivative within a node's element. It is exactly zero for a constant. */
  slope(node: number, value: (node: number) => number): number {
    const first = node - (node % this.nodes1d);
    const [row, own] = [this.tables.derivative[node - first], value(node)];
    let sum = 0;
    for (let i = 0; i < row.length; i++) sum += row[i] * (value(first + i) - own);
    return sum / this.width(node);
  }

  /** The derivative with the centred flux, as the kernels take it. */
  gradient(node: number): LinearForm {
    const own = node % this.nodes1d;
    const within = Array.from(
      this.tables.derivative[own],
      (entry, i) => [node - own + i, entry / this.width(node)] as const,
    );
    const coincident = this.coincident(node);
    const lift = (own === 0 ? -0.5 : 0.5) / this.weights[node];
    return coincident < 0 ? within : [...within, [coincident, lift], [node, -lift]];
  }

  /** The axis on which fields are given: each element in as many even cells as its degree. */
  outputLine(): Line {
    const degree = this.nodes1d - 1;
    return new Line(Float64Array.from([...this.at(new Float64Array(degree).map((_, n) => n / degree)), this.line.to]));
  }
}
