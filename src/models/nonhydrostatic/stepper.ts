// The time step: TR-BDF2 along trajectories (Tumolo and Bonaventura 2015), which is second order and damps sound
// without damping gravity waves. Each of its two stages is one step of Bonaventura (2000).
import { Components, Transfer } from "../../generated/core.ts";
import type { Block } from "../../runtime/arena.ts";
import { IterationTally } from "../../solvers/tally.ts";
import { IMPLICIT, STARTER, TR_BDF2 } from "../../timesteppers/tr-bdf2.ts";
import type { Flow, Variable } from "./flow.ts";
import type { Forcing } from "./forcing.ts";
import { ImplicitStage } from "./implicit.ts";
import { ThetaLimiter } from "./limiter.ts";
import type { NonhydrostaticConfig } from "./schema.ts";
import { QUINTIC_REACH } from "./staggering.ts";
import type { TracerTransport } from "./tracers.ts";

/** Over flat ground θ needs no limiter while air crosses less than this much of a level in a step. */
const GENTLE = 0.1;

/** What the stepper remembers, by its place in `memory`. */
const LAST_STEP = 0;
const LAST_STAGE = 1;
const TALLY = 2;

export class Stepper {
  readonly memory = new Float64Array(5);
  readonly tally = new IterationTally(this.memory.subarray(TALLY));
  /** The trajectories' wind at the start of the last stage. */
  readonly earlierWind: readonly Block[];
  /** Free for other uses between steps. */
  readonly scratch: readonly [Block, Block];
  readonly #flow: Flow;
  readonly #forcing: Forcing;
  readonly #tracers: TracerTransport;
  readonly #limiter?: ThetaLimiter;
  readonly #implicit: ImplicitStage;
  readonly #uncompensated?: Block;
  readonly #wind: readonly Block[];
  readonly #shift: readonly Block[];
  /** For each variable, the address of the transfers from the two scratch fields in the first stage, and in the second. */
  readonly #transfers: readonly (readonly [number, number])[];
  readonly #addresses: Readonly<Record<"earlierWind" | "wind" | "shift" | "firstRhs", number>>;

