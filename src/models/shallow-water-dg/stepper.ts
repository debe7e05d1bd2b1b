// One step of TR-BDF2: along trajectories for the velocity, and in flux form for the surface.

import { IterationTally } from "../../solvers/tally.ts";
import { IMPLICIT, STARTER, TR_BDF2 } from "../../timesteppers/tr-bdf2.ts";
import { Adaptivity } from "./adaptivity.ts";
import type { Basin, Numbers } from "./basin.ts";
import type { Traces } from "./ghosts.ts";
import { Health } from "./health.ts";
import { Helmholtz } from "./helmholtz.ts";
import type { Scheme } from "./schema.ts";
import { Transport } from "./transport.ts";

const COUNTS = { time: 0, steps: 1, unknowns: 2 } as const;

export class Stepper {
  readonly health: Health;
  readonly tally = new IterationTally();
  /** By `COUNTS`. */
  readonly counts = new Float64Array(Object.keys(COUNTS).length);
  readonly #basin: Basin;
  readonly #adaptivity?: Adaptivity;
  readonly #helmholtz: Helmholtz;
  readonly #traces: Traces;
  /** The surface at the start of the step, and the right side of a stage's continuity equation. */
  readonly #start: Numbers;
  readonly #residual: Numbers;
  readonly #transport: Transport;
  /** Whether the kernels have seen the present state, which a checkpoint may replace before the first step. */
  #linearised = false;

  constructor(basin: Basin, scheme: Scheme, friction: number) {
    this.#basin = basin;
    this.#helmholtz = new Helmholtz(basin, scheme, friction);
    this.#traces = basin.traces();
    [this.#start, this.#residual] = [basin.surfaceArray(), basin.surfaceArray()];
    this.#transport = new Transport(basin, this.#traces);
    this.#adaptivity = scheme.adapt && new Adaptivity(basin, scheme.adapt.tolerance);
    this.health = new Health(basin);
    basin.ghosts.fill(this.#traces, 0);
    this.#pack();
    this.#adaptivity?.adapt();
    this.#linearise();
    this.health.checkStart();
  }

  step(dt: number, time: number): void {
    const { record, tiles, surface, velocity, ghosts, runtime } = this.#basin;
    const { run } = runtime;
    const { drift, carried } = this.#transport;
    // A start out of balance has accelerations that would send the trapezoidal stage's trajectories far astray.
    const { split, blend, recalls } = this.counts[COUNTS.steps] === 0 ? STARTER : TR_BDF2;
    const beta = IMPLICIT * dt;
    const traces = this.#traces.record;
    if (!this.#linearised) {
      this.#pack();
      this.#linearise();
    }

    // The trapezoidal stage. What it carries, u + β Du/Dt, is also the velocity halfway along the trajectory.
    ghosts.fill(this.#traces, time);
    run.combineSurfaces(tiles, record, this.#start, 1, surface, 0, surface);
    run.pushAhead(tiles, record, traces, drift, surface, recalls * beta);
    run.combineSurfaces(tiles, record, this.#residual, 0, surface, 0, surface);
    run.diverge(tiles, record, traces, this.#residual, this.#residual, -recalls * beta);
    this.#transport.carry(0, split * dt);
    this.#solve(beta, time + split * dt);
    this.#linearise();
    this.health.check();

    // The backward-difference stage.
    run.combineSurfaces(tiles, record, this.#residual, blend - 1, surface, 1 - blend, this.#start);
    run.extrapolate(tiles, record, velocity, (1 - split) / (2 * split), drift, blend - 1, carried);
    this.#transport.carry(1, (1 - split) * dt);
    this.#solve(beta, time + dt);

    this.counts[COUNTS.time] = time + dt;
    this.counts[COUNTS.steps]++;
    this.counts[COUNTS.unknowns] += this.#unknowns;
    this.#adaptivity?.adapt();
    this.#linearise();
    this.#linearised = true;
    this.health.check();
  }

  diagnostics(): Record<string, number> {
    const { record, tiles, surface, sums, ghosts, runtime, area } = this.#basin;
    const [time, steps, unknowns] = this.counts;
    ghosts.fill(this.#traces, time);
    this.#pack();
    this.#linearise();
    runtime.run.sumImbalance(tiles, record, this.#traces.record, surface, sums);
    return {
      imbalance: this.#basin.total() / area,
      unknowns_share: this.#unknowns,
      unknowns_share_mean: steps ? unknowns / steps : this.#unknowns,
      ...this.tally.diagnostics(),
    };
  }

  get #unknowns(): number {
    return this.#adaptivity?.share() ?? 1;
  }

  #pack(): void {
    const { record, flow, tracers, runtime } = this.#basin;
    for (const space of [flow, ...tracers.map(({ space }) => space)]) runtime.run.pack(1, record, space.record);
  }

  #linearise(): void {
    const { record, tiles, surface, velocity, runtime } = this.#basin;
    runtime.run.traceSurface(tiles, record, this.#traces.record, surface);
    runtime.run.linearise(tiles, record, surface, velocity);
  }

  #solve(beta: number, time: number): void {
    const { record, tiles, surface, ghosts, runtime } = this.#basin;
    ghosts.fill(this.#traces, time);
    runtime.run.predict(tiles, record, this.#traces.record, this.#transport.momentum, surface, beta);
    runtime.run.diverge(tiles, record, this.#traces.record, this.#residual, this.#residual, -beta);
    const outcome = this.#helmholtz.solve(beta, this.#residual, this.#transport.momentum);
    if (!outcome.converged) throw this.health.noConvergence(outcome.iterations);
    this.tally.add(outcome);
  }
}
