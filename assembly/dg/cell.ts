// Sum-factorised kernels on one batch of cells. The cell is the unit interval, square or cube, and its arrays have
// axis 0 running fastest. No kernel works in place unless it says so. `work` is `workBytes` of src/dg/tables.ts.
import { load, store } from "../simd";
import { contract, Matrix } from "./contract";
import { times, transfer, VECTOR, vectors } from "./lanes";
import { toPointsOutlined } from "./parity";
import { cubeOutlined } from "./square";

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
  derivative!: Matrix;
  derivativeTransposed!: Matrix;
  /** The addresses of four matrices of one row: the values at both ends, then the slopes. */
  ends!: usize;
  endsTransposed!: usize;
}

/** `side` to the power `dimension`, from 0 to 3. */
export function volume(side: i32, dimension: i32): i32 {
  return (dimension > 0 ? side : 1) * (dimension > 1 ? side : 1) * (dimension > 2 ? side : 1);
}

/** Whether the kernels of parity.ts serve. */
export function hasParity(tables: Tables, dimension: i32): bool {
  return tables.alternating !== 0 && dimension === 3 && tables.size >= 4 && tables.size <= 6;
}

/** Applies one matrix along every axis. */
export function contractAll<T>(
  out: usize,
  matrix: Matrix,
  dimension: i32,
  source: usize,
  work: usize,
  adding: bool,
): void {
  const rows = matrix.rows;
  const columns = matrix.columns;
  const second = work + vectors(rows * volume(columns, dimension - 1));
  if (dimension === 1) {
    contract<T>(out, matrix, source, 1, 1, adding);
  } else if (dimension === 2) {
    contract<T>(work, matrix, source, 1, columns, false);
    contract<T>(out, matrix, work, rows, 1, adding);
  } else if (!adding && rows === columns && rows >= 4 && rows <= 6) {
    cubeOutlined<T>(rows, out, matrix.entries, source, work);
  } else {
    contract<T>(work, matrix, source, 1, columns * columns, false);
    contract<T>(second, matrix, work, rows, columns, false);
    contract<T>(out, matrix, second, rows * rows, 1, adding);
  }
}

/** Applies a square matrix along one axis. */
export function contractAlong<T>(
  out: usize,
  matrix: Matrix,
  dimension: i32,
  axis: i32,
  source: usize,
  adding: bool,
): void {
  contract<T>(out, matrix, source, volume(matrix.rows, axis), volume(matrix.rows, dimension - 1 - axis), adding);
}

/** From coefficients to values at the points. */
export function evaluate<T>(values: usize, tables: Tables, dimension: i32, coefficients: usize, work: usize): void {
  if (tables.collocated) transfer<T>(values, coefficients, volume(tables.size, dimension), false);
  else if (hasParity(tables, dimension))
    toPointsOutlined<T>(tables.size, values, tables.values.entries, coefficients, work);
  else contractAll<T>(values, tables.values, dimension, coefficients, work, false);
}

/** Σ φ `values` over the points, for each function φ. After `weigh`, this is the mean of φ times a field. */
export function evaluateTransposed<T>(
  coefficients: usize,
  tables: Tables,
  dimension: i32,
  values: usize,
  work: usize,
  adding: bool,
): void {
  if (tables.collocated) transfer<T>(coefficients, values, volume(tables.size, dimension), adding);
  else contractAll<T>(coefficients, tables.valuesTransposed, dimension, values, work, adding);
}

/** From values at the points to their derivative along an axis of the unit cell. Needs `points` ≥ `size`. */
export function differentiate<T>(slopes: usize, tables: Tables, dimension: i32, axis: i32, values: usize): void {
  contractAlong<T>(slopes, tables.derivative, dimension, axis, values, false);
}

/** Followed by `evaluateTransposed`, this gives Σ ∂φ `slopes` over the points. */
export function differentiateTransposed<T>(
  values: usize,
  tables: Tables,
  dimension: i32,
  axis: i32,
  slopes: usize,
  adding: bool,
): void {
  contractAlong<T>(values, tables.derivativeTransposed, dimension, axis, slopes, adding);
}

/** Multiplies values at the points, in place, by their quadrature weights and by `scale`. */
export function weigh<T>(values: usize, tables: Tables, dimension: i32, scale: v128): void {
  const weights = tables.weights;
  const end = vectors(tables.points);
  for (let k: usize = 0; k < (dimension > 2 ? end : VECTOR); k += VECTOR) {
    const plane = dimension > 2 ? times<T>(scale, load(weights + k)) : scale;
    for (let j: usize = 0; j < (dimension > 1 ? end : VECTOR); j += VECTOR, values += end) {
      const row = dimension > 1 ? times<T>(plane, load(weights + j)) : plane;
      for (let i: usize = 0; i < end; i += VECTOR) {
        store(values + i, times<T>(load(values + i), times<T>(row, load(weights + i))));
      }
    }
  }
}
