import { AXES, defaultViews, describeFields, MOMENTUM_FLUX } from "../../environment/regional/catalogue.ts";
import { momentumFlux } from "../../environment/regional/flux.ts";
import type { Block } from "../../runtime/arena.ts";
import { type LongArray, reusable } from "../../runtime/pieces.ts";
import type { Axis, FieldInfo, Model, OutputGrid, StateArray, View } from "../model.ts";
import { Fields } from "./fields.ts";
import type { Flow } from "./flow.ts";
import { Forcing } from "./forcing.ts";
import { blowUp, isSound, outOfRange, unsoundStart } from "./health.ts";
import { MassKeeper } from "./mass.ts";
import { Pace } from "./pace.ts";
import { type CarriedQuantity, carriedQuantities, hasLeftRange } from "./range.ts";
import { sample } from "./sampler.ts";
import type { NonhydrostaticConfig } from "./schema.ts";
import { Stepper } from "./stepper.ts";
import { type Tracer, TracerTransport, weigh } from "./tracers.ts";
import { surfaceDrag } from "./waves.ts";

/** The most that a step may be over the one before, as the trajectories' wind is extrapolated from that one. */
const GROWTH = 2.5;

function outputGrid({ box, domain, sponges }: Flow): OutputGrid {
  const names = box.is3d ? (["z", "y", "x"] as const) : (["z", "x"] as const);
  const axes = names.map(
    (name): Axis => ({ name, ...AXES[name], centres: domain[name].centres, faces: domain[name].faces }),
  );
  // Of ranks, only the first writes it.
  const terrain = new Float64Array(box.part?.ranks.rank ? 0 : box.nx * box.ny).map((_, n) =>
    domain.ground.middle(n % box.nx, Math.floor(n / box.nx)),
  );
  const absorbing = names.filter(
    (name) => domain.sides[`${name}min`].type === "open" || domain.sides[`${name}max`].type === "open",
  );
  const interior = Object.fromEntries(absorbing.map((name) => [name, sponges[name].interior]));
  return { axes, terrain, interior, ...(domain.focus && { focus: domain.focus }) };
}

export class NonhydrostaticModel implements Model {
  readonly grid: OutputGrid;
  readonly fields: readonly FieldInfo[];
  readonly views: readonly View[];
  readonly #flow: Flow;
  readonly #tracers: readonly Tracer[];
  readonly #forcing: Forcing;
  readonly #transport: TracerTransport;
  readonly #stepper: Stepper;
  readonly #mass: MassKeeper;
  readonly #pace: Pace;
  readonly #carried: readonly CarriedQuantity[];
  readonly #named: Fields;
  readonly #piece = reusable();

  /** `flow` and `tracers` hold their initial values. */
  constructor(flow: Flow, tracers: readonly Tracer[], config: NonhydrostaticConfig) {
    this.grid = outputGrid(flow);
    this.fields = describeFields(flow.box.is3d, Object.keys(config.tracers));
    this.views = defaultViews(config);
    this.#flow = flow;
    this.#tracers = tracers;
    this.#forcing = new Forcing(flow, config);
    this.#transport = new TracerTransport(flow, tracers);
    this.#stepper = new Stepper(flow, this.#forcing, this.#transport, config.scheme);
    this.#mass = new MassKeeper(flow);
    this.#pace = new Pace(flow, config.scheme.courant);
    this.#carried = carriedQuantities(flow, config);
    this.#named = new Fields(flow, this.#mass, tracers, this.#stepper.scratch[0]);
  }

  get memoryBytes(): number {
    return this.#flow.runtime.arena.used;
  }

  get threads(): number {
    return this.#flow.runtime.threads;
  }

  longestStep(requested = this.#pace.longestStep): number {
    return Math.min(requested, this.#forcing.longestStep, GROWTH * this.#stepper.lastStep || Infinity);
  }

  step(dt: number): void {
    if (!isSound(this.#pace)) throw unsoundStart(this.#flow);
    this.#transport.begin(this.#pace.crossingRate * dt);
    this.#mass.settle();
    this.#stepper.step(dt, this.#pace.courantNumbers(dt).vertical);
    this.#pace.measure();
    if (!this.#mass.restore() || !isSound(this.#pace)) throw blowUp(this.#flow);
    const strayed = this.#carried.find(hasLeftRange);
    if (strayed) throw outOfRange(this.#flow, strayed);
    this.#transport.conserve();
  }

  courantNumbers(dt: number): Record<string, number> {
    return this.#pace.courantNumbers(dt);
  }

  peakSpeed(): number {
    return this.#pace.peakSpeed;
  }

  field(name: string): StateArray {
    const { box, domain, sponges } = this.#flow;
    if (name !== MOMENTUM_FLUX) return this.#named.atCentres(name, 0, new Float32Array(box.nx * box.ny * box.nz));
    return momentumFlux(domain, sponges, (other) => {
      const level = new Float32Array(box.nx * box.ny);
      return { subarray: (start) => this.#named.atCentres(other, start, level) };
    });
  }

  readField(name: string, start: number, end: number): StateArray {
    return this.#named.atCentres(name, start, this.#piece(end - start));
  }

  sample(name: string, { x, y = [0], z }: Readonly<Record<string, ArrayLike<number>>>): Float64Array {
    return sample(this.#flow, this.#named, name, {
      x: Float64Array.from(x),
      y: Float64Array.from(y),
      z: Float64Array.from(z),
    });
  }

  diagnostics(): Record<string, number> {
    const drag = surfaceDrag(this.#flow);
    const drifts = this.#tracers.map((tracer) => [
      `${tracer.name}_mass_drift`,
      tracer.scale && (weigh(this.#flow, tracer) - tracer.mass) / tracer.scale,
    ]);
    return {
      ...this.#mass.diagnostics(),
      drag: drag.x,
      ...(this.#flow.box.is3d && { drag_y: drag.y }),
      max_speed: this.peakSpeed(),
      ...this.#stepper.tally.diagnostics(),
      ...Object.fromEntries(drifts),
    };
  }

  state(): Record<string, LongArray> {
    const { variables, exner } = this.#flow;
    const blocks: (readonly [string, Block])[] = [
      ...variables.flatMap(({ name, value, rhs }) => [[name, value] as const, [`${name}_rhs`, rhs] as const]),
      ["exner", exner],
      ...this.#stepper.earlierWind.map((block, n) => [`earlier_wind_${"xzy"[n]}`, block] as const),
      ...this.#tracers.map(({ name, value }) => [`tracer_${name}`, value] as const),
    ];
    const arrays = Object.fromEntries(blocks.map(([name, block]) => [name, this.#whole(block)]));
    return { ...arrays, stepper: this.#stepper.memory, mass: this.#mass.memory, pace: this.#pace.memory };
  }

  setup(): Record<string, LongArray> {
    const { domain, geometry, background } = this.#flow;
    const { theta, exner, u, v, meanU, meanV } = background;
    const faces = { x: domain.x.faces, y: domain.y.faces, z: domain.z.faces };
    return {
      ...faces,
      volume: this.#whole(geometry.volume),
      theta,
      exner,
      u,
      v,
      mean_wind: Float64Array.of(meanU, meanV),
    };
  }

  dispose(): void {
    this.#flow.runtime.dispose();
  }

  #whole({ values }: Block): LongArray {
    const { box } = this.#flow;
    return box.part?.whole(box, values) ?? values;
  }
}
