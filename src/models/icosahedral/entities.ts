import { BLOCK, LANES } from "../../generated/core.ts";
import type { Arena, Block } from "../../runtime/arena.ts";
import { blocksFor } from "../../solvers/flat.ts";

/** The cells, edges or vertices of the mesh, and arrays over them as assembly/models/icosahedral/mesh.ts describes. */
export class Entities {
  readonly count: number;
  /** The number of work items, and of entries with the padding. */
  readonly blocks: number;
  readonly padded: number;
  readonly #arena: Arena;

  constructor(arena: Arena, count: number) {
    this.#arena = arena;
    this.count = count;
    this.blocks = blocksFor(count);
    this.padded = this.blocks * BLOCK;
  }

  /** Each entity's offset in bytes in an array of f64 that is in another order. The padding stays where it is. */
  permutation(numbers: Int32Array): Block<Int32Array> {
    const block = this.#arena.array<Int32Array>(Int32Array, this.padded);
    const { values } = block;
    for (let n = 0; n < values.length; n++) values[n] = Float64Array.BYTES_PER_ELEMENT * (numbers[n] ?? n);
    return block;
  }

  /** Zeros in f32, `width` for each entity. */
  field(width = 1): Block {
    return this.#arena.block(width * this.padded);
  }

  /** One number for each block, for a kernel to report its maximum in. */
  maxima(): Block {
    return this.#arena.block(this.blocks);
  }

  /** A copy in f64. */
  doubles(values: Float64Array): Block<Float64Array> {
    return this.#arena.copy<Float64Array>(Float64Array, values, this.padded);
  }

  /** From the entries of each entity in turn. */
  table(entries: Float64Array, padding = 0): Block {
    const width = entries.length / this.count;
    const block = this.field(width);
    const table = block.values.fill(padding);
    for (let entity = 0; entity < this.count; entity++) {
      const lane = entity % LANES;
      for (let k = 0; k < width; k++) table[width * (entity - lane) + LANES * k + lane] = entries[width * entity + k];
    }
    return block;
  }

  /** Links, from the numbers of each entity's neighbours in turn. A missing one, -1, becomes the one before it. */
  neighbours(numbers: Int32Array): Block<Int32Array> {
    const size = Float32Array.BYTES_PER_ELEMENT;
    const width = numbers.length / this.count;
    const links = new Int32Array((width * this.padded) / LANES);
    const four = new Int32Array(LANES);
    const scattered: number[] = [];
    const offsets: number[] = [];
    for (let entity = 0, n = 0; entity < this.padded; entity += LANES) {
      for (let k = 0; k < width; k++, n++) {
        let contiguous = true;
        for (let lane = 0, at = width * entity + k; lane < LANES; lane++, at += width) {
          four[lane] = at < numbers.length ? size * numbers[numbers[at] < 0 ? at - 1 : at] : 0;
          contiguous &&= four[lane] === four[0] + size * lane;
        }
        links[n] = four[0];
        if (contiguous) continue;
        scattered.push(n);
        offsets.push(...four);
      }
    }
    const lists = this.#arena.copy(Int32Array, offsets);
    for (const [list, n] of scattered.entries())
      links[n] = Number(lists) + LANES * lists.values.BYTES_PER_ELEMENT * list + 1;
    return this.#arena.copy<Int32Array>(Int32Array, links);
  }
}

/** For each entity, the weighted sum of `field` over its `width` neighbours. */
export function weightedSums(field: Float64Array, neighbours: Int32Array, weights: Float64Array, width: number) {
  const sums = new Float64Array(neighbours.length / width);
  for (let entity = 0, n = 0; entity < sums.length; entity++) {
    let sum = 0;
    for (let k = 0; k < width; k++, n++) if (neighbours[n] >= 0) sum += weights[n] * field[neighbours[n]];
    sums[entity] = sum;
  }
  return sums;
}

export const maxOverBlocks = ({ values }: Block) => values.reduce((max, value) => Math.max(max, value), 0);
