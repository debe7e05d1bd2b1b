// The fields of one grid, in WebAssembly memory. Users see no halos: each kernel's caller fills those that it reads.
import { InputError } from "../errors.ts";
import { Box, type Size } from "../grids/box.ts";
import type { Block } from "../runtime/arena.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { checkKeys, refuse } from "./arguments.ts";
import type { AnyField, Reals, Values, VectorField } from "./types.ts";

export type Axis = "x" | "y" | "z";
/** What lies beyond an edge: zeros, the other end of the axis, or the cubic through the last four points. */
type Edge = "zero" | "periodic" | "cubic";

export class Storage {
  readonly runtime: Runtime;
  readonly box: Box;
  readonly axes: readonly Axis[];
  readonly periodic: ReadonlySet<Axis>;
  readonly points: Readonly<Record<Axis, number>>;
  readonly length: number;
  readonly #blocks = new WeakMap<AnyField, Block>();

  constructor(runtime: Runtime, size: Size, periodic: readonly Axis[]) {
    this.runtime = runtime;
    this.box = new Box(runtime.arena, size);
    this.axes = size.is3d ? ["x", "y", "z"] : ["x", "z"];
    this.periodic = new Set(periodic);
    this.points = { x: size.nx, y: size.ny, z: size.nz };
    this.length = size.nx * size.ny * size.nz;
  }

  field(values: Values = 0): AnyField {
    const block = this.box.field();
    const field: AnyField = {
      set: (values) => this.write(block, this.#listOf(values)),
      toArray: () => this.read(block),
    };
    if (values !== 0) field.set(values);
    this.#blocks.set(field, block);
    return field;
  }

  blockOf(key: string, field: unknown): Block {
    const block = this.#blocks.get(field as AnyField);
    if (!block) throw new InputError(`${key}: expected a field made by this grid's field()`);
    return block;
  }

  /** In the order of `axes`. */
  componentsOf(key: string, vector: VectorField<Reals>): Block[] {
    checkKeys(key, vector, this.axes);
    return this.axes.map((axis) => this.blockOf(`${key}.${axis}`, vector[axis]));
  }

  /** A zero for each point, in the grid's precision. */
  list(): Reals {
    return new (this.box.double ? Float64Array : Float32Array)(this.length);
  }

  read({ values }: Block): Reals {
    const list = this.list();
    this.eachRow((at, n) => list.set(values.subarray(at, at + this.box.nx), n));
    return list;
  }

  write({ values }: Block, list: Reals): void {
    this.eachRow((at, n) => values.set(list.subarray(n, n + this.box.nx), at));
  }

  /** Visits each row along x, with where it starts among a block's values and in a user's list. */
  eachRow(visit: (at: number, n: number) => void): void {
    const { nx, ny, nz } = this.box;
    for (let k = 0; k < nz; k++) for (let j = 0; j < ny; j++) visit(this.box.index(0, j, k), (k * ny + j) * nx);
  }

  /** Fills the halos all round: by wrapping along a periodic axis, and by `edge` along the others. */
  fillHalos(block: Block, edge: Edge): void {
    for (const axis of this.axes) this.fillHalo(block, axis, this.periodic.has(axis) ? "periodic" : edge);
  }

  /** Fills one point before an axis and two after it, across the halos of earlier axes too, which makes the corners. */
  fillHalo({ values }: Block, axis: Axis, edge: Edge): void {
    const { nx, ny, nz, row, plane, is3d } = this.box;
    const rim = is3d ? 1 : 0;
    const [step, corner, lines, lineStep, length, along] = {
      x: [1, this.box.index(0, 0, 0), ny, plane, nz, row],
      y: [plane, this.box.index(-1, 0, 0), nz, row, nx + 3, 1],
      z: [row, this.box.index(-1, -rim, 0), ny + 3 * rim, plane, nx + 3, 1],
    }[axis];
    const layout = { count: length, along, step, span: this.points[axis] * step };
    for (let line = 0; line < lines; line++) {
      fillEnds(values, edge, corner + line * lineStep, layout);
    }
  }

  /** Zeroes the lanes by which each row's last vector overhangs it, which a sum would count. */
  trim({ values }: Block): void {
    const { nx } = this.box;
    if (nx % 4 === 0) return;
    this.eachRow((at) => {
      values[at + nx] = values[at + nx + 1] = values[at + nx + 2] = 0;
    });
  }

  #listOf(values: Values): Reals {
    const { nx, ny, is3d } = this.box;
    const list = this.list();
    const numeric = (value: unknown) => (typeof value === "number" ? value : Number.NaN);
    const indices = (n: number) => [n % nx, ...(is3d ? [Math.floor(n / nx) % ny] : []), Math.floor(n / (nx * ny))];
    if (typeof values === "number") list.fill(values);
    else if (typeof values === "function")
      for (let n = 0; n < list.length; n++) list[n] = numeric(values(...indices(n)));
    else if (typeof values !== "object" || !values?.length) refuse("values", "a number, a list or a function", values);
    else if (values.length !== list.length) refuse("values", `${list.length} numbers, one a point`, values.length);
    else
      list.set(values instanceof Float32Array || values instanceof Float64Array ? values : Array.from(values, numeric));

    const wrong = firstNotFinite(list);
    if (wrong < 0) return list;
    const number = this.box.double ? "number" : "single-precision number";
    throw new InputError(`values: the one at (${indices(wrong).join(", ")}) is not a finite ${number}`);
  }
}

function firstNotFinite(list: Reals): number {
  for (let n = 0; n < list.length; n++) if (!Number.isFinite(list[n])) return n;
  return -1;
}

/** For `count` lines that start `along` apart, whose points are `step` apart and whose ends are `span` apart. */
function fillEnds(v: Reals, edge: Edge, start: number, layout: Record<"count" | "along" | "step" | "span", number>) {
  const { count, along, step, span } = layout;
  for (let first = start, stop = start + count * along; first < stop; first += along) {
    const end = first + span;
    if (edge === "periodic") {
      v[first - step] = v[end - step];
      v[end] = v[first];
      v[end + step] = v[first + step];
    } else if (edge === "cubic") {
      v[first - step] = 4 * (v[first] + v[first + 2 * step]) - 6 * v[first + step] - v[first + 3 * step];
      v[end] = 4 * (v[end - step] + v[end - 3 * step]) - 6 * v[end - 2 * step] - v[end - 4 * step];
      // Read only with a weight of zero.
      v[end + step] = 0;
    } else {
      v[first - step] = v[end] = v[end + step] = 0;
    }
  }
}
