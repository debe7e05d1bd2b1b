// The six sides of a Cartesian box.
import { z } from "zod";
import { isMap, oneOf, positive } from "./values.ts";

export type Side = `${"x" | "y" | "z"}${"min" | "max"}`;

export interface Boundary {
  readonly type: "wall" | "periodic" | "open";
  /** Of an open side's absorbing layer, m. */
  readonly width?: number;
  /** The damping time at the outer edge of that layer, s. */
  readonly timescale?: number;
}

const kind = z.enum(["wall", "periodic", "open"]);
const named = kind.transform((type): Boundary => ({ type }));
const detailed = z
  .strictObject({ type: kind, width: positive("length").optional(), timescale: positive("time").optional() })
  .refine(
    ({ type, width, timescale }) => type === "open" || (width ?? timescale) === undefined,
    "only an open boundary has a width or a timescale",
  );
const side = oneOf((value) => (isMap(value) ? detailed : named)).optional();

const sides = z.strictObject({
  x: side,
  xmin: side,
  xmax: side,
  y: side,
  ymin: side,
  ymax: side,
  z: side,
  zmin: side,
  zmax: side,
});

/** Every side's boundary: its own key's, or else its axis's, or else a wall. */
export function resolveBoundaries(spec: z.output<typeof sides> = {}): Record<Side, Boundary> {
  const wall: Boundary = { type: "wall" };
  const { x = wall, y = wall, z = wall } = spec;
  const { xmin = x, xmax = x, ymin = y, ymax = y, zmin = z, zmax = z } = spec;
  return { xmin, xmax, ymin, ymax, zmin, zmax };
}

export const boundariesSchema = sides.superRefine((spec, context) => {
  const boundaries = resolveBoundaries(spec);
  for (const axis of ["x", "y", "z"] as const) {
    const [low, high] = [`${axis}min`, `${axis}max`] as const;
    if ((boundaries[low].type === "periodic") === (boundaries[high].type === "periodic")) continue;
    const message = `${low} and ${high} must be periodic together or not at all`;
    context.addIssue({ code: "custom", path: [spec[low] ? low : high], message });
  }
});
