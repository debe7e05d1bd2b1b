// A step: half of the diffusion, the advection, and the other half. Each is a linear map, limited as it is applied.
import { sideQuadrature } from "../../dg/modal.ts";
import type { Block } from "../../runtime/arena.ts";
import { Advection } from "./advection.ts";
import type { Cells, Values } from "./cells.ts";
import { laplacian } from "./diffusion.ts";
import type { Flow } from "./flow.ts";
import type { Inputs } from "./inputs.ts";
import { Pace } from "./pace.ts";
import type { TransportConfig } from "./schema.ts";
import { Tracers } from "./tracers.ts";

/**
 * A stage of a Runge-Kutta method that keeps the bounds that an Euler step keeps: such a step, blended with the start.
 * Its fluxes have this weight in the whole.
 */
type Stage = Readonly<Record<"blend" | "weight", number>>;

/** The method of second order that covers so many Euler steps with one stage more (Spiteri and Ruuth 2002). */
function secondOrder(steps: number): Stage[] {
  const weight = 1 / (steps + 1);
  return Array.from({ length: steps + 1 }, (_, n) => ({ blend: n < steps ? 0 : weight, weight: steps * weight }));
}

/** Of orders 1 to 3 (Shu and Osher 1988). */
const STAGES: readonly Stage[][] = [
  [{ blend: 0, weight: 1 }],
  secondOrder(1),
  [0, 3 / 4, 1 / 3].map((blend, n) => ({ blend, weight: n < 2 ? 1 / 6 : 2 / 3 })),
];
/** Numbers that the kernels keep for a pair of tracers at an edge, or in a cell. */
const RECORD = 8;

export class Stepper {
  readonly tracers: Tracers;
  readonly pace: Pace;
  /** For each border and tracer, how much has left there. */
  readonly outflows: Values;
  readonly #cells: Cells;
  readonly #flow: Flow;
  readonly #advection: Advection;
  readonly #stages: readonly Stage[];
  readonly #laplacian?: number;
  readonly #diffusivity: number;
  readonly #hasFluxes: boolean;
  readonly #fluxes: Values;
  /** Only with flux correction. */
  readonly #shares?: Values;
  /** Only with the slope limiter: the basis where it looks. */
  readonly #samples?: Values;
  readonly #unsound: Block<Int32Array>;

  constructor(cells: Cells, flow: Flow, inputs: Inputs, config: TransportConfig) {
    const { domain, basis, pairs } = cells;
    const { method, degree, limiter } = config.scheme;
    this.#cells = cells;
    this.#flow = flow;
    this.#diffusivity = config.physics.diffusivity;
    const diffusion = this.#diffusivity > 0 ? laplacian(cells) : undefined;
    this.#laplacian = diffusion?.address;
    this.pace = new Pace(flow, domain.shape, config, this.#diffusivity * (diffusion?.stiffness ?? 0));
    const step = Math.min(this.pace.longestStep(config.time.step), config.time.end);
    this.#advection = new Advection(cells, flow, method, this.pace.rate * step);
    this.#stages = STAGES[method === "rkdg" ? Math.min(degree, 2) : 0];
    this.#hasFluxes = method !== "sl";
    this.tracers = new Tracers(cells, inputs, diffusion || method === "rkdg" ? 3 : 2, method === "sl");
    this.#fluxes = cells.zeros(RECORD * pairs * domain.edgeCount);
    this.outflows = cells.zeros(2 * pairs * Math.max(domain.borders.length, 1));
    this.#unsound = cells.integers([0]);
    if (limiter === "fct" && degree > 0) {
      this.#shares = cells.zeros(RECORD * pairs * cells.total);
      // A ghost takes any correction.
      this.#shares.values.fill(1, RECORD * pairs * domain.count);
    } else if (limiter === "slope" && degree > 0) {
      const points = Array.from({ length: domain.sides }, (_, side) =>
        sideQuadrature(basis.shape, side, 2 * degree - 1),
      );
      this.#samples = cells.reals(points.flat().flatMap(({ r, s }) => [...basis.at(r, s)]));
      this.#limitSlopes(this.tracers.buffers[0]);
    }
  }

  get isSound(): boolean {
    return this.#unsound.values[0] === 0;
  }

  step(dt: number, time: number): void {
    this.#diffuse(dt / 2);
    this.#advect(dt, time);
    this.#diffuse(dt / 2);
  }

  /** The flow is frozen at the middle of the step. If it has grown too quick for that, the step is taken in parts. */
  #advect(dt: number, time: number): void {
    if (!this.#flow.steady) this.#flow.moveTo(time + dt / 2);
    const parts = this.pace.partsOf(dt);
    if (parts > 1) {
      for (let part = 0; part < parts; part++) this.#advect(dt / parts, time + (part * dt) / parts);
      return;
    }
    this.#advection.prepare(this.pace.settle(dt));
    this.tracers.admit(time, dt);
    this.#apply(this.#advection.address, 1, this.#stages, this.#hasFluxes);
  }

  #diffuse(dt: number): void {
    if (this.#laplacian === undefined) return;
    const parts = this.pace.diffusionParts(dt);
    this.#apply(this.#laplacian, (this.#diffusivity * dt) / parts, secondOrder(parts), true);
  }

  #apply(operator: number, scale: number, stages: readonly Stage[], hasFluxes: boolean): void {
    const { runtime, domain, address: cells } = this.#cells;
    const { run } = runtime;
    const { count, edgeCount, borders } = domain;
    const { buffers } = this.tracers;
    const [fluxes, shares] = [this.#fluxes, this.#shares ?? 0];
    let latest = 0;
    for (const { blend, weight } of stages) {
      const values = buffers[latest];
      latest = latest === 1 ? 2 : 1;
      const out = buffers[latest];
      if (hasFluxes) {
        run.sweepEdges(edgeCount, cells, operator, scale, values, fluxes);
        run.moveMeans(count, cells, operator, values, fluxes, shares, out);
        if (shares) run.correctMeans(count, cells, operator, fluxes, shares, out);
        run.countOutflow(borders.length, cells, operator, values, fluxes, shares, weight, this.outflows);
      }
      run.moveMoments(count, cells, operator, scale, values, blend, buffers[0], out, this.#unsound);
      this.#limitSlopes(out);
    }
    [buffers[0], buffers[latest]] = [buffers[latest], buffers[0]];
  }

  #limitSlopes(values: Values): void {
    if (!this.#samples) return;
    const { runtime, domain, basis, address } = this.#cells;
    runtime.run.limitSlopes(domain.count, address, this.#samples, this.#samples.length / basis.size, values);
  }
}
