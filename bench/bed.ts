// A grid on the core kernels, with seeded fields: what the benchmarks and the kernels' tests run on.

import { builds } from "../src/generated/core.builds.ts";
import { Box, type Size } from "../src/grids/box.ts";
import { Line, type Lines } from "../src/grids/line.ts";
import type { Block } from "../src/runtime/arena.ts";
import { createRuntime, type Runtime } from "../src/runtime/runtime.ts";
import { type Layout, layoutOf } from "./scalar/layout.ts";

export interface Shape extends Size {
  readonly periodicX?: boolean;
  readonly periodicY?: boolean;
  readonly seed?: number;
}

const unitCells = (cells: number, periodic = false) =>
  new Line(
    Float64Array.from({ length: cells + 1 }, (_, n) => n),
    periodic,
  );

export class Bed {
  readonly runtime: Runtime;
  readonly box: Box;
  readonly layout: Layout;
  readonly lines: Lines;
  #state: number;

  static async create(shape: Shape): Promise<Bed> {
    return new Bed(await createRuntime(builds), shape);
  }

  constructor(runtime: Runtime, shape: Shape) {
    const { nx, ny, nz, is3d, periodicX, periodicY, seed = 1 } = shape;
    this.runtime = runtime;
    this.box = new Box(runtime.arena, shape);
    this.layout = layoutOf(this.box);
    this.lines = { x: unitCells(nx, periodicX), y: unitCells(ny, is3d && periodicY), z: unitCells(nz) };
    this.#state = seed;
  }

  /** The next number of a linear congruential sequence, in [low, high). */
  random(low = -1, high = 1): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return low + ((high - low) * this.#state) / 2 ** 32;
  }

  /** `at` is the point's place among a field's `values`. */
  eachPoint(visit: (i: number, j: number, k: number, at: number) => void, levels = this.box.nz): void {
    const { box } = this;
    for (let j = 0; j < box.ny; j++) {
      for (let k = 0; k < levels; k++) for (let i = 0; i < box.nx; i++) visit(i, j, k, box.index(i, j, k));
    }
  }

  /** A new field, with zeros in its halos. */
  field(value: (i: number, j: number, k: number, at: number) => number = () => this.random(), levels?: number): Block {
    const block = this.box.field();
    const { values } = block;
    this.eachPoint((i, j, k, at) => {
      values[at] = value(i, j, k, at);
    }, levels);
    return block;
  }

  /** A new field that is random in its halos too. */
  noise(low?: number, high?: number): Block {
    const block = this.box.field();
    block.values.set(block.values.map(() => this.random(low, high)));
    return block;
  }

  /** A field's points without its halos, in the order of `eachPoint`. */
  read({ values }: Block, levels?: number): number[] {
    const list: number[] = [];
    this.eachPoint((_i, _j, _k, at) => list.push(values[at]), levels);
    return list;
  }
}
