// The diagnostics and the filter that end a step, and the length of the next. A "rate" is a Courant number for 1 s.
import { legendreBasis } from "../../dg/bases.ts";
import type { Rule } from "../../dg/rules.ts";
import { type Matrix, storeMatrix } from "../../dg/tables.ts";
import { Filter, Maximum } from "../../generated/compressible-dg.ts";
import type { Address } from "../../runtime/address.ts";
import { maxOf } from "./base-state.ts";
import type { CompressibleDgConfig, Integrator } from "./schema.ts";
import type { Field, Slice } from "./slice.ts";
import { isExplicit } from "./stepper.ts";

/** The Courant number of each method's explicit terms, on the minimum spacing Δ of the nodes. */
const COURANT: Record<Integrator, number> = {
  ark2: 0.8,
  theta: 0.1,
  leapfrog: 0.1,
  bdf2: 0.3,
  bdf3: 0.25,
  "explicit-rk4": 1,
  "explicit-bdf2": 0.45,
};
/** How far `time.step` may go beyond that. */
const MARGIN = 1.1;
/** Diffusion adds this times K Σ 1/Δ² to the rate, and the Rusanov penalty multiplies that of sound. */
const DIFFUSION_FACTOR = 3.2;
const RUSANOV_FACTOR = 1.6;
/** The fraction of the Courant number that is reserved for the eddy viscosity. */
const EDDY_FRACTION = 0.25;
/** For accuracy, the limits in `ark2` of N Δt and of the acoustic Courant number along x. */
const MAX_BUOYANCY_STEP = 0.5;
const MAX_ACOUSTIC_COURANT = 500;
/** Explicit BDF2 slowly amplifies short sound waves, so it is filtered this much a step even in still air. */
const BDF2_FILTER = 0.2;

/** Keeps the Legendre modes up to two thirds of the degree, and removes more of each beyond, the last one wholly. */
export function modalFilter({ points, weights }: Rule): Matrix {
  const degree = points.length - 1;
  const kept = Math.max(Math.min(Math.ceil((2 * degree) / 3), degree - 1), 1);
  const modes = Array.from(points, legendreBasis(degree).values);
  const rows = modes.map((_, i) => points.map((_, j) => Number(i === j)));
  for (let k = kept + 1; k <= degree; k++) {
    const depth = (k - kept) / (degree - kept);
    const fraction = (depth * depth) / weights.reduce((sum, weight, j) => sum + weight * modes[j][k] * modes[j][k], 0);
    for (const [i, row] of rows.entries())
      for (const j of row.keys()) row[j] -= fraction * modes[i][k] * weights[j] * modes[j][k];
  }
  return rows;
}

export class StepControl {
  /** Each `Maximum` of the last step. */
  readonly memory = new Float64Array(Maximum.count);
  readonly #slice: Slice;
  readonly #config: CompressibleDgConfig;
  readonly #maxima: Field;
  readonly #filter: Address<"Filter">;
  /** The rates of sound, and of the explicit terms other than advection. */
  readonly #maxAcousticRate: number;
  readonly #fixedRate: number;
  readonly #accuracyLimit: number;

  constructor(slice: Slice, config: CompressibleDgConfig) {
    const { runtime, domain, base } = slice;
    const { physics, scheme } = config;
    const { rule } = domain.x.tables;
    this.#slice = slice;
    this.#config = config;
    this.#maxima = runtime.arena.doubles(2 * Maximum.count * slice.items);
    const matrix = storeMatrix(runtime.arena, modalFilter(rule));
    const minStrength = scheme.integrator === "explicit-bdf2" ? scheme.filter * BDF2_FILTER : 0;
    this.#filter = runtime.arena.record(Filter, { mesh: slice.mesh, matrix, minStrength, maxima: this.#maxima });

    const invDx = 1 / (rule.points[1] * domain.x.line.narrowest);
    const metric = (n: number) => base.invJacobian[n] * Math.sqrt(1 + base.slope[n] * base.slope[n]);
    const invDz = maxOf(base.slope.map((_, n) => metric(n))) / (rule.points[1] * domain.z.line.narrowest);
    const squares = invDx * invDx + invDz * invDz;
    const speed = Math.sqrt(maxOf(base.invC2.map((value) => 1 / value)));
    const acousticRate = speed * (scheme.flux === "rusanov" ? RUSANOV_FACTOR * (invDx + invDz) : Math.sqrt(squares));
    const diffusiveRate = DIFFUSION_FACTOR * Math.max(physics.viscosity, physics.diffusivity) * squares;
    const explicit = isExplicit(scheme.integrator) ? acousticRate + maxOf(base.damping) : 0;
    this.#maxAcousticRate = speed * Math.max(invDx, invDz);
    this.#fixedRate = diffusiveRate + explicit + 2 * Math.abs(physics.coriolis);
    // Air that enters may be faster than the air within.
    const inflow = maxOf(base.wind.map((wind, n) => (base.outflow[n] === 0 ? 0 : Math.abs(wind)))) * invDx;
    const waveLimit = Math.min(MAX_BUOYANCY_STEP / base.scales.frequency, MAX_ACOUSTIC_COURANT / (speed * invDx));
    this.#accuracyLimit = Math.min(waveLimit, COURANT.ark2 / inflow);
    this.diagnoseAndFilter(0);
  }

  /** After a step of `dt`. */
  diagnoseAndFilter(dt: number): void {
    const { runtime, items, state } = this.#slice;
    runtime.run.diagnoseAndFilter(items, this.#filter, state, dt * this.#config.scheme.filter);
    const [{ memory }, { values }] = [this, this.#maxima];
    memory.fill(0);
    for (let n = 0; n < values.length; n++) {
      const which = (n >> 1) % Maximum.count;
      memory[which] = Math.max(memory[which], values[n]);
    }
  }

  get peakSpeed(): number {
    return Math.sqrt(this.memory[Maximum.speedSquared]);
  }

  /** 1 in a vacuum, and NaN if the state is not finite. */
  get depletion(): number {
    return this.memory[Maximum.depletion];
  }

  /** For `Slice.tendency`. */
  eddyLimit(dt: number): number {
    return (EDDY_FRACTION * COURANT[this.#config.scheme.integrator]) / (DIFFUSION_FACTOR * dt);
  }

  longestStep(requested?: number): number {
    const { scheme, physics } = this.#config;
    const courant = COURANT[scheme.integrator];
    const fraction = courant / COURANT.ark2;
    const available = courant * (physics.smagorinsky > 0 ? 1 - EDDY_FRACTION : 1);
    // In this time buoyancy accelerates still air to a Courant number of about 1.
    const buoyancyLimit = fraction / Math.sqrt(this.memory[Maximum.buoyancyGradient]);
    const stable = Math.min(available / (this.memory[Maximum.advectiveRate] + this.#fixedRate), buoyancyLimit);
    if (requested !== undefined) return Math.min(requested, Math.max(MARGIN, scheme.courant) * stable);
    return scheme.courant * Math.min(stable, fraction * this.#accuracyLimit);
  }

  courantNumbers(dt: number): Record<string, number> {
    const buoyancy = this.#slice.base.scales.frequency * dt;
    return { advective: this.memory[Maximum.advectiveRate] * dt, acoustic: this.#maxAcousticRate * dt, buoyancy };
  }
}