  constructor(flow: Flow, forcing: Forcing, tracers: TracerTransport, options: NonhydrostaticConfig["scheme"]) {
    const { runtime, box } = flow;
    this.#flow = flow;
    this.#forcing = forcing;
    this.#tracers = tracers;
    this.#implicit = new ImplicitStage(flow, options);
    this.#limiter = flow.points.isRough || flow.background.peakFrequency > 0 ? new ThetaLimiter(flow) : undefined;
    const { solver } = this.#implicit;
    this.#uncompensated = options.interpolation === "cubic" ? undefined : box.field(QUINTIC_REACH);
    this.scratch = [box.field(), box.field()];
    this.#wind = solver.work.slice(0, box.is3d ? 3 : 2);
    // The shifts are dead by the time the matrix is made. Neither writes to a halo that the other needs to be zero.
    const { mass, couplingX, couplingY } = solver.matrix;
    this.#shift = couplingY ? [couplingX, mass, couplingY] : [couplingX, mass];
    this.earlierWind = this.#wind.map(() => box.field());
    // The first stage leaves C, which the second carries on, in `rhs`. Its own R is used up before the solver starts,
    // all but θ's, and so can lie in the solver's work space.
    const free = [solver.pivots, ...solver.work];
    const firstRhs = flow.variables.map(({ name }) => (name !== "theta" && free.pop()) || box.field());
    const [first, second] = this.scratch;
    this.#transfers = flow.variables.map(({ rhs }, n) => [
      runtime.arena.records(Transfer, [
        { source: first, target: firstRhs[n] },
        { source: second, target: rhs },
      ]),
      runtime.arena.record(Transfer, { source: first, target: rhs }),
    ]);
    const components = ([x, z, y]: readonly Block[]) => runtime.arena.record(Components, { x, z, y: y ?? 0 });
    this.#addresses = {
      earlierWind: components(this.earlierWind),
      wind: components(this.#wind),
      shift: components(this.#shift),
      firstRhs: flow.record(firstRhs),
    };
  }

  /** Zero before the first step. */
  get lastStep(): number {
    return this.memory[LAST_STEP];
  }

  /** `verticalCourant` is the greatest in the flow. */
  step(dt: number, verticalCourant: number): void {
    const limiter = this.#flow.points.isRough || verticalCourant > GENTLE ? this.#limiter : undefined;
    const { box, variables } = this.#flow;
    const { interpolate } = this.#flow.advection;
    const { tiles, address } = box;
    const { shift, firstRhs } = this.#addresses;
    const [first, second] = this.scratch;
    const { split, blend, recalls, early, late } = this.lastStep > 0 ? TR_BDF2 : STARTER;
    // The last stage left β F = q − R, for its own β.
    const recall = recalls && dt / this.lastStep;

    this.#depart(split * dt, dt);
    for (let n = 0; n < variables.length; n++) {
      const { name, points, monotone } = variables[n];
      const explicit = this.#forcing.tendency(variables[n], second);
      if (name === "theta") limiter?.prepare(shift, split * dt, explicit, first);
      this.#source(variables[n], [1 + recall, -recall, split * dt], explicit, first);
      this.#source(variables[n], [1, 0, early * dt], explicit, second);
      interpolate(tiles, address, points.lattice, shift, this.#transfers[n][0], 2, Number(monotone));
    }
    this.#solve(IMPLICIT * dt, firstRhs, limiter);

    this.#depart((1 - split) * dt, dt);
    for (let n = 0; n < variables.length; n++) {
      const { name, points, monotone } = variables[n];
      const explicit = this.#forcing.tendency(variables[n], second);
      if (name === "theta") limiter?.prepare(shift, (1 - split) * dt, explicit, first);
      this.#source(variables[n], [blend, 1 - blend, late * dt], explicit, first);
      interpolate(tiles, address, points.lattice, shift, this.#transfers[n][1], 1, Number(monotone));
    }
    this.#solve(IMPLICIT * dt, this.#flow.rhsAddress, limiter);
    this.memory[LAST_STEP] = dt;
  }

  #solve(beta: number, rhs: number, limiter?: ThetaLimiter): void {
    const { points, theta } = this.#flow;
    this.tally.add(this.#implicit.solve(beta, rhs, this.scratch));
    limiter?.apply();
    points.w.fill(theta.value);
  }

  /** Sets `out` to what is to be interpolated: the variable, its `rhs` and its explicit tendency, with these weights. */
  #source(variable: Variable, [own, earlier, forced]: readonly number[], explicit: Block | 0, out: Block): void {
    const { runtime, box } = this.#flow;
    const { points, value, rhs, quintic } = variable;
    const raw = (quintic && this.#uncompensated) || out;
    runtime.run.combine(
      box.tiles,
      box.address,
      points.levels,
      raw,
      own,
      value,
      earlier,
      earlier ? rhs : value,
      forced,
      explicit,
    );
    if (raw !== out) {
      points.fillDeepSides(raw);
      runtime.run.precompensate(
        box.tiles,
        box.address,
        points.lattice,
        this.#addresses.shift,
        this.#flow.points.clearance,
        raw,
        out,
      );
    }
    if (points.thinFaces) runtime.run.fillGhosts(box.rows, out, points.thinFaces);
    points.fill(out);
  }

  /** Finds a stage's departure points, with the wind extrapolated to its middle, and moves the tracers. */
  #depart(duration: number, dt: number): void {
    const { runtime, box, address, points, wrap, advection } = this.#flow;
    const { earlierWind, wind, shift } = this.#addresses;
    const lastStage = this.memory[LAST_STAGE];
    runtime.run.trajectoryWind(box.tiles, address, lastStage && duration / (2 * lastStage), earlierWind, wind);
    for (const component of this.#wind) wrap(component);
    advection.traceTrajectories(box.tiles, box.address, points.windLattice, wind, shift, duration);
    for (const component of this.#shift) wrap(component);
    this.memory[LAST_STAGE] = duration;
    this.#forcing.update(dt);
    this.#tracers.advance(this.#forcing, shift, duration);
  }
}
