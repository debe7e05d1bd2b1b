// Kernels between a batch of 2D or 3D cells and one of their faces: the one across `axis`, at `side` 0 or 1. A face's
// points run along the remaining axes in their order, so the kernels of cell.ts serve it with one dimension fewer.
import { vectors } from "../../simd";
import { contract, Matrix, tensorSize } from "../contract";
import { evaluate, evaluateTransposed, Tables } from "./cell";

/** What a trace is of: the field, or its derivative along the axis of the unit cell, whichever way the face looks. */
export const VALUE = 0;
export const SLOPE = 1;

function endMatrix(list: usize, side: i32, quantity: i32): Matrix {
  return changetype<Matrix>(load<usize>(list + 4 * <usize>(2 * quantity + side)));
}

/** From a cell's coefficients to `quantity` at the points of a face. */
export function trace<T>(
  values: usize,
  tables: Tables,
  dimension: i32,
  axis: i32,
  side: i32,
  quantity: i32,
  coefficients: usize,
  work: usize,
): void {
  const size = tables.size;
  const onFace = tables.collocated ? values : work;
  const row = endMatrix(tables.ends, side, quantity);
  contract<T>(onFace, row, coefficients, tensorSize(size, axis), tensorSize(size, dimension - 1 - axis), false);
  if (onFace === work)
    evaluate<T>(values, tables, dimension - 1, work, work + vectors(tensorSize(size, dimension - 1)));
}

/** Adds Σ φ `values`, or Σ ∂φ `values`, over the points of a face to the coefficient of each function φ. */
export function addTraceTransposed<T>(
  coefficients: usize,
  tables: Tables,
  dimension: i32,
  axis: i32,
  side: i32,
  quantity: i32,
  values: usize,
  work: usize,
): void {
  const size = tables.size;
  const onFace = tables.collocated ? values : work;
  const rest = work + vectors(tensorSize(size, dimension - 1));
  if (onFace === work) evaluateTransposed<T>(work, tables, dimension - 1, values, rest, false);
  const column = endMatrix(tables.endsTransposed, side, quantity);
  contract<T>(coefficients, column, onFace, tensorSize(size, axis), tensorSize(size, dimension - 1 - axis), true);
}
