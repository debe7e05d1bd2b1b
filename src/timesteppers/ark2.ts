// The additive Runge-Kutta method ARK2 (Giraldo, Kelly and Constantinescu 2013) for dq/dt = F(q). A linear part L of F
// is advanced by TR-BDF2, and the rest explicitly. With γ = 1 − 1/√2 and δ = 1/(2√2), the Butcher tableaux are
//
//     explicit    0        0     0        implicit    0    0    0
//                 2γ       0     0                    γ    γ    0
//                 1 − a₃₂  a₃₂   0                    δ    δ    γ
//     weights     δ        δ     γ                    δ    δ    γ
//
// Each row of the two has the same sum, so with Q₁ = q and the explicit tableau aᵢⱼ a stage can be written
//
//     Qᵢ = q + Δt Σⱼ aᵢⱼ F(Qⱼ) + γ Δt L (Qᵢ − Q̂ᵢ),        Q̂ᵢ = r Qᵢ₋₁ + (1 − r) q.
//
// L then appears only in the solve, and how closely it matches F bears on stability but not on the order.

/** γ, the diagonal of the implicit tableau: each stage solves with 1 − γ Δt L. */
export const GAMMA = 1 - Math.SQRT1_2;
const DELTA = Math.SQRT1_2 / 2;

/** The published value of the free coefficient a₃₂. The method is of second order with any. */
export const STANDARD_A32 = (3 + 2 * Math.SQRT2) / 6;

/** What a model does in a step. Its tendencies are numbered from 0, so that F(Qⱼ) is tendency j − 1. */
export interface Ark2Stages {
  /** Finds the next stage Qᵢ, from row i of the explicit tableau and the factor r of its predictor Q̂ᵢ. */
  solveStage(row: readonly number[], extrapolation: number): void;
  /** Evaluates F at the stage last found. */
  evaluateTendency(index: 1 | 2): void;
  /** Forms the new state, q + Δt Σⱼ bⱼ F(Qⱼ). */
  update(weights: readonly number[]): void;
}

/** One step. Tendency 0, which is F(q), must be in place. */
export function stepArk2(stages: Ark2Stages, a32 = STANDARD_A32): void {
  stages.solveStage([2 * GAMMA], 0);
  stages.evaluateTendency(1);
  stages.solveStage([1 - a32, a32], (a32 - DELTA) / GAMMA);
  stages.evaluateTendency(2);
  stages.update([DELTA, DELTA, GAMMA]);
}
