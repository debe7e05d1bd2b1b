// Where each variable lies in a file, after Unidata's "NetCDF Classic and 64-bit Offset Format" specification.
import { InputError } from "../../errors.ts";
import { ARRAY_TYPES, type Dataset, UNLIMITED, type Variable } from "./dataset.ts";

export const MAGIC = 0x43444602; // "CDF", then version 2
export const RECORD_COUNT_OFFSET = 4;
export const LIST_TAGS = { dimensions: 10, variables: 11, attributes: 12 } as const;
export const TYPE_CODES = { char: 2, int: 4, float: 5, double: 6 } as const;

/** The header gives a variable's size in 32 bits. */
const LARGEST_SLAB = 2 ** 32 - 4;

/** The place of a fixed variable, or of the first record of a record variable. */
export interface Slab {
  readonly variable: Variable;
  readonly inRecord: boolean;
  readonly length: number;
  readonly bytes: number;
  readonly begin: number;
}

export interface Layout {
  /** By name, in the order of the header. */
  readonly slabs: ReadonlyMap<string, Slab>;
  readonly recordsBegin: number;
  readonly recordBytes: number;
}

function measure(variable: Variable, lengths: Dataset["dimensions"]): Omit<Slab, "begin"> {
  const { name, type, dimensions } = variable;
  const inRecord = dimensions.length > 0 && lengths[dimensions[0]] === UNLIMITED;
  let length = 1;
  for (const dimension of dimensions.slice(inRecord ? 1 : 0)) {
    if (!(lengths[dimension] > 0)) throw new InputError(`${name}: "${dimension}" is not a dimension of fixed length.`);
    length *= lengths[dimension];
  }
  const bytes = length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  if (bytes > LARGEST_SLAB) throw new InputError(`${name}: NetCDF holds at most 4 GiB of a variable at each time.`);
  return { variable, inRecord, length, bytes };
}

/** Packs the fixed variables after the header, and the records after them. */
export function layOut(dataset: Dataset, headerBytes: number): Layout {
  if (Object.values(dataset.dimensions).filter((length) => length === UNLIMITED).length > 1) {
    throw new InputError("NetCDF allows one record dimension.");
  }
  const sizes = dataset.variables.map((variable) => measure(variable, dataset.dimensions));
  const recordsBegin = sizes.reduce((end, size) => end + (size.inRecord ? 0 : size.bytes), headerBytes);
  const next = { fixed: headerBytes, record: recordsBegin };
  const slabs = new Map<string, Slab>();
  for (const size of sizes) {
    const { name } = size.variable;
    if (slabs.has(name)) throw new InputError(`Two variables of one NetCDF file are called "${name}".`);
    const part = size.inRecord ? "record" : "fixed";
    slabs.set(name, { ...size, begin: next[part] });
    next[part] += size.bytes;
  }
  return { slabs, recordsBegin, recordBytes: next.record - recordsBegin };
}
