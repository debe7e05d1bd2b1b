// The NetCDF data model, cut down to the three types that foehn writes. All are a whole number of 4-byte words.

export type NetcdfArray = Int32Array | Float32Array | Float64Array;
export type NetcdfType = "int" | "float" | "double";

/** Text is stored as UTF-8, and a bare number as a double. */
export type Attributes = Readonly<Record<string, string | number | NetcdfArray>>;

export interface Variable {
  readonly name: string;
  readonly type: NetcdfType;
  /** Slowest first. Only the first may be the record dimension. */
  readonly dimensions: readonly string[];
  /** If `_FillValue` is among them, it stands for NaN in the file. */
  readonly attributes?: Attributes;
  /** Row-major. For a record variable, all its records; left out, there are none yet. */
  readonly data?: ArrayLike<number>;
}

export interface Dataset {
  /** Lengths by name. One may be `UNLIMITED`: the record dimension. */
  readonly dimensions: Readonly<Record<string, number>>;
  readonly attributes?: Attributes;
  readonly variables: readonly Variable[];
}

export const UNLIMITED = 0;

export const ARRAY_TYPES = { int: Int32Array, float: Float32Array, double: Float64Array } as const;

export function typeOf(array: NetcdfArray): NetcdfType {
  return array instanceof Float64Array ? "double" : array instanceof Float32Array ? "float" : "int";
}
