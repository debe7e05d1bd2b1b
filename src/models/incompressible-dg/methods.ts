// The three ways to take a step. Each finds `before` equal to `velocity`, and leaves the new `rate`.
import { IMPLICIT, STARTER, TR_BDF2 } from "../../timesteppers/tr-bdf2.ts";
import type { Fluid } from "./fluid.ts";
import type { Scheme } from "./schema.ts";

export interface Step {
  readonly fluid: Fluid;
  readonly time: number;
  readonly dt: number;
  /** The length of the last step, or 0 before the first. */
  readonly last: number;
  /** Of advection, or of viscosity across the whole domain if that is more. */
  readonly courant: number;
  readonly iterations: number;
  /** The part of the tolerance for a strict iteration. */
  readonly strictness: number;
  /** As `Fluid` has them, but counted and checked. */
  predict(time: number, strictness: number): void;
  project(span: number, time: number, strictness: number): void;
  removeDivergence(time: number): void;
}

/** The first stage of a run gets so many more iterations, as the initial pressure may be far from the true one. */
const EXTRA_AT_START = 2;
/** Beyond this Courant number, a parabola magnifies what the solvers leave more than it foresees. */
const SMOOTH_COURANT = 8;

/** Fixed-point iteration on one implicit stage, which ends at `time`, `span` after the last. The first are `lenient`. */
function stage(step: Step, beta: number, span: number, time: number, iterations = step.iterations, lenient = 1): void {
  step.fluid.beginStage(beta, time);
  for (let pass = 0; pass < iterations; pass++) {
    const strictness = pass < lenient ? 1 : step.strictness;
    step.predict(time, strictness);
    step.project(span, time, strictness);
  }
}

/** Extrapolation makes a single inexact iteration unstable at long steps, so that one starts from the last velocity. */
const foresight = ({ last, iterations }: Step) => (last > 0 && iterations > 1 ? 1 : 0);

const firstIterations = ({ last, iterations }: Step) => iterations + (last > 0 ? 0 : EXTRA_AT_START);

/** The trapezoid's explicit half is the rate that the last stage implied (Hosea and Shampine 1996). */
function trBdf2(step: Step): void {
  const { fluid, time, dt, last } = step;
  const { velocity, rate, before, known } = fluid;
  const { combine } = fluid.vectors;
  const { split, blend } = last > 0 ? TR_BDF2 : STARTER;
  const beta = IMPLICIT * dt;
  combine(known, 1, before, beta, rate);
  combine(velocity, 1, before, foresight(step) * split * dt, rate);
  stage(step, beta, split * dt, time + split * dt, firstIterations(step));
  combine(known, blend, velocity, 1 - blend, before);
  // The guess lies on a line through both results, or on the parabola that also has the start's rate.
  const weight = step.courant < SMOOTH_COURANT ? 1 / (split * split) : 1 / split;
  if (foresight(step)) combine(velocity, weight, velocity, 1 - weight, before, dt * (1 - weight * split), rate);
  stage(step, beta, (1 - split) * dt, time + dt);
  combine(rate, 1 / beta, velocity, -1 / beta, known);
}

/** The implicit midpoint rule (Orlando et al. 2021, equations 12 to 14). The pressure is that of half a step ago. */
function bellColellaGlaz(step: Step): void {
  const { fluid, time, dt, last } = step;
  const { velocity, rate, before, known } = fluid;
  const { combine } = fluid.vectors;
  combine(known, 1, before, 0, before);
  // Stiff modes flip from step to step undamped, so the guess is the last midpoint. Its lag costs
  // one more iteration, and all must be strict.
  combine(velocity, 1, before, -last / 2, rate);
  stage(step, dt / 2, dt, time + dt / 2, firstIterations(step) + 1, 0);
  combine(velocity, 2, velocity, -1, before);
  step.removeDivergence(time + dt);
  combine(rate, 1 / dt, velocity, -1 / dt, before);
}

/** Their equations 15 to 17, for steps of any length. The first is a backward Euler step. */
function bdf2(step: Step): void {
  const { fluid, time, dt, last } = step;
  const { velocity, rate, before, known } = fluid;
  const { combine } = fluid.vectors;
  const beta = last > 0 ? (dt * (last + dt)) / (last + 2 * dt) : dt;
  combine(known, 1, before, dt - beta, rate);
  combine(velocity, 1, before, foresight(step) * dt, rate);
  stage(step, beta, dt, time + dt, firstIterations(step));
  combine(rate, 1 / dt, velocity, -1 / dt, before);
}

export const METHODS: Readonly<Record<Scheme["method"], (step: Step) => void>> = {
  "tr-bdf2": trBdf2,
  "bell-colella-glaz": bellColellaGlaz,
  bdf2,
};
