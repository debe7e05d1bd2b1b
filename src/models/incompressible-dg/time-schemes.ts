// The three ways to take a step. Each finds `previous` equal to `velocity`, and leaves the new `tendency`.
import { IMPLICIT, STARTER, TR_BDF2 } from "../../timesteppers/tr-bdf2.ts";
import type { Fluid } from "./fluid.ts";
import type { Scheme } from "./schema.ts";

export interface Step {
  readonly fluid: Fluid;
  readonly time: number;
  readonly dt: number;
  /** The length of the last step, or 0 before the first. */
  readonly previousDt: number;
  /** Of advection, or of viscosity across the whole domain if that is more. */
  readonly courant: number;
  readonly iterations: number;
  /** The fraction of the tolerance for a tight iteration. */
  readonly toleranceFactor: number;
  /** As `Fluid` has them, but counted and checked. */
  predict(time: number, toleranceFactor: number): void;
  project(span: number, time: number, toleranceFactor: number): void;
  removeDivergence(time: number): void;
}

/** The first stage of a run gets so many more iterations, as the initial pressure may be far from the true one. */
const EXTRA_AT_START = 2;
/** Beyond this Courant number, a parabola amplifies the solvers' errors more than it improves the guess. */
const SMOOTH_COURANT = 8;

/** Fixed-point iteration on one implicit stage, which ends at `time`, `span` after the last. The first are `looseIterations`. */
function stage(
  step: Step,
  beta: number,
  span: number,
  time: number,
  iterations = step.iterations,
  looseIterations = 1,
): void {
  step.fluid.beginStage(beta, time);
  for (let pass = 0; pass < iterations; pass++) {
    const toleranceFactor = pass < looseIterations ? 1 : step.toleranceFactor;
    step.predict(time, toleranceFactor);
    step.project(span, time, toleranceFactor);
  }
}

/** Extrapolation makes a single inexact iteration unstable at long steps, so that one starts from the last velocity. */
const extrapolates = ({ previousDt, iterations }: Step) => (previousDt > 0 && iterations > 1 ? 1 : 0);

const firstIterations = ({ previousDt, iterations }: Step) => iterations + (previousDt > 0 ? 0 : EXTRA_AT_START);

/** The trapezoid's explicit half is the rate that the last stage implied (Hosea and Shampine 1996). */
function trBdf2(step: Step): void {
  const { fluid, time, dt, previousDt } = step;
  const { velocity, tendency, previous, explicitPart } = fluid;
  const { combine } = fluid.vectors;
  const { split, blend } = previousDt > 0 ? TR_BDF2 : STARTER;
  const beta = IMPLICIT * dt;
  combine(explicitPart, 1, previous, beta, tendency);
  combine(velocity, 1, previous, extrapolates(step) * split * dt, tendency);
  stage(step, beta, split * dt, time + split * dt, firstIterations(step));
  combine(explicitPart, blend, velocity, 1 - blend, previous);
  // The guess lies on a line through both results, or on the parabola that also has the start's rate.
  const weight = step.courant < SMOOTH_COURANT ? 1 / (split * split) : 1 / split;
  if (extrapolates(step))
    combine(velocity, weight, velocity, 1 - weight, previous, dt * (1 - weight * split), tendency);
  stage(step, beta, (1 - split) * dt, time + dt);
  combine(tendency, 1 / beta, velocity, -1 / beta, explicitPart);
}

/** The implicit midpoint rule (Orlando et al. 2021, equations 12 to 14). The pressure is that of half a step ago. */
function bellColellaGlaz(step: Step): void {
  const { fluid, time, dt, previousDt } = step;
  const { velocity, tendency, previous, explicitPart } = fluid;
  const { combine } = fluid.vectors;
  combine(explicitPart, 1, previous, 0, previous);
  // Stiff modes flip from step to step undamped, so the guess is the last midpoint. Its lag costs
  // one more iteration, and all must be tight.
  combine(velocity, 1, previous, -previousDt / 2, tendency);
  stage(step, dt / 2, dt, time + dt / 2, firstIterations(step) + 1, 0);
  combine(velocity, 2, velocity, -1, previous);
  step.removeDivergence(time + dt);
  combine(tendency, 1 / dt, velocity, -1 / dt, previous);
}

/** Their equations 15 to 17, for steps of any length. The first is a backward Euler step. */
function bdf2(step: Step): void {
  const { fluid, time, dt, previousDt } = step;
  const { velocity, tendency, previous, explicitPart } = fluid;
  const { combine } = fluid.vectors;
  const beta = previousDt > 0 ? (dt * (previousDt + dt)) / (previousDt + 2 * dt) : dt;
  combine(explicitPart, 1, previous, dt - beta, tendency);
  combine(velocity, 1, previous, extrapolates(step) * dt, tendency);
  stage(step, beta, dt, time + dt, firstIterations(step));
  combine(tendency, 1 / dt, velocity, -1 / dt, previous);
}

export const METHODS: Readonly<Record<Scheme["method"], (step: Step) => void>> = {
  "tr-bdf2": trBdf2,
  "bell-colella-glaz": bellColellaGlaz,
  bdf2,
};
