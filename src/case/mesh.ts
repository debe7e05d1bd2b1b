// The `grid` key of a model on a mesh of triangles, and the `boundaries` key of one on any mesh.
import { z } from "zod";
import { InputError } from "../errors.ts";
import { printable, show } from "../messages.ts";
import { axisSchema } from "./axes.ts";
import { isMap, oneOf } from "./values.ts";

const MAX_NAMES_LISTED = 40;

const fromAxes = z.strictObject({ x: axisSchema, y: axisSchema });
const fromFile = z.strictObject({ mesh: z.string().min(1) });

/** `{x, y}`, for two triangles a cell, or `{mesh}`, a Gmsh file. */
export const triangleGridSchema = oneOf((value) => (isMap(value) && "mesh" in value ? fromFile : fromAxes));
export type TriangleGridSpec = z.output<typeof triangleGridSchema>;

/** Boundaries by the name or tag of a group. What a boundary may be is for the model to say. */
export type MeshBoundaries<Boundary = unknown> = Readonly<Record<string, Boundary>>;

const isPeriodic = (boundary: unknown) => (isMap(boundary) ? boundary.type : boundary) === "periodic";

/** Those of the axes whose two sides are `periodic`. */
export function periodicAxes<Axis extends string>(boundaries: MeshBoundaries, axes: readonly Axis[]): Axis[] {
  const sides = axes.flatMap((axis) => [axis, `${axis}min`, `${axis}max`]);
  const stray = Object.keys(boundaries).find((key) => isPeriodic(boundaries[key]) && !sides.includes(key));
  if (stray !== undefined) {
    const names = `${axes.slice(0, -1).join(", ")} and ${axes.at(-1)}`;
    throw new InputError(`boundaries.${printable(stray)}: only ${names} can be periodic`);
  }
  return axes.filter((axis) => {
    const keys = [`${axis}min`, `${axis}max`];
    const [low, high] = keys.map((key) => isPeriodic(boundaries[key] ?? boundaries[axis]));
    if (low === high) return low;
    const key = keys.find((key) => key in boundaries);
    throw new InputError(`boundaries.${key}: ${keys.join(" and ")} must be periodic together or not at all`);
  });
}

/** Sides of cells, by the names of their groups. */
interface Grouped {
  readonly edges: number;
  readonly groups: ReadonlyMap<string, Int32Array>;
}

/** The group that the case names at `key`. */
export function groupNamed(groups: Grouped["groups"], name: string, key: string): Int32Array {
  const group = groups.get(name);
  if (group) return group;
  const names = [...groups.keys()].map((name) => (/^\w+$/.test(name) ? name : show(name)));
  const list = names.slice(0, MAX_NAMES_LISTED).join(", ") + (names.length > MAX_NAMES_LISTED ? " and more" : "");
  throw new InputError(`${key}: the mesh has no such boundary; it has ${list || "no names"}`);
}

/**
 * For each edge, the index in `Object.keys(boundaries)` of the key that governs it, or -1.
 * A group that lies within another, as `xmin` does in `x`, overrules it.
 */
export function boundaryOfEdges({ edges, groups }: Grouped, boundaries: MeshBoundaries): Int32Array {
  const keys = Object.keys(boundaries);
  const members = keys.map((key) => groupNamed(groups, key, `boundaries.${printable(key)}`));
  const owners = new Int32Array(edges).fill(-1);
  for (const i of [...keys.keys()].sort((a, b) => members[b].length - members[a].length)) {
    const before = new Set(members[i].map((edge) => owners[edge]));
    const rival = [...before].find((owner) => owner >= 0);
    if (rival !== undefined && (before.size > 1 || members[rival].length === members[i].length)) {
      const [key, other] = [keys[i], keys[rival]].map(printable);
      throw new InputError(`boundaries.${key}: shares edges with boundaries.${other}, so it is unclear which holds`);
    }
    for (const edge of members[i]) owners[edge] = i;
  }
  return owners;
}
