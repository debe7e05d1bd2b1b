// What every kernel knows of the grid. A work item is a tile of elements.
//
// Elements follow one another without gaps, whatever their degrees, so that memory traffic falls with the degree. Within
// one, x runs fastest. The surface is an array of numbers. All else is an array of pairs: Legendre coefficients (modes), or values
// at as many Gauss points (nodes).
import { contractAll } from "../../dg/cell";
import { Matrix } from "../../dg/contract";
import { vectors } from "../../dg/lanes";
import { load } from "../../simd";

/** Kinds of side, as in src/models/shallow-water-dg/sides.ts. */
export const WALL = 0;
export const DISCHARGE = 1;
export const LEVEL = 2;
export const OPEN = 3;

/** The tables for one number of modes along an axis. */
@unmanaged
export class Order {
  toNodes!: Matrix;
  toModes!: Matrix;
  /** From values at the nodes to derivatives there. */
  derivative!: Matrix;
  /** A vector for each node: its position from 0 to 1, and its weight. */
  points!: usize;
  weights!: usize;
}

/** The degree of every element, for the flow or for a tracer. */
@unmanaged
export class Space {
  /** Of f32, as they are part of a checkpoint. */
  degrees!: usize;
  /** Where each element starts in an array of pairs and in one of numbers, in vectors. */
  offsets!: usize;
  /** How much higher the degree of pairs is. */
  extra!: i32;
  lowest!: i32;
  highest!: i32;

  /** Modes of the surface along an axis. */
  surface(element: i32): i32 {
    return <i32>load<f32>(this.degrees + 4 * <usize>element) + 1;
  }

  /** Modes of a pair along an axis. */
  size(element: i32): i32 {
    return this.surface(element) + this.extra;
  }

  pairsOf(array: usize, element: i32): usize {
    return array + vectors(load<i32>(this.offsets + 8 * <usize>element));
  }

  numbersOf(array: usize, element: i32): usize {
    return array + vectors(load<i32>(this.offsets + 8 * <usize>element + 4));
  }
}

@unmanaged
export class Basin {
  gravity!: f64;
  friction!: f64;
  count!: i32;
  perTile!: i32;
  flow!: Space;
  /** Bytes in the pairs of an element of the highest degree, and in any element's traces. */
  pairSlot!: usize;
  traceSlot!: usize;
  /** West, south, east and north of each element. Those from `count` on are ghosts, which have only traces. */
  neighbours!: usize;
  /** The kind of side that each ghost stands for. */
  kinds!: usize;
  /** (1/Δx, 1/Δy) of each element. */
  inverseSizes!: usize;
  /** The address of an `Order` for each size, up to one more than any element has. */
  orders!: usize;
  /** Vectors √(2k + 1), the value of mode k at 1. */
  roots!: usize;
  /** Vectors aₖ and bₖ in turn, where φₖ₊₁ = aₖ (2r − 1) φₖ − bₖ φₖ₋₁. */
  recurrence!: usize;
  /** (bed, f) and the wind stress, which may be null: as modes of the highest degree, and at the present nodes. */
  groundModes!: usize;
  windModes!: usize;
  ground!: usize;
  wind!: usize;
  /** The size and offset for which each element's `ground` and `wind` were last found. */
  tabulated!: usize;
  /** The depth and velocity at the nodes, about which a stage is linearised. */
  depth!: usize;
  current!: usize;
  /** See faces.ts. */
  couplings!: usize;
  /** The mass flux, as lines. */
  flux!: usize;
  work!: usize;
  workBytes!: usize;

  first(tile: i32): i32 {
    return min(tile * this.perTile, this.count);
  }

  /** Scratch array `n` of a tile, of `pairSlot` bytes. The transforms use array 0. */
  scratch(tile: i32, n: i32): usize {
    return this.work + <usize>tile * this.workBytes + <usize>n * this.pairSlot;
  }

  numbersOf(array: usize, element: i32): usize {
    return this.flow.numbersOf(array, element);
  }

  pairsOf(array: usize, element: i32): usize {
    return this.flow.pairsOf(array, element);
  }

  /** In an array whose degree never changes. */
  fixedPairsOf(array: usize, element: i32): usize {
    return array + <usize>element * this.pairSlot;
  }

  tracesOf(array: usize, element: i32): usize {
    return array + <usize>element * this.traceSlot;
  }

  neighbour(element: i32, axis: i32, side: i32): i32 {
    return load<i32>(this.neighbours + 4 * <usize>(4 * element + 2 * side + axis));
  }

  kind(ghost: i32): i32 {
    return load<i32>(this.kinds + 4 * <usize>(ghost - this.count));
  }

  inverseSize(element: i32): v128 {
    return load(this.inverseSizes + vectors(element));
  }

  order(size: i32): Order {
    return changetype<Order>(load<usize>(this.orders + 4 * <usize>size));
  }

  toNodes(tile: i32, nodes: usize, modes: usize, size: i32): void {
    contractAll<f64>(nodes, this.order(size).toNodes, 2, modes, this.scratch(tile, 0), false);
  }

  toModes(tile: i32, modes: usize, nodes: usize, size: i32): void {
    contractAll<f64>(modes, this.order(size).toModes, 2, nodes, this.scratch(tile, 0), false);
  }
}
