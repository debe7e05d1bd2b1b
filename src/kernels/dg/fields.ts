// The fields of one DG grid. Users see one element after another; the kernels see batches, with an element a lane.
import { InputError } from "../../errors.ts";
import type { Block } from "../../runtime/arena.ts";
import { type FlatRuntime, FlatVectors } from "../../solvers/flat.ts";
import { refuse } from "../arguments.ts";
import { product, type Space } from "./space.ts";
import type { DgField, DgValues } from "./types.ts";

type Values = Float32Array | Float64Array;

/** What a field holds: coefficients, values within the elements, or else values on face 2 axis + side. */
export const [COEFFICIENTS, CELLS] = [-2, -1];

export interface Stored {
  readonly kind: number;
  readonly block: Block<Values>;
  /** Shared by the fields of one kind. */
  readonly vectors: FlatVectors<Values>;
}

export class Fields {
  readonly lanes: number;
  readonly batches: number;
  readonly #runtime: FlatRuntime;
  readonly #space: Space;
  readonly #stored = new WeakMap<DgField, Stored>();
  readonly #vectors = new Map<number, FlatVectors<Values>>();

  constructor(runtime: FlatRuntime, space: Space) {
    this.#runtime = runtime;
    this.#space = space;
    this.lanes = 16 / space.precision.BYTES_PER_ELEMENT;
    this.batches = Math.ceil(product(space.elements) / this.lanes);
  }

  /** Where entry `n` of an element lies, if each has `size`. assembly/dg/library/laplacian.ts relies on this order. */
  index(element: number, n: number, size: number): number {
    return ((element % this.batches) * size + n) * this.lanes + Math.floor(element / this.batches);
  }

  create(kind: number, values: DgValues = 0): DgField {
    const { elements, tables, precision } = this.#space;
    const sides = kind === COEFFICIENTS ? elements.map(() => tables.values[0]) : this.#pointsOf(kind);
    const size = product(sides.map(({ length }) => length));
    const length = size * product(elements);
    const vectors =
      this.#vectors.get(kind) ?? new FlatVectors(this.#runtime, precision, size * this.batches * this.lanes);
    this.#vectors.set(kind, vectors);
    const block = vectors.create();
    const place = (n: number) => this.index(Math.floor(n / size), n % size, size);
    const field: DgField = {
      set: (given) => {
        const list = this.#listOf(given, kind, length);
        const { values } = block;
        for (let n = 0; n < length; n++) values[place(n)] = list[n];
      },
      toArray() {
        const { values } = block;
        return new Float64Array(length).map((_, n) => values[place(n)]);
      },
    };
    if (values !== 0) field.set(values);
    this.#stored.set(field, { kind, block, vectors });
    return field;
  }

  find(key: string, field: unknown): Stored {
    const stored = this.#stored.get(field as DgField);
    if (!stored) throw new InputError(`${key}: expected a field made by this grid`);
    return stored;
  }

  /** Along each axis of the unit cell. */
  #pointsOf(kind: number): Float64Array[] {
    const { elements, tables } = this.#space;
    return elements.map((_, axis) => (axis === kind >> 1 ? Float64Array.of(kind & 1) : tables.rule.points));
  }

  /** Gives the position of each entry of a user's list. */
  #positions(kind: number): (n: number) => number[] {
    const { elements, widths } = this.#space;
    const points = this.#pointsOf(kind);
    const radices = [...points.map(({ length }) => length), ...elements];
    const strides = radices.map((_, k) => product(radices.slice(0, k)));
    const digit = (n: number, k: number) => Math.floor(n / strides[k]) % radices[k];
    return (n) => widths.map((width, axis) => width * (digit(n, points.length + axis) + points[axis][digit(n, axis)]));
  }

  #listOf(values: DgValues, kind: number, length: number): Float64Array {
    const list = new Float64Array(length);
    const numeric = (value: unknown) => (typeof value === "number" ? value : Number.NaN);
    if (typeof values === "number") list.fill(values);
    else if (typeof values === "function" && kind !== COEFFICIENTS) {
      const positionOf = this.#positions(kind);
      for (let n = 0; n < length; n++) list[n] = numeric(values(...positionOf(n)));
    } else if (typeof values !== "object" || !values?.length) {
      refuse("values", kind === COEFFICIENTS ? "a number or a list" : "a number, a list or a function", values);
    } else if (values.length !== length) refuse("values", `${length} numbers`, values.length);
    else for (let n = 0; n < length; n++) list[n] = numeric(values[n]);

    const wrong = list.findIndex((value) => !Number.isFinite(this.lanes === 4 ? Math.fround(value) : value));
    if (wrong >= 0) throw new InputError(`values: entry ${wrong} is not a finite number in the grid's precision`);
    return list;
  }
}
