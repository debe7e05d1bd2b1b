// The mesh, the state and the coefficients, which every kernel takes. A work item is a tile of elements.
//
// Elements are stored without gaps, whatever their degrees, so that memory traffic falls with the degree. Within one, x
// runs fastest. The surface is a scalar field. All else is a vector field, with its two components in the two lanes:
// Legendre coefficients (modes), or values at as many Gauss points (nodes).
import { Bytes } from "../../bytes";
import { contractAll, Matrix } from "../../dg/contract";
import { firstLane, load, secondLane, vectors } from "../../simd";

export const TILE_ELEMENTS = 16;
/** The scratch arrays of each tile. */
export const SCRATCH_ARRAYS = 10;

/** Boundary conditions. */
export enum Boundary {
  wall,
  discharge,
  level,
  open,
}

/** The Legendre basis and Gauss rule for one number of modes along an axis. */
@unmanaged
export class BasisTables {
  toNodes!: Matrix;
  toModes!: Matrix;
  /** From values at the nodes to derivatives there. */
  derivative!: Matrix;
  /** A vector for each node: its position from 0 to 1, and its weight. */
  points!: usize;
  weights!: usize;
}

/** A p-adaptive polynomial space: the degree of every element, for the flow or for a tracer. */
@unmanaged
export class Space {
  /** Of f32, as they are part of a checkpoint. */
  degrees!: usize;
  /** Where each element starts in a vector field and in a scalar field, in units of 16 bytes. */
  offsets!: usize;
  /** The degree of vector fields, less that of the surface. */
  extraDegree!: i32;
  minDegree!: i32;
  maxDegree!: i32;

  /** Modes of the surface along an axis. */
  surfaceSize(element: i32): i32 {
    return <i32>load<f32>(this.degrees + 4 * <usize>element) + 1;
  }

  /** Modes of a vector field along an axis. */
  size(element: i32): i32 {
    return this.surfaceSize(element) + this.extraDegree;
  }

  vectorsOf(array: usize, element: i32): usize {
    return array + vectors(load<i32>(this.offsets + 8 * <usize>element));
  }

  scalarsOf(array: usize, element: i32): usize {
    return array + vectors(load<i32>(this.offsets + 8 * <usize>element + 4));
  }
}

@unmanaged
export class Basin {
  friction!: f64;
  count!: i32;
  flow!: Space;
  /** The state, as modes. */
  surface!: usize;
  velocity!: usize;
  /** Bytes in a vector field on an element of the highest degree, and in any element's traces. */
  vectorSlot!: Bytes;
  traceSlot!: Bytes;
  /** West, south, east and north of each element. Those from `count` on are ghosts, which have only traces. */
  neighbours!: usize;
  /** The `Boundary` of each ghost. */
  kinds!: usize;
  /** (1/Δx, 1/Δy) of each element. */
  inverseSizes!: usize;
  /** The address of the `BasisTables` for each size, up to one more than any element has. */
  basisTables!: usize;
  /** Vectors √(2k + 1), the value of mode k at 1. */
  endValues!: usize;
  /** Vectors aₖ and bₖ in turn, where φₖ₊₁ = aₖ (2r − 1) φₖ − bₖ φₖ₋₁. */
  recurrence!: usize;
  /** (bed, f) and the wind stress, which may be null: as modes of the highest degree, and at the present nodes. */
  bedCoriolisModes!: usize;
  windStressModes!: usize;
  bedCoriolis!: usize;
  windStress!: usize;
  /** The size and offset for which each element's `bedCoriolis` and `windStress` were last found. */
  tabulated!: usize;
  /** The depth and velocity at the nodes, about which a stage is linearised. */
  depth!: usize;
  nodalVelocity!: usize;
  /** The weights a, c and p of the numerical fluxes in faces.ts. */
  fluxWeights!: usize;
  /** The mass flux, as the lines of derivatives.ts. */
  flux!: usize;
  /** Each tile's part of a sum over the basin. */
  sums!: usize;
  work!: usize;

  first(tile: i32): i32 {
    return min(tile * TILE_ELEMENTS, this.count);
  }

  /** Scratch array `n` of a tile, of `vectorSlot` bytes. The transforms use array 0. */
  scratch(tile: i32, n: i32): usize {
    return this.work + <usize>(tile * SCRATCH_ARRAYS + n) * this.vectorSlot;
  }

  scalarsOf(array: usize, element: i32): usize {
    return this.flow.scalarsOf(array, element);
  }

  vectorsOf(array: usize, element: i32): usize {
    return this.flow.vectorsOf(array, element);
  }

  /** In a vector field whose degree never changes. */
  fixedVectorsOf(array: usize, element: i32): usize {
    return array + <usize>element * this.vectorSlot;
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

  inverseArea(element: i32): f64 {
    return firstLane(this.inverseSize(element)) * secondLane(this.inverseSize(element));
  }

  tables(size: i32): BasisTables {
    return changetype<BasisTables>(load<usize>(this.basisTables + 4 * <usize>size));
  }

  toNodes(tile: i32, nodes: usize, modes: usize, size: i32): void {
    contractAll<f64>(nodes, this.tables(size).toNodes, 2, modes, this.scratch(tile, 0), false);
  }

  toModes(tile: i32, modes: usize, nodes: usize, size: i32): void {
    contractAll<f64>(modes, this.tables(size).toModes, 2, nodes, this.scratch(tile, 0), false);
  }
}
