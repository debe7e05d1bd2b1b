// Kernels between a batch of 2D or 3D cells and one of their faces: `face` is 2 axis + side. A face's
// points run along the remaining axes in their order, so the kernels of cell.ts serve it with one dimension fewer.
import { vectors } from "../../simd";
import { contract, Matrix, tensorSize } from "../contract";
import { Batches, evaluate, evaluateTransposed } from "./cell";

/** For the field, or its slope in the unit cell, whichever way the face looks, if axis `derivative` crosses the face. */
function endMatrix(list: usize, face: i32, derivative: i32): Matrix {
  return changetype<Matrix>(load<usize>(list + 4 * <usize>((derivative === face >> 1 ? 2 : 0) + (face & 1))));
}

/** From a cell's coefficients to the field, or that slope, at the points of a face. */
export function trace<T>(
  values: usize,
  batches: Batches,
  face: i32,
  derivative: i32,
  coefficients: usize,
  work: usize,
): void {
  const tables = batches.tables;
  const dimension = batches.dimension;
  const axis = face >> 1;
  const size = tables.size;
  const onFace = tables.collocated ? values : work;
  const row = endMatrix(tables.ends, face, derivative);
  contract<T>(onFace, row, coefficients, tensorSize(size, axis), tensorSize(size, dimension - 1 - axis), false);
  if (onFace === work)
    evaluate<T>(values, tables, dimension - 1, work, work + vectors(tensorSize(size, dimension - 1)));
}

/** Adds Σ φ `values`, or Σ ∂φ `values`, over the points of a face to the coefficient of each function φ. */
export function addTraceTransposed<T>(
  coefficients: usize,
  batches: Batches,
  face: i32,
  derivative: i32,
  values: usize,
  work: usize,
): void {
  const tables = batches.tables;
  const dimension = batches.dimension;
  const axis = face >> 1;
  const size = tables.size;
  const onFace = tables.collocated ? values : work;
  const rest = work + vectors(tensorSize(size, dimension - 1));
  if (onFace === work) evaluateTransposed<T>(work, tables, dimension - 1, values, rest, false);
  const column = endMatrix(tables.endsTransposed, face, derivative);
  contract<T>(coefficients, column, onFace, tensorSize(size, axis), tensorSize(size, dimension - 1 - axis), true);
}
