import { latitudeAxis, longitudeAxis } from "../grid.ts";
import type { Model, OutputGrid, StateArray } from "../model.ts";
import { FIELDS, LAYER, VIEWS } from "./catalogue.ts";
import { Fields } from "./fields.ts";
import type { Globe } from "./globe.ts";
import { blowUp } from "./health.ts";
import { Pace } from "./pace.ts";
import type { BarotropicConfig } from "./schema.ts";
import { Stepper } from "./stepper.ts";

/** The most that a step may be over the one before, as the trajectories' wind is extrapolated from that one. */
const GROWTH = 2.5;

function outputGrid({ grid, layerDepth, surface }: Globe, hasTerrain: boolean): OutputGrid {
  const layer = {
    ...LAYER,
    centres: Float64Array.from({ length: grid.layers }, (_, k) => (k + 0.5) * layerDepth),
    faces: Float64Array.from({ length: grid.layers + 1 }, (_, k) => k * layerDepth),
  };
  const axes = [layer, latitudeAxis(grid.ny), longitudeAxis(grid.nx)];
  return { axes, terrain: hasTerrain ? surface.terrain : undefined };
}

export class BarotropicModel implements Model {
  readonly grid: OutputGrid;
  readonly fields = FIELDS;
  readonly views = VIEWS;
  readonly #globe: Globe;
  readonly #stepper: Stepper;
  readonly #pace: Pace;
  readonly #named: Fields;
  readonly #initial: Readonly<Record<"excess" | "rest" | "energy", number>>;

  /** `globe` holds its initial values. */
  constructor(globe: Globe, config: BarotropicConfig) {
    this.grid = outputGrid(globe, config.terrain !== undefined);
    this.#globe = globe;
    this.#stepper = new Stepper(globe, config);
    this.#pace = new Pace(globe, config.scheme.courant);
    this.#named = new Fields(globe, this.#stepper.advection.scratch[0]);
    this.#initial = { ...this.#named.mass(), energy: this.#named.energy() };
  }

  get memoryBytes(): number {
    return this.#globe.runtime.arena.used;
  }

  get threads(): number {
    return this.#globe.runtime.threads;
  }

  longestStep(requested = this.#pace.accurateStep): number {
    const { viscosity, scheme } = this.#stepper;
    return Math.min(
      requested,
      this.#pace.stableStep,
      viscosity?.longestStep ?? Infinity,
      GROWTH * scheme.lastStep || Infinity,
    );
  }

  step(dt: number): void {
    this.#stepper.step(dt);
    this.#pace.measure();
    if (this.#pace.peakSpeed >= this.#globe.waveSpeed) throw blowUp(this.#globe);
  }

  courantNumbers(dt: number): Record<string, number> {
    return this.#pace.courantNumbers(dt);
  }

  peakSpeed(): number {
    return this.#pace.peakSpeed;
  }

  field(name: string): StateArray {
    return this.#named.atCentres(name);
  }

  sample(name: string, { lon, lat }: Readonly<Record<string, ArrayLike<number>>>): Float64Array {
    return this.#named.sample(name, lon, lat);
  }

  diagnostics(): Record<string, number> {
    const { excess, rest, energy } = this.#initial;
    return {
      mass_drift: (this.#named.mass().excess - excess) / (rest + excess),
      energy_drift: energy && this.#named.energy() / energy - 1,
      max_speed: this.peakSpeed(),
      ...this.#stepper.tally.diagnostics(),
    };
  }

  state(): Record<string, StateArray> {
    const { faces, excess, start, estimate } = this.#globe;
    const { advection, memory } = this.#stepper;
    const winds = faces.flatMap(({ name, wind, rhs, flux }) => [
      [name, wind.values],
      [`${name}_rhs`, rhs.values],
      [`${name}_flux`, flux.values],
    ]);
    const earlier = advection.earlierWind.blocks.map(({ values }, n) => [`earlier_wind_${"xyz"[n]}`, values]);
    const pressures = { excess: excess.values, start: start.values, estimate: estimate.values };
    return { ...Object.fromEntries([...winds, ...earlier]), ...pressures, stepper: memory, pace: this.#pace.memory };
  }

  setup(): Record<string, StateArray> {
    const { coriolis, surface } = this.#globe;
    return { coriolis: coriolis.values, terrain: surface.terrain, rest: surface.restPressure };
  }

  dispose(): void {
    this.#globe.runtime.dispose();
  }
}
