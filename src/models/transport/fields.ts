// What the model's output is called.
import type { FieldInfo } from "../model.ts";

/** Ends the name of a tracer's element means. */
export const MEAN = "_mean";

/** Names that a tracer cannot have. */
export const RESERVED_NAMES: readonly string[] = [
  ...["x", "y"].flatMap((axis) => [axis, `${axis}_bounds`, `node_${axis}`]),
  ...["time", "terrain", "nv", "mesh", "node", "corner", "cell", "cell_nodes", "cell_area"],
];

export const describeFields = (tracers: readonly string[], axes: readonly string[]): FieldInfo[] =>
  tracers.flatMap((name) => [
    { name, axes, longName: name, units: "1", signed: false },
    { name: name + MEAN, axes, longName: `${name}, element mean`, units: "1", signed: false },
  ]);
