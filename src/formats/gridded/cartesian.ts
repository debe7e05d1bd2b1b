// A field from a file whose coordinates are named as the grid's axes, such as the fields.nc of an earlier run.

import { InputError } from "../../errors.ts";
import { brief, show } from "../../messages.ts";
import { fractionalIndex } from "../intervals.ts";
import type { ByteSource } from "../source.ts";
import { openGridded, type Quantity } from "./index.ts";

const AXES = ["x", "y", "z"];
/** How far a point among gaps looks for valid values, in cells. */
const FURTHEST_REACH = 3;

export interface FieldOptions {
  readonly variable?: string;
  /** The variable to read if none is named, unless the file has just one field. */
  readonly defaultVariable: string;
  /** Left out, the values keep the file's unit, as a tracer's do. */
  readonly quantity?: Quantity;
}

export interface GriddedOptions extends FieldOptions {
  /** Those of x, y and z that the grid has. The field is uniform along any that the file lacks. */
  readonly axes: readonly string[];
  /** For x and y, the ends of the only part that will be asked for, m. Nothing else is then read. */
  readonly region?: Region;
}

export type Region = readonly (readonly [number, number])[];

/** The nodes that points between `ends` may draw on. */
function spanOf(nodes: Float64Array, ends: readonly number[] | undefined): { start: number; count: number } {
  if (!ends) return { start: 0, count: nodes.length };
  const indices = ends.map((end) => Math.max(0, Math.min(nodes.length - 1, fractionalIndex(nodes, end))));
  const start = Math.max(0, Math.floor(Math.min(...indices)) - FURTHEST_REACH);
  return { start, count: Math.min(nodes.length, Math.ceil(Math.max(...indices)) + FURTHEST_REACH + 1) - start };
}

/**
 * The field at its last time, interpolated linearly. Models ask for points on faces and in cut cells, so up to a cell
 * beyond the outermost coordinates, and next to gaps, the nearest valid values stand in.
 */
export async function readGriddedField(source: ByteSource, options: GriddedOptions) {
  const field = (await openGridded(source)).choose(options.variable, options.defaultVariable);
  const dimensions = AXES.map((axis) =>
    options.axes.includes(axis) ? field.dimensions.find((name) => name.toLowerCase() === axis) : undefined,
  );
  const extra = field.varyingBeyond(dimensions);
  if (extra !== undefined) {
    throw new InputError(
      `${field.label} varies along ${show(extra)}, but the axes here are ${options.axes.join(", ")}`,
    );
  }
  const nodes = await Promise.all(dimensions.map((name) => (name ? field.positions(name) : Float64Array.of(0))));
  const spans = nodes.map((along, axis) => spanOf(along, options.region?.[axis]));
  const ranges = dimensions.flatMap((dimension, axis) => (dimension ? [{ dimension, ...spans[axis] }] : []));
  const values = await field.read(ranges.toReversed(), options.quantity);
  const [columns, rows] = spans;
  const [nx, ny, nz] = nodes.map(({ length }) => length);

  function locate(axis: number, position: number): number {
    const along = nodes[axis];
    const index = fractionalIndex(along, position);
    if (index >= -1 - 1e-9 && index <= along.length + 1e-9) return Math.max(0, Math.min(along.length - 1, index));
    const range = [along[0], along[along.length - 1]].sort((a, b) => a - b).map(brief);
    throw new InputError(
      `${field.label} covers ${AXES[axis]} = ${range.join(" to ")} m, but is needed at ${brief(position)} m`,
    );
  }

  /** The mean of the valid values less than `reach` cells away, under a tent. With a reach of 1 it is trilinear. */
  function blend(i: number, j: number, k: number, reach: number): number {
    const first = (index: number) => Math.max(0, Math.floor(index - reach) + 1);
    let [sum, weights] = [0, 0];
    for (let c = first(k); c < Math.min(nz, k + reach); c++) {
      for (let b = first(j); b < Math.min(ny, j + reach); b++) {
        for (let a = first(i); a < Math.min(nx, i + reach); a++) {
          const value = values[(c * rows.count + b - rows.start) * columns.count + a - columns.start];
          if (Number.isNaN(value)) continue;
          const weight = (reach - Math.abs(a - i)) * (reach - Math.abs(b - j)) * (reach - Math.abs(c - k));
          sum += weight * value;
          weights += weight;
        }
      }
    }
    return sum / weights;
  }

  return (x: number, y: number, z: number): number => {
    const [i, j, k] = [locate(0, x), locate(1, y), locate(2, z)];
    let value = blend(i, j, k, 1);
    for (let reach = 1.5; reach <= FURTHEST_REACH && Number.isNaN(value); reach += 0.5) value = blend(i, j, k, reach);
    if (!Number.isNaN(value)) return value;
    const place = options.axes.map((axis) => `${axis} = ${brief([x, y, z][AXES.indexOf(axis)])} m`);
    throw new InputError(`${field.label} has no values near ${place.join(", ")}`);
  };
}
