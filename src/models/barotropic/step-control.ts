// The choice of the time step. The narrow cells by the poles play no part in it.
import { EARTH } from "../../environment/sphere/index.ts";
import type { State } from "./state.ts";

/** The Courant number of the wind for which the next two limits are given. They scale with `scheme.courant`. */
const DEFAULT_COURANT = 2;
/** For accuracy, the largest Courant number of gravity waves, and the largest f Δt. */
const GRAVITY_WAVE_COURANT = 5;
const INERTIAL = 0.53;
/** For stability, the largest f Δt, and the longest arc that the air may travel, in radians. */
const STABLE_INERTIAL = 1.06;
const STABLE_ARC = 0.25;

export class StepControl {
  /** The largest squared speed. */
  readonly memory = new Float64Array(1);
  readonly #state: State;
  readonly #courant: number;
  /** The narrower side of a cell on the equator. */
  readonly #spacing: number;
  readonly #coriolis: number;

  constructor(state: State, courant: number) {
    this.#state = state;
    this.#courant = courant;
    this.#spacing = Math.PI * EARTH.radius * Math.min(2 / state.grid.nx, 1 / state.grid.ny);
    this.#coriolis = state.coriolis.values.reduce((max, f) => Math.max(max, Math.abs(f)), 0);
    this.measure();
  }

  measure(): void {
    const { runtime, grid, address } = this.#state;
    runtime.run.maxSpeed(grid.ny, address);
    this.memory[0] = grid.box.max(0);
  }

  /** Infinite if the state is unphysical. */
  get peakSpeed(): number {
    return Math.sqrt(this.memory[0]);
  }

  get accurateStep(): number {
    const atDefault = Math.min(
      (DEFAULT_COURANT * this.#spacing) / this.peakSpeed,
      (GRAVITY_WAVE_COURANT * this.#spacing) / this.#state.waveSpeed,
      INERTIAL / this.#coriolis,
    );
    return (atDefault * this.#courant) / DEFAULT_COURANT;
  }

  get stableStep(): number {
    return Math.min(STABLE_INERTIAL / this.#coriolis, (STABLE_ARC * EARTH.radius) / this.peakSpeed);
  }

  courantNumbers(dt: number): Record<string, number> {
    return {
      horizontal: (this.peakSpeed * dt) / this.#spacing,
      gravity_wave: (this.#state.waveSpeed * dt) / this.#spacing,
      inertial: this.#coriolis * dt,
    };
  }
}
