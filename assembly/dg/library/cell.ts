// Sum-factorised kernels on one batch of cells. The cell is the unit interval, square or cube, and its arrays have
// axis 0 running fastest. No kernel works in place unless it says so. `work` is `workBytes` of src/dg/tables.ts.
import { Bytes } from "../../bytes";
import { load, mul, store, VECTOR, vectors } from "../../simd";
import { contract, contractAll, Matrix, tensorSize } from "../contract";
import { transfer } from "../lanes";
import { toPointsOutlined } from "./even-odd";

/** A basis at the points of a rule, along one axis. src/dg/tables.ts fills it. */
@unmanaged
export class Tables {
  /** Functions along an axis. */
  size!: i32;
  points!: i32;
  /** Whether `values` is the identity. */
  collocated!: i32;
  /** Whether the functions are even and odd in turn, and as many as the points. */
  alternating!: i32;
  /** A vector for each point. */
  weights!: usize;
  values!: Matrix;
  valuesTransposed!: Matrix;
  /** From values at the points to their derivative along an axis of the unit cell. Needs `points` ≥ `size`. */
  derivative!: Matrix;
  derivativeTransposed!: Matrix;
  /** The addresses of four matrices of one row: the values at both ends, then the slopes. */
  ends!: usize;
  endsTransposed!: usize;
}

/** At the start of each tile's scratch space, for the Laplacian's `Operands`. */
export const OPERAND_BYTES: usize = 64;

@unmanaged
export class Batches {
  tables!: Tables;
  dimension!: i32;
  /** Bytes in a lane: 8 or 4. */
  laneBytes!: i32;
  count!: i32;
  perTile!: i32;
  /** Scratch space. Each tile has `tileBytes`: `OPERAND_BYTES`, four arrays of values in a cell, and then the kernels' `work`. */
  scratch!: usize;
  tileBytes!: Bytes;
  /** Of a cell, in f64: its volume, and a list of 1 and then its widths. */
  volume!: f64;
  widths!: usize;

  /** 1 along axis −1. */
  width(axis: i32): f64 {
    return f64.load(this.widths + 8 * <usize>(axis + 1));
  }

  first(tile: i32): i32 {
    return min(tile * this.perTile, this.count);
  }

  array(tile: i32, n: i32): usize {
    return (
      this.scratch +
      OPERAND_BYTES +
      <usize>tile * this.tileBytes +
      vectors(n * tensorSize(this.tables.points, this.dimension))
    );
  }

  work(tile: i32): usize {
    return this.array(tile, 4);
  }

  /** Where a batch starts in an array of coefficients. */
  start(batch: i32): usize {
    return <usize>batch * vectors(tensorSize(this.tables.size, this.dimension));
  }
}

/** Whether the kernels of even-odd.ts serve. */
export function hasEvenOdd(tables: Tables, dimension: i32): bool {
  return tables.alternating !== 0 && dimension === 3 && tables.size >= 4 && tables.size <= 6;
}

/** Applies a square matrix along one axis. */
export function contractAlong<T>(out: usize, matrix: Matrix, dimension: i32, axis: i32, source: usize): void {
  const size = matrix.rows;
  contract<T>(out, matrix, source, tensorSize(size, axis), tensorSize(size, dimension - 1 - axis), false);
}

/** From coefficients to values at the points. */
export function evaluate<T>(values: usize, tables: Tables, dimension: i32, coefficients: usize, work: usize): void {
  if (tables.collocated) transfer<T>(values, coefficients, tensorSize(tables.size, dimension), false);
  else if (hasEvenOdd(tables, dimension))
    toPointsOutlined<T>(tables.size, values, tables.values.entries, coefficients, work);
  else contractAll<T>(values, tables.values, dimension, coefficients, work, false);
}

/** Σ φ `values` over the points, for each function φ. After `applyWeights`, this is the mean of φ times a field. */
export function evaluateTransposed<T>(
  coefficients: usize,
  tables: Tables,
  dimension: i32,
  values: usize,
  work: usize,
  adding: bool,
): void {
  if (tables.collocated) transfer<T>(coefficients, values, tensorSize(tables.size, dimension), adding);
  else contractAll<T>(coefficients, tables.valuesTransposed, dimension, values, work, adding);
}

/** Multiplies values at the points, in place, by their quadrature weights and by `scale`. */
export function applyWeights<T>(values: usize, tables: Tables, dimension: i32, scale: v128): void {
  const weights = tables.weights;
  const end = vectors(tables.points);
  for (let k: usize = 0; k < (dimension > 2 ? end : VECTOR); k += VECTOR) {
    const plane = dimension > 2 ? mul<T>(scale, load(weights + k)) : scale;
    for (let j: usize = 0; j < (dimension > 1 ? end : VECTOR); j += VECTOR, values += end) {
      const row = dimension > 1 ? mul<T>(plane, load(weights + j)) : plane;
      for (let i: usize = 0; i < end; i += VECTOR) {
        store(values + i, mul<T>(load(values + i), mul<T>(row, load(weights + i))));
      }
    }
  }
}
