// The coefficients of TR-BDF2 along trajectories (Tumolo and Bonaventura 2015).

/** Both stages solve q − β F(q) = R with β this share of the step. */
export const IMPLICIT = 1 - Math.SQRT1_2;

/**
 * A two-stage scheme whose first stage covers `split` of the step. With F the implicit tendency, E the explicit one,
 * q₁ the first stage's result and [·] a value at the stage's departure point:
 *
 *     R₁ = [q + recalls β F + split Δt E]        C = [q + early Δt E]
 *     R₂ = [blend q₁ + (1 − blend) C + late Δt E₁]
 *
 * `early` and `late` make E's part a second-order Runge-Kutta method.
 */
function scheme(split: number, blend: number, recalls: number) {
  const late = 1 / (2 * split);
  return { split, blend, recalls, late, early: (1 - late - blend * split) / (1 - blend) };
}

export const TR_BDF2 = scheme(2 * IMPLICIT, (1 + Math.SQRT2) / 2, 1);
/** Alexander's (1977) method has the same stability function and needs no F at its start, so it takes the first step. */
export const STARTER = scheme(IMPLICIT, 1 + Math.SQRT2, 0);
