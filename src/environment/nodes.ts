// The nodes of a grid, as a terrain file sees them.
import { InputError } from "../errors.ts";
import { brief } from "../messages.ts";
import type { Span } from "./terrain.ts";

/** The length of ground that each node stands for: halfway to its neighbours, on average. */
export function footprints(nodes: Float64Array): Float64Array {
  return nodes.map((_, i) => {
    const [before, after] = [Math.max(i - 1, 0), Math.min(i + 1, nodes.length - 1)];
    return after === before ? 0 : Math.abs(nodes[after] - nodes[before]) / (after - before);
  });
}

/** Throws unless the nodes lie in the span that a file covers, give or take the rounding in this message. */
export function checkInside(axis: string, nodes: Float64Array, [from, to]: Span, name: string): void {
  const slack = 1e-5 * Math.max(Math.abs(from), Math.abs(to));
  const outside = [nodes[0], nodes[nodes.length - 1]].find((node) => node < from - slack || node > to + slack);
  if (outside === undefined) return;
  throw new InputError(
    `the grid reaches ${axis} = ${brief(outside)} m, but ${name} covers ${axis} = ${brief(from)} to ${brief(to)} m`,
  );
}
