// The symmetric matrices of the equation for φ along one axis, as sums of squares.
import type { LinearForm, NodalAxis } from "./nodal-axis.ts";

export type Square = readonly [weight: number, form: LinearForm];

export interface Coefficients {
  /** The gradient at each node, and the weight of its square. */
  readonly gradients: readonly LinearForm[];
  stiffness(node: number): number;
  /** With the Rusanov flux: the weight of φ², and c α, the distance that sound travels in the implicit step. */
  readonly penalty?: { mass(node: number): number; soundDistance(node: number): number };
}

const scaled = (form: LinearForm, by: number): LinearForm => form.map(([node, factor]) => [node, factor * by]);

/** Gᵀ Σ G + α P. At a face, Σ keeps the mean of the two gradients and damps their jump. */
export function squaresOf(axis: NodalAxis, { gradients, stiffness, penalty }: Coefficients): Square[] {
  return gradients.flatMap((gradient, a): Square[] => {
    const b = axis.coincident(a);
    if (!penalty || b < 0) return [[stiffness(a), gradient]];
    if (a % axis.nodes1d === 0) return [];
    const [low, high] = [stiffness(a), stiffness(b)];
    const [rateA, rateB] = [a, b].map((node) => penalty.soundDistance(node) / (2 * axis.weights[node]));
    const jump = [[a, 1] as const, [b, -1] as const];
    return [
      [1 / (low + high), [...scaled(gradient, low), ...scaled(gradients[b], high)]],
      [(low * high) / (low + high) / (1 + rateA + rateB), [...gradient, ...scaled(gradients[b], -1)]],
      [penalty.mass(a) * rateA, jump],
    ];
  });
}
