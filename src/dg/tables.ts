// A basis at the points of a rule, as matrices, and those matrices laid out for the kernels of assembly/dg.
import * as records from "../generated/dg.ts";
import type { Address } from "../runtime/address.ts";
import type { Arena, ValuesType } from "../runtime/arena.ts";
import { type Basis, lagrangeBasis } from "./bases.ts";
import type { Rule } from "./rules.ts";

/** A list of rows. */
export type Matrix = readonly Float64Array[];
/** The type of a lane: a vector has two of `Float64Array` or four of `Float32Array`. */
export type Precision = ValuesType<Float32Array | Float64Array>;

export interface Tables {
  readonly rule: Rule;
  /** A row for each point and a column for each function. */
  readonly values: Matrix;
  /** From values at the points to derivatives there. Exact if there are at least as many points as functions. */
  readonly derivative: Matrix;
  /** A row for r = 0 and one for r = 1. */
  readonly endValues: Matrix;
  readonly endSlopes: Matrix;
}

export function tabulate(basis: Basis, rule: Rule): Tables {
  return {
    rule,
    values: Array.from(rule.points, basis.values),
    derivative: Array.from(rule.points, lagrangeBasis(rule.points).slopes),
    endValues: [0, 1].map(basis.values),
    endSlopes: [0, 1].map(basis.slopes),
  };
}

export const transpose = (matrix: Matrix): Matrix =>
  Array.from(matrix[0], (_, column) => Float64Array.from(matrix, (row) => row[column]));

/** The address of a new array of vectors, each with one of `list` in every lane. */
export function storeSplats(arena: Arena, list: ArrayLike<number>, precision: Precision = Float64Array): Address {
  const lanes = 16 / precision.BYTES_PER_ELEMENT;
  const block = arena.array(precision, lanes * list.length);
  const { values } = block;
  for (let n = 0; n < values.length; n++) values[n] = list[Math.floor(n / lanes)];
  return block.valueOf();
}

/** The address of a new `Matrix` record, for `contract`. */
export function storeMatrix(arena: Arena, matrix: Matrix, precision: Precision = Float64Array): Address<"Matrix"> {
  const entries = matrix.flatMap((row) => [...row]);
  const size = { rows: matrix.length, columns: matrix[0].length };
  return arena.record(records.Matrix, { ...size, entries: storeSplats(arena, entries, precision) });
}

/** The address of a new `Tables` record, for the cell and face kernels. */
export function storeTables(arena: Arena, tables: Tables, precision: Precision = Float64Array): Address<"Tables"> {
  const { rule, values, derivative, endValues, endSlopes } = tables;
  const store = (matrix: Matrix) => storeMatrix(arena, matrix, precision);
  const ends = [...endValues, ...endSlopes].map((row) => [row]);
  const storeList = (list: Matrix[]) => arena.copy(Int32Array, list.map(store));
  const isIdentity = values.every((row, q) => row.length === values.length && row.every((v, n) => v === +(n === q)));
  const mirrors = (row: Float64Array, q: number) =>
    row.length === values.length &&
    row.every((v, n) => Math.abs(values[row.length - 1 - q][n] - (n % 2 ? -v : v)) < 1e-12);
  return arena.record(records.Tables, {
    size: values[0].length,
    points: values.length,
    collocated: Number(isIdentity),
    alternating: Number(values.every(mirrors)),
    weights: storeSplats(arena, rule.weights, precision),
    values: store(values),
    valuesTransposed: store(transpose(values)),
    derivative: store(derivative),
    derivativeTransposed: store(transpose(derivative)),
    ends: storeList(ends),
    endsTransposed: storeList(ends.map(transpose)),
  });
}

/** The `work` that any cell or face kernel needs, in bytes. Each thread needs its own. */
export function workBytes({ values }: Tables, dimension: number): number {
  const side = Math.max(values.length, values[0].length);
  return 2 * 16 * side * side * (dimension === 3 ? side : 1);
}
