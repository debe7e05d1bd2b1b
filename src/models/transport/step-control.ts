// Step-size control. A Courant number is the volume that flows through a cell in a step, over the cell's own.
import { NumericalError } from "../../errors.ts";
import type { Domain } from "./domain.ts";
import type { Flow } from "./flow.ts";
import { MAX_COURANT, type TransportConfig } from "./schema.ts";

/** By degree, a little below the limits of Runge-Kutta DG. */
const RKDG_COURANT = { interval: [1, 0.33, 0.2, 0.125, 0.085], triangle: [1, 0.44, 0.3, 0.19, 0.13] };
/** The longest substep of diffusion, times the spectral radius. Euler's method is stable up to 2. */
const DIFFUSION_LIMIT = 1.6;
const MAX_DIFFUSION_SUBSTEPS = 1000;
const MAX_SUBSTEPS = 1e6;
/** Steps that differ by no more than this fraction are one step, written with different rounding. */
const STEP_TOLERANCE = 1e-9;

export class StepControl {
  /** The step that the operator was last built for, the largest Courant number per second so far, and its latest speed. */
  readonly memory: Float64Array;
  readonly #flow: Flow;
  readonly #spectralRadius: number;
  readonly #limit: number;
  readonly #courant: number;
  /** The largest Courant number per second that was sampled within the first automatic step. */
  readonly #lookAheadRate: number = 0;

  /** `spectralRadius` bounds the eigenvalues of the diffusion. */
  constructor(flow: Flow, shape: Domain["shape"], { scheme, time }: TransportConfig, spectralRadius: number) {
    this.memory = Float64Array.of(0, flow.courantRate, flow.speed);
    this.#flow = flow;
    this.#spectralRadius = spectralRadius;
    this.#limit = scheme.method === "rkdg" ? RKDG_COURANT[shape][scheme.degree] : MAX_COURANT;
    // The slope limiter keeps the means within bounds only if a cell loses less than a third of its volume.
    if (scheme.method === "rkdg" && scheme.limiter === "slope") this.#limit = Math.min(this.#limit, 1 / 3);
    this.#courant = Math.min(scheme.courant, this.#limit);
    if (flow.steady || time.step !== undefined) return;
    // A flow that starts from rest says nothing at first of how long a step may be.
    for (let ahead = 0.0011; ahead < time.end && this.courantRate * ahead < 2 * this.#courant; ahead *= 2) {
      flow.moveTo(ahead);
      this.#lookAheadRate = Math.max(this.#lookAheadRate, flow.courantRate);
    }
  }

  get courantRate(): number {
    return Math.max(this.memory[1], this.#lookAheadRate);
  }

  get peakSpeed(): number {
    return this.memory[2];
  }

  longestStep(requested = this.#courant / this.courantRate): number {
    return Math.min(
      requested,
      this.#limit / this.courantRate,
      (MAX_DIFFUSION_SUBSTEPS * DIFFUSION_LIMIT) / this.#spectralRadius,
    );
  }

  /** The number of substeps in which the present flow allows a step of `dt` to be taken. */
  advectionSubsteps(dt: number): number {
    const { courantRate, speed } = this.#flow;
    this.memory[1] = Math.max(this.memory[1], courantRate);
    this.memory[2] = speed;
    const substeps = Math.ceil((courantRate * dt) / this.#limit - STEP_TOLERANCE);
    if (substeps <= MAX_SUBSTEPS) return substeps;
    throw new NumericalError(`the flow has reached ${speed.toPrecision(3)} m/s. Check flow, or shorten time.step.`);
  }

  diffusionSubsteps(dt: number): number {
    return Math.max(1, Math.ceil((this.#spectralRadius * dt) / DIFFUSION_LIMIT));
  }

  /** `dt`, or the step before it if they differ only by rounding, so that a steady flow keeps its operator. */
  snap(dt: number): number {
    if (Math.abs(dt - this.memory[0]) > STEP_TOLERANCE * dt) this.memory[0] = dt;
    return this.memory[0];
  }
}
