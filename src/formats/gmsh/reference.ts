// Where the nodes of Gmsh's elements lie in their reference cells (section 9.2 of its manual), and so their shapes.
import { tensorPoints } from "../../dg/interpolator.ts";
import { inverse } from "../../solvers/sparse.ts";
import type { ElementType } from "./elements.ts";

type Point = readonly number[];

const point = (digits: string) => Array.from(digits, Number);
const CORNERS = { triangle: ["00", "10", "01"].map(point), quadrilateral: ["00", "10", "11", "01"].map(point) };
/** Corners, edges, faces and centre, in halves. */
const HEXAHEDRON =
  "000 200 220 020 002 202 222 022 100 010 001 210 201 120 221 021 102 012 212 122 110 101 011 211 121 112 111"
    .split(" ")
    .map(point);

/** In steps of one over the order: corners, then sides, then the polygon within. */
function polygon(corners: readonly Point[], order: number): Point[] {
  if (order <= 0) return order === 0 ? [[0, 0]] : [];
  const sides = corners.flatMap((from, k) => {
    const to = corners[(k + 1) % corners.length];
    return Array.from({ length: order - 1 }, (_, n) => from.map((at, axis) => at * order + (n + 1) * (to[axis] - at)));
  });
  const within = polygon(corners, order - (corners.length === 3 ? 3 : 2)).map(([i, j]) => [i + 1, j + 1]);
  return [...corners.map((corner) => corner.map((at) => at * order)), ...sides, ...within];
}

/** The orders of the types whose curves are followed. The others are taken by their corners. */
const ORDERS = new Map(Object.entries({ 9: 2, 21: 3, 23: 4, 25: 5, 16: 2, 10: 2, 36: 3, 37: 4, 38: 5, 17: 2, 12: 2 }));

export const orderOf = ({ code }: ElementType) => ORDERS.get(String(code)) ?? 1;

/** Of a triangle, quadrilateral or hexahedron: its corners, and the weights of its first nodes at any point. */
export function referenceOf(type: ElementType): { corners: Point[]; weightsAt(point: Point): number[] } {
  const { shape, dimension } = type;
  const order = orderOf(type);
  const count = order === 1 ? type.corners : type.nodes;
  const [steps, last] =
    shape === "hexahedron" ? [HEXAHEDRON, 2] : [polygon(CORNERS[shape as "triangle"], order), order];
  const nodes = steps.slice(0, count).map((node) => node.map((step) => step / last));

  const every = tensorPoints([...Array(order + 1).keys()], dimension);
  const isKept = (powers: number[]) =>
    shape === "triangle"
      ? powers[0] + powers[1] <= order
      : count === every.length || powers.filter((power) => power === 2).length <= 1;
  const monomials = (at: Point) =>
    every
      .filter(isKept)
      .map((powers) => powers.flatMap((power, axis) => Array(power).fill(at[axis])).reduce((a, b) => a * b, 1));
  const coefficients = inverse(nodes.map(monomials));
  return {
    corners: nodes.slice(0, type.corners),
    weightsAt(at) {
      const values = monomials(at);
      return nodes.map((_, node) => values.reduce((sum, value, k) => sum + value * coefficients[k][node], 0));
    },
  };
}
