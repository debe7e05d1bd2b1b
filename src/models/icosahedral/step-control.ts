// The choice of the time step.
import type { State } from "./state.ts";

/**
 * The largest product of the step and each rate. The first set is for the automatic step, and scales with
 * `scheme.courant`. The second is for stability, and holds for any step.
 */
const ACCURATE = { advection: 0.6, gravityWave: 24, rotation: 0.5, depletion: 0.2 };
const STABLE: typeof ACCURATE = { advection: 1, gravityWave: 60, rotation: 1, depletion: 0.3 };

export class StepControl {
  /**
   * The peak speed, and three rates in 1/s: the wind over the spacing of the vertices, the frequency of the fastest
   * gravity wave that the grid holds, and the fraction of its depth that a cell loses.
   */
  readonly memory = new Float64Array(4);
  readonly #courant: number;
  readonly #rotation: number;

  constructor({ initial }: State, courant: number) {
    this.#courant = courant;
    this.#rotation = initial.coriolis.reduce((max, f) => Math.max(max, Math.abs(f)), 0);
  }

  get maxima() {
    const [speed, advection, gravityWave, depletion] = this.memory;
    return { speed, advection, gravityWave, depletion, rotation: this.#rotation };
  }

  longestStep(requested?: number): number {
    const { advection, gravityWave, rotation, depletion } = this.maxima;
    const within = (limit: typeof ACCURATE) =>
      Math.min(
        limit.advection / advection,
        limit.gravityWave / gravityWave,
        limit.rotation / rotation,
        limit.depletion / depletion,
      );
    return Math.min(requested ?? (within(ACCURATE) * this.#courant) / ACCURATE.advection, within(STABLE));
  }

  courantNumbers(dt: number): Record<string, number> {
    const { advection, gravityWave } = this.maxima;
    // On equilateral triangles the fastest wave has ω = √24 c / spacing.
    return { advective: advection * dt, gravity_wave: (gravityWave * dt) / Math.sqrt(24) };
  }
}
