// The evenly spaced nodes at which files and pictures take the fields of `Model.polynomials`, in VTK's order.
import type { Elements, OutputGrid } from "./model.ts";

export type Node = readonly number[];

const between = (degree: number) => Array.from({ length: degree - 1 }, (_, i) => i + 1);

/** Corners, then sides, then the triangle within. */
function triangle(degree: number): Node[] {
  if (degree <= 0) return degree === 0 ? [[0, 0]] : [];
  return [
    [0, 0],
    [degree, 0],
    [0, degree],
    ...between(degree).map((i) => [i, 0]),
    ...between(degree).map((i) => [degree - i, i]),
    ...between(degree).map((i) => [0, degree - i]),
    ...triangle(degree - 3).map(([i, j]) => [i + 1, j + 1]),
  ];
}

/** Corners anticlockwise; then the south, east, north and west sides, each rising; then the rows within. */
function quadrilateral(degree: number): Node[] {
  const inner = between(degree);
  return [
    [0, 0],
    [degree, 0],
    [degree, degree],
    [0, degree],
    ...inner.map((i) => [i, 0]),
    ...inner.map((j) => [degree, j]),
    ...inner.map((i) => [i, degree]),
    ...inner.map((j) => [0, j]),
    ...inner.flatMap((j) => inner.map((i) => [i, j])),
  ];
}

/**
 * Corners, edges, faces and the inside, as in `vtkHigherOrderHexahedron`. The last two upright edges are in the order
 * of VTK 8, which later readers expect of a file whose version is below 2.1.
 */
function hexahedron(degree: number): Node[] {
  const [inner, ends, square] = [between(degree), [0, degree], quadrilateral(degree)];
  const [corners, sides, within] = [square.slice(0, 4), square.slice(4, 4 * degree), square.slice(4 * degree)];
  const atHeights = (nodes: Node[], heights: number[]) => heights.flatMap((k) => nodes.map(([i, j]) => [i, j, k]));
  return [
    ...atHeights(corners, ends),
    ...atHeights(sides, ends),
    ...ends.flatMap((j) => ends.flatMap((i) => inner.map((k) => [i, j, k]))),
    ...ends.flatMap((i) => within.map(([j, k]) => [i, j, k])),
    ...ends.flatMap((j) => within.map(([i, k]) => [i, j, k])),
    ...atHeights(within, [...ends, ...inner]),
  ];
}

/** A constant is taken as linear, so that every cell has its corners among its nodes. */
const orderOf = (degree: number) => Math.max(degree, 1);

/** The nodes of an interval or a triangle, in steps of one over the order. */
function simplex(dimension: number, order: number): Node[] {
  return dimension === 2 ? triangle(order) : [[0], [order], ...between(order).map((i) => [i])];
}

/** The nodes of a cell of this grid, as `Polynomials.evaluate` takes them. */
export function lagrangeNodes({ mesh, axes }: OutputGrid, degree: number): Node[] {
  const order = orderOf(degree);
  const nodes = axes.length === 2 ? quadrilateral(order) : simplex(mesh ? 2 : 1, order);
  return nodes.map((node) => node.map((step) => step / order));
}

/** The same for a model's own elements. */
export function elementNodes({ axes }: Elements, degree: number): Node[] {
  const order = orderOf(degree);
  return (axes === "xyz" ? hexahedron : quadrilateral)(order).map((node) => node.map((step) => step / order));
}

/** Evaluates an interval's or a triangle's polynomial at `r` and `s`, from its values at the nodes of every cell. */
export type Interpolant = (values: ArrayLike<number>, cell: number, r: number, s?: number) => number;

/** Each basis function is a product of one factor for each barycentric coordinate. */
export function lagrangeInterpolant(dimension: 1 | 2, degree: number): Interpolant {
  const order = orderOf(degree);
  const nodes = simplex(dimension, order);
  const [is, js] = [0, 1].map((k) => Int32Array.from(nodes, (node) => node[k] ?? 0));
  const [a, b, c] = [0, 1, 2].map(() => new Float64Array(order + 1).fill(1));
  return (values, cell, r, s = 0) => {
    for (let m = 0; m < order; m++) {
      a[m + 1] = (a[m] * (order * r - m)) / (m + 1);
      b[m + 1] = (b[m] * (order * s - m)) / (m + 1);
      c[m + 1] = (c[m] * (order * (1 - r - s) - m)) / (m + 1);
    }
    let sum = 0;
    for (let n = 0; n < is.length; n++)
      sum += values[cell * is.length + n] * a[is[n]] * b[js[n]] * c[order - is[n] - js[n]];
    return sum;
  };
}
