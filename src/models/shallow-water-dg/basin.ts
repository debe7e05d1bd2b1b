// The basin in WebAssembly memory, laid out as assembly/models/shallow-water-dg/basin.ts describes.
import * as records from "../../generated/shallow-water-dg.ts";
import type { Address } from "../../runtime/address.ts";
import type { Block } from "../../runtime/arena.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Domain, sizesOf } from "./domain.ts";
import { Ghosts, type Traces } from "./ghosts.ts";
import type { Modes } from "./projection.ts";
import type { ShallowWaterDgConfig } from "./schema.ts";
import { storeLegendreTables } from "./tables.ts";

export type Float64Block = Block<Float64Array>;

/** The degree of every element, for the flow or for a tracer. Vector fields have `extraDegree` degrees more. */
export interface Space {
  readonly degrees: Block;
  readonly offsets: Block<Int32Array>;
  readonly extraDegree: number;
  readonly record: Address<"Space">;
}

export interface Tracer {
  readonly name: string;
  readonly space: Space;
  /** Of its anomaly from `offset`, in the first lane. */
  readonly modes: Float64Block;
  readonly offset: number;
}

/** An element takes `slot` numbers, and has `size`² modes of `width` numbers. */
type ElementLayout = Record<"slot" | "size" | "width", number>;

export class Basin {
  readonly runtime: Runtime<records.Exports>;
  readonly domain: Domain;
  readonly record: Address<"Basin">;
  readonly count: number;
  readonly tiles: number;
  readonly sizes: ReturnType<typeof sizesOf>;
  /** The numbers that an element of the highest degree has in a scalar field, and in a vector field. */
  readonly scalarSlot: number;
  readonly vectorSlot: number;
  readonly areas: Float64Array;
  readonly area: number;
  readonly ghosts: Ghosts;
  readonly flow: Space;
  /** The height above `domain.surface.offset`. */
  readonly surface: Float64Block;
  readonly velocity: Float64Block;
  readonly tracers: readonly Tracer[];
  /** The modes of the bed and f, and of the wind stress. */
  readonly bedCoriolis: Float64Block;
  readonly windStress?: Float64Block;
  /** The depth at the nodes, in both lanes. */
  readonly depth: Float64Block;
  /** The mass flux within a stage, and free for other use between them. */
  readonly massFlux: Float64Block;
  /** A number for each tile. */
  readonly sums: Float64Block;

  constructor(runtime: Runtime<records.Exports>, domain: Domain, { scheme, physics }: ShallowWaterDgConfig) {
    const { arena } = runtime;
    const { x, y } = domain;
    const sizes = sizesOf(scheme, domain.tracers.size > 0);
    const count = x.cells * y.cells;
    this.runtime = runtime;
    this.domain = domain;
    this.sizes = sizes;
    this.count = count;
    this.tiles = Math.ceil(count / records.TILE_ELEMENTS);
    this.scalarSlot = 2 * Math.ceil((sizes.surface * sizes.surface) / 2);
    this.vectorSlot = 2 * sizes.max * sizes.max;
    this.ghosts = new Ghosts(domain);
    this.sums = arena.doubles(this.tiles);

    const widths = new Float64Array(2 * count).map((_, n) =>
      n % 2 ? y.width(Math.floor(n / 2 / x.cells)) : x.width((n / 2) % x.cells),
    );
    const inverseSizes = widths.map((width) => 1 / width);
    this.areas = new Float64Array(count).map((_, n) => widths[2 * n] * widths[2 * n + 1]);
    this.area = x.length * y.length;

    const space = (degree: number, extra: number) => this.space(degree, extra, scheme.adapt?.min_degree);
    this.flow = space(scheme.degree, sizes.velocity - sizes.surface);
    const surfaceLayout = { slot: this.scalarSlot, width: 1, size: sizes.surface };
    this.surface = this.#load(this.scalarField(), [domain.surface], surfaceLayout);
    this.velocity = this.#load(this.vectorField(), domain.velocity);
    this.bedCoriolis = this.#load(this.vectorField(), [domain.bed, domain.coriolis], { slot: this.vectorSlot });
    this.windStress = domain.windStress && this.#load(this.vectorField(), domain.windStress, { slot: this.vectorSlot });
    this.depth = this.vectorField();
    this.massFlux = this.vectorField();
    this.tracers = Array.from(domain.tracers, ([name, modes]) => ({
      name,
      space: space(modes.size - 1, 0),
      modes: this.#load(this.vectorField(), [modes]),
      offset: modes.offset,
    }));

    this.record = arena.record(records.Basin, {
      ...storeLegendreTables(arena, sizes.max),
      friction: physics.friction,
      count,
      flow: this.flow.record,
      surface: this.surface,
      velocity: this.velocity,
      sums: this.sums,
      vectorSlot: 8 * this.vectorSlot,
      traceSlot: 32 * sizes.velocity,
      neighbours: arena.copy(Int32Array, this.ghosts.neighbours),
      kinds: arena.copy(Int32Array, this.ghosts.kinds),
      inverseSizes: arena.copy(Float64Array, inverseSizes),
      bedCoriolisModes: this.bedCoriolis,
      windStressModes: this.windStress ?? 0,
      bedCoriolis: this.vectorField(),
      windStress: this.windStress ? this.vectorField() : 0,
      tabulated: arena.reserve(4 * count),
      depth: this.depth,
      nodalVelocity: this.vectorField(),
      fluxWeights: arena.doubles(12 * count),
      flux: this.massFlux,
      work: arena.reserve(8 * this.tiles * records.SCRATCH_ARRAYS * this.vectorSlot),
    });
  }

