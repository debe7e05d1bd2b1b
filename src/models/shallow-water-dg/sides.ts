// The four sides of the basin, and what they prescribe.
import { resolveField } from "../../environment/fields.ts";
import type { OpenFile } from "../../formats/source.ts";
import { Boundary } from "../../generated/shallow-water-dg.ts";
import type { Line } from "../../grids/line.ts";
import type { ShallowWaterDgConfig } from "./schema.ts";

/** A periodic side has no ghosts, so its entry is never read. */
export const KINDS = { ...Boundary, periodic: -1 } as const;

export interface Side {
  readonly kind: keyof typeof KINDS;
  /** The level, or the discharge into the basin, at a distance along the side and a time. */
  readonly value?: (along: number, time: number) => number;
  readonly steady: boolean;
}

/** West, south, east and north, so that side `n` lies across axis `n % 2`. */
export async function resolveSides(
  { boundaries, define }: ShallowWaterDgConfig,
  open: OpenFile,
  x: Line,
  y: Line,
): Promise<Side[]> {
  const sides: Side[] = [];
  const positions = { xmin: x.from, ymin: y.from, xmax: x.to, ymax: y.to };
  for (const name of ["xmin", "ymin", "xmax", "ymax"] as const) {
    const axis = name[0] === "x" ? "x" : "y";
    const spec = boundaries[name] ?? boundaries[axis] ?? "wall";
    if (typeof spec === "string") {
      sides.push({ kind: spec, steady: true });
      continue;
    }
    const what = spec.h === undefined ? "discharge" : "h";
    const given = spec[what] ?? 0;
    const key = `boundaries.${boundaries[name] ? name : axis}.${what}`;
    const field = await resolveField(given, { key, define, open, axes: ["x", "y"], variables: ["x", "y", "t"] });
    const at = positions[name];
    sides.push({
      kind: what === "h" ? "level" : "discharge",
      value: (along, time) => (axis === "x" ? field(at, along, 0, time) : field(along, at, 0, time)),
      steady: typeof given === "number" || typeof given === "object",
    });
  }
  return sides;
}
