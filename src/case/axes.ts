// The axes of a grid, and the points at which fields are sampled.
import { z } from "zod";
import { InputError } from "../errors.ts";
import { count, isMap, oneOf, quantity } from "./values.ts";

const MAX_CELLS = 1_000_000;
const MAX_SAMPLE_POINTS = 20_000_000;

const length = quantity("length");

type Coordinate = z.ZodType<number, number | string>;

/** From the library, a list may be a typed array. */
const listOf = (coordinate: Coordinate, min: number) =>
  z
    .custom<ArrayLike<number | string> & object>()
    .transform((list): unknown => (ArrayBuffer.isView(list) ? Array.from(list) : list))
    .pipe(
      z
        .array(coordinate)
        .min(min)
        .max(MAX_CELLS + 1),
    );

/** `intervals + 1` evenly spaced values that begin and end exactly at `from` and `to`. */
function linspace(from: number, to: number, intervals: number): Float64Array {
  const values = Float64Array.from({ length: intervals + 1 }, (_, i) => from + ((to - from) * i) / intervals);
  values[intervals] = to;
  return values;
}

const firstDisorder = (values: ArrayLike<number>) =>
  Array.from(values).findIndex((v, i) => i > 0 && !(v > values[i - 1]));

const evenAxis = z
  .strictObject({ from: length.optional(), to: length.optional(), cells: count(1, MAX_CELLS) })
  .refine(({ from, to }) => from === undefined || to === undefined || to > from, {
    path: ["to"],
    error: 'must be greater than "from"',
  });

const listedAxis = z.strictObject({
  faces: listOf(length, 2).superRefine((faces, context) => {
    const i = firstDisorder(faces);
    if (i >= 0) context.addIssue({ code: "custom", path: [i], message: "each face must lie beyond the one before" });
  }),
});

/** `{from, to, cells}`, where a model may supply either end, or `{faces}`. */
export const axisSchema = oneOf((value) => (isMap(value) && "faces" in value ? listedAxis : evenAxis));
export type AxisSpec = z.output<typeof axisSchema>;

export const cellsOf = (axis: AxisSpec) => ("faces" in axis ? axis.faces.length - 1 : axis.cells);

/** The faces of the axis at `key`, such as `grid.x`. */
export function resolveAxis(spec: AxisSpec, key: string, defaults: { from?: number; to?: number } = {}): Float64Array {
  if ("faces" in spec) return Float64Array.from(spec.faces);
  const { from = defaults.from, to = defaults.to, cells } = spec;
  if (from === undefined || to === undefined) {
    throw new InputError(`${key}.${from === undefined ? "from" : "to"}: this key is required`);
  }
  const faces = linspace(from, to, cells);
  if (firstDisorder(faces) >= 0) {
    throw new InputError(`${key}: there is no room for ${cells} cells from ${from} m to ${to} m`);
  }
  return faces;
}

/** One coordinate, a list, or `{from, to, points}` with both ends included. */
function pointsOf(coordinate: Coordinate) {
  const list = listOf(coordinate, 1);
  const range = z
    .strictObject({ from: coordinate, to: coordinate, points: count(1, MAX_CELLS) })
    .refine(({ from, to, points }) => points > 1 || from === to, {
      path: ["points"],
      error: "must be at least 2, since both ends are included",
    });
  return oneOf((value) => (isMap(value) ? range : typeof value === "object" ? list : coordinate));
}

const pointsSchema = pointsOf(length);

export const sampleSchema = z.strictObject({
  x: pointsSchema.optional(),
  y: pointsSchema.optional(),
  z: pointsSchema.optional(),
  lon: pointsOf(quantity("angle")).optional(),
  lat: pointsOf(quantity("angle").pipe(z.number().min(-90).max(90))).optional(),
});

/** The coordinates of a sample along a grid's axes, in the order of `axes`. Unless `partial`, all must be given. */
export function resolveSample(
  spec: z.output<typeof sampleSchema>,
  key: string,
  axes: readonly string[],
  { partial = false } = {},
): Record<string, Float64Array> {
  const given = new Map(Object.entries(spec).filter(([, points]) => points !== undefined));
  const grid = `the grid's axes are ${axes.toSorted().join(", ")}`;
  const extra = [...given.keys()].find((name) => !axes.includes(name));
  if (extra) throw new InputError(`${key}.${extra}: there is no such axis; ${grid}`);

  let total = 1;
  const entries = axes
    .filter((name) => !partial || given.has(name))
    .map((name) => {
      const points = given.get(name);
      if (points === undefined) throw new InputError(`${key}.${name}: this key is required; ${grid}`);
      const values = isMap(points)
        ? linspace(points.from, points.to, points.points - 1)
        : Float64Array.from([points].flat());
      total *= values.length;
      return [name, values] as const;
    });
  if (total > MAX_SAMPLE_POINTS) throw new InputError(`${key}: ${total} points; the limit is ${MAX_SAMPLE_POINTS}`);
  return Object.fromEntries(entries);
}