  /** With every element at the highest degree. */
  space(maxDegree: number, extraDegree: number, requestedMin = maxDegree): Space {
    const { arena } = this.runtime;
    const arrays = { degrees: arena.block(this.count), offsets: arena.array<Int32Array>(Int32Array, 2 * this.count) };
    arrays.degrees.values.fill(maxDegree);
    const minDegree = Math.min(requestedMin, maxDegree);
    const record = arena.record(records.Space, { ...arrays, extraDegree, minDegree, maxDegree });
    return { ...arrays, extraDegree, record };
  }

  /** Where each element starts in an array of `width` numbers to a mode. A checkpoint may have changed the degrees. */
  starts(space: Space, width: number): (element: number) => number {
    this.runtime.run.findOffsets(1, this.record, space.record);
    const { values } = space.offsets;
    return (element) => 2 * values[2 * element + 2 - width];
  }

  scalarField(): Float64Block {
    return this.runtime.arena.doubles(this.count * this.scalarSlot);
  }

  vectorField(): Float64Block {
    return this.runtime.arena.doubles(this.count * this.vectorSlot);
  }

  traces(): Traces {
    const { arena } = this.runtime;
    const length = (this.count + this.ghosts.kinds.length) * 4 * this.sizes.velocity;
    const arrays = { surface: arena.doubles(length), flux: arena.doubles(length) };
    return { ...arrays, record: arena.record(records.Traces, { basin: this.record, ...arrays }) };
  }

  /** The sum, in order, of what a kernel has written to `sums`. */
  total(): number {
    return this.sums.values.reduce((total, sum) => total + sum, 0);
  }

  meanSurface(): number {
    const [start, { values }] = [this.starts(this.flow, 1), this.surface];
    return this.#mean((element) => values[start(element)]);
  }

  /** Of the bed, or in lane 1 of f. */
  meanBedCoriolis(lane = 0): number {
    const { values } = this.bedCoriolis;
    return this.#mean((element) => values[element * this.vectorSlot + lane]);
  }

  #mean(of: (element: number) => number): number {
    return this.areas.reduce((sum, area, element) => sum + area * of(element), 0) / this.area;
  }

  /** Copies one field into each lane. */
  #load(array: Float64Block, lanes: readonly Modes[], layout: Partial<ElementLayout> = {}): Float64Block {
    const { size = lanes[0].size, width = 2 } = layout;
    const slot = layout.slot ?? 2 * size * size;
    const out = array.values;
    lanes.forEach(({ values, size: given }, lane) => {
      for (let element = 0; element < this.count; element++) {
        for (let j = 0; j < size; j++) {
          for (let k = 0; k < size; k++) {
            out[element * slot + (j * size + k) * width + lane] = values[(element * given + j) * given + k];
          }
        }
      }
    });
    return array;
  }
}
