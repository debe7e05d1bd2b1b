import type { Attributes, Dataset, NetcdfArray, Variable } from "./dataset.ts";
import { ARRAY_TYPES } from "./dataset.ts";
import { decodeHeader } from "./decode-header.ts";
import { encodeHeader } from "./encode-header.ts";
import { type Layout, RECORD_COUNT_OFFSET, type Slab } from "./layout.ts";
import { type ByteStore, MemoryStore } from "./store.ts";
import { decodeValues, encodeValues, pieceEncoder } from "./values.ts";

function fillValue({ attributes }: Variable): number | undefined {
  const fill = attributes?._FillValue;
  return typeof fill === "number" ? fill : typeof fill === "object" ? fill[0] : undefined;
}

/**
 * A 64-bit-offset NetCDF file that grows a record at a time.
 * Its record count never covers a record that is not whole, so it opens however the writer was stopped.
 */
export class NetcdfFile {
  readonly #store: ByteStore;
  readonly #layout: Layout;
  #dataset: Dataset;
  #records: number;

  private constructor(store: ByteStore, dataset: Dataset, layout: Layout, records: number) {
    this.#store = store;
    this.#dataset = dataset;
    this.#layout = layout;
    this.#records = records;
  }

  /** Writes `dataset` to an empty store, with as many records as its variables have data for. */
  static create(store: ByteStore, dataset: Dataset): NetcdfFile {
    const { header, layout } = encodeHeader(dataset, 0);
    const file = new NetcdfFile(store, dataset, layout, 0);
    const slabs = [...layout.slabs.values()];
    const records = Math.max(0, ...slabs.map((s) => (s.inRecord ? (s.variable.data?.length ?? 0) / s.length : 0)));
    store.write(0, header);
    for (const slab of slabs) file.#write(slab, slab.variable.data ?? [], slab.inRecord ? Math.ceil(records) : 1);
    file.#setRecords(records);
    return file;
  }

  /** Opens a file that `create` wrote. Throws an `InputError` if it is damaged or of another kind. */
  static open(store: ByteStore): NetcdfFile {
    const { dataset, layout, records } = decodeHeader(store);
    return new NetcdfFile(store, dataset, layout, records);
  }

  /** What the header says. Use `read` for the data. */
  get dataset(): Dataset {
    return this.#dataset;
  }

  get records(): number {
    return this.#records;
  }

  /** Adds a record. Its variables are asked for one by one, whole or in pieces, so that little need be in memory. */
  append(valuesOf: (name: string) => ArrayLike<number> | Generator<ArrayLike<number>>): void {
    const encode = pieceEncoder();
    for (const [name, { variable, inRecord, length, bytes, begin }] of this.#layout.slabs) {
      if (!inRecord) continue;
      const values = valuesOf(name);
      let done = 0;
      for (const piece of "length" in values ? [values] : values) {
        const offset = begin + this.#records * this.#layout.recordBytes + done * (bytes / length);
        done += piece.length;
        if (done <= length) this.#store.write(offset, encode(variable.type, piece, fillValue(variable)));
      }
      if (done !== length) throw new RangeError(`"${name}" needs ${length} values, but has ${done}.`);
    }
    this.#setRecords(this.#records + 1);
  }

  /** Keeps the first `records` records, and drops all that follows, a half-written record included. */
  truncate(records: number): void {
    this.#setRecords(Math.min(records, this.#records));
    this.#store.truncate(this.#layout.recordsBegin + this.#records * this.#layout.recordBytes);
  }

  /** Overwrites the global attributes, unless that would move the data. Returns whether it did. */
  replaceAttributes(attributes: Attributes): boolean {
    const dataset = { ...this.#dataset, attributes };
    const { header, layout } = encodeHeader(dataset, this.#records);
    if (layout.recordsBegin !== this.#layout.recordsBegin) return false;
    this.#store.write(0, header);
    this.#dataset = dataset;
    return true;
  }

  /** The entries of a fixed variable, or of one record of a record variable. */
  lengthOf(name: string): number {
    return this.#layout.slabs.get(name)?.length ?? 0;
  }

  /** A fixed variable, or one record of a record variable: all of it, or the entries from one index up to another. */
  read(name: string, record = 0, span?: readonly [number, number]): NetcdfArray {
    const slab = this.#layout.slabs.get(name);
    if (!slab) throw new RangeError(`${this.#store.name} has no variable "${name}".`);
    if (!(record >= 0 && record < (slab.inRecord ? this.#records : 1))) {
      throw new RangeError(`${this.#store.name} has no record ${record} of "${name}".`);
    }
    const [from, to] = (span ?? [0, slab.length]).map((n) => Math.min(n, slab.length) * (slab.bytes / slab.length));
    const bytes = this.#store.read(slab.begin + record * this.#layout.recordBytes + from, to - from);
    return decodeValues(slab.variable.type, bytes, fillValue(slab.variable));
  }

  #write({ variable, length, bytes, begin }: Slab, values: ArrayLike<number>, count: number): void {
    if (values.length !== count * length) {
      throw new RangeError(`"${variable.name}" needs ${count * length} values, but has ${values.length}.`);
    }
    const encoded = encodeValues(variable.type, values, fillValue(variable));
    for (let i = 0; i < count; i++) {
      this.#store.write(begin + i * this.#layout.recordBytes, encoded.subarray(i * bytes, (i + 1) * bytes));
    }
  }

  #setRecords(records: number): void {
    this.#store.write(RECORD_COUNT_OFFSET, encodeValues("int", [records]));
    this.#records = records;
  }
}

/** A whole file. */
export function encodeNetcdf(dataset: Dataset): Uint8Array {
  const valueBytes = ({ type, data }: Variable) => (data?.length ?? 0) * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  const size = dataset.variables.reduce((sum, v) => sum + valueBytes(v), encodeHeader(dataset, 0).header.length);
  const store = new MemoryStore("the new file", new Uint8Array(size));
  NetcdfFile.create(store, dataset);
  return store.bytes;
}

/** Opens the bytes of a file that foehn wrote. `name` is for messages. */
export function decodeNetcdf(name: string, bytes: Uint8Array): NetcdfFile {
  return NetcdfFile.open(new MemoryStore(name, bytes));
}
