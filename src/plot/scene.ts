// What pictures take from a model that is at hand.

import { lagrangeNodes } from "../models/lagrange.ts";
import { EDGES, type Model } from "../models/model.ts";
import type { Snapshot } from "../output/snapshot.ts";

/** All but `field` can be posted to a page. */
export function sceneOf(model: Model): Omit<Snapshot, "title" | "time"> {
  const { fields, views, polynomials, slice } = model;
  const { georeference: _, ...grid } = model.grid;
  if (slice) {
    const field = (name: string) => (name === EDGES ? slice.edges() : slice.field(name));
    return { grid, fields, views, lattice: slice.lattice, field };
  }
  if (!polynomials || polynomials.elements) return { grid, fields, views, field: (name) => model.field(name) };
  const nodes = lagrangeNodes(grid, polynomials.degree);
  const degrees = new Map(polynomials.fields.map((name) => [name, polynomials.degree]));
  const field = (name: string) => (degrees.has(name) ? polynomials.evaluate(name, nodes) : model.field(name));
  return { grid, fields, views, degrees, field };
}
