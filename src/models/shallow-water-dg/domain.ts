// Reads a case into a grid, its sides, and the modes of every field.
import { cellsOf, type FieldSpec, resolveAxis } from "../../case/schema.ts";
import { resolveField } from "../../environment/fields.ts";
import { createTerrain } from "../../environment/terrain.ts";
import { InputError } from "../../errors.ts";
import { Line } from "../../grids/line.ts";
import { brief } from "../../messages.ts";
import type { SetupContext } from "../model.ts";
import { checkMemory } from "../resources.ts";
import { type Modes, Projection } from "./projection.ts";
import type { Scheme, ShallowWaterDgConfig } from "./schema.ts";
import { resolveSides, type Side } from "./sides.ts";

export interface Domain {
  readonly x: Line;
  readonly y: Line;
  /** West, south, east and north. */
  readonly sides: readonly Side[];
  /** To the modes of the velocity. */
  readonly projection: Projection;
  readonly surface: Modes;
  /** About the same level as the surface. */
  readonly bed: Modes;
  readonly coriolis: Modes;
  readonly velocity: readonly Modes[];
  readonly windStress?: readonly Modes[];
  readonly tracers: ReadonlyMap<string, Modes>;
}

/** Modes along an axis, at the highest degree. */
export function sizesOf({ degree, equal_order, tracer_degree }: Scheme, hasTracers: boolean) {
  const velocity = degree + (equal_order ? 1 : 2);
  const tracer = tracer_degree === undefined ? velocity : tracer_degree + 1;
  return { surface: degree + 1, velocity, tracer, max: Math.max(velocity, hasTracers ? tracer : 0) };
}

/** Refuses a grid that is too large, before anything is read or allocated. */
function checkSize({ grid, scheme, tracers }: ShallowWaterDgConfig): void {
  const elements = cellsOf(grid.x) * cellsOf(grid.y);
  const count = Object.keys(tracers).length;
  const { surface, max } = sizesOf(scheme, count > 0);
  // The surface's arrays are mostly the solver's: its Krylov vectors and the bands of its preconditioner.
  const bytes = elements * (16 * max * max * (13 + count) + 8 * surface * surface * (49 + 5 * surface) + 128 * max);
  checkMemory(elements, bytes, "use fewer cells or a lower scheme.degree");
}

export async function createDomain(
  config: ShallowWaterDgConfig,
  { open, note, fileAxes }: SetupContext,
): Promise<Domain> {
  checkSize(config);
  const { grid, define, initial, physics, boundaries } = config;
  const terrain = await createTerrain(config.terrain, { open, note, fileAxes, define, grid, dimensions: 3 });
  const [x, y] = (["x", "y"] as const).map((name) => {
    const [from, to] = terrain.extent?.[name] ?? [];
    const periodic = (boundaries[`${name}min`] ?? boundaries[name]) === "periodic";
    return new Line(resolveAxis(grid[name], `grid.${name}`, { from, to }), periodic);
  });
  const sizes = sizesOf(config.scheme, true);
  const projection = new Projection(x, y, sizes.velocity);
  const tabulate = async (key: string, spec: FieldSpec, at = projection) => {
    if (typeof spec === "number") return new Float64Array(at.x.length * at.y.length).fill(spec);
    const variables = key.startsWith("physics") ? ["x", "y"] : ["x", "y", "t"];
    return at.tabulate(await resolveField(spec, { key, define, open, axes: ["x", "y"], variables }));
  };
  const project = async (key: string, spec: FieldSpec) =>
    typeof spec === "number" ? projection.constant(spec) : projection.project(await tabulate(key, spec));

  const ground = await terrain.heights(projection.x, projection.y);
  const heights = await tabulate("initial.h", initial.h);
  const dry = heights.findIndex((height, n) => !(height > ground[n]));
  if (dry >= 0) {
    const row = projection.x.length;
    throw new InputError(
      `initial.h: the surface must be above the bed, as this model has no dry ground; it is at ${brief(heights[dry])} m ` +
        `over terrain at ${brief(ground[dry])} m at x = ${brief(projection.x[dry % row])} m, ` +
        `y = ${brief(projection.y[Math.floor(dry / row)])} m`,
    );
  }
  const surface = projection.projectAnomaly(heights);
  const tracers = new Map<string, Modes>();
  const forTracers = new Projection(x, y, sizes.tracer);
  for (const [name, spec] of Object.entries(config.tracers)) {
    tracers.set(name, forTracers.projectAnomaly(await tabulate(`tracers.${name}`, spec, forTracers)));
  }
  const stress = physics.wind_stress;
  return {
    x,
    y,
    projection,
    surface,
    tracers,
    sides: await resolveSides(config, open, x, y),
    bed: projection.project(ground, surface.offset),
    coriolis: await project("physics.coriolis", physics.coriolis),
    velocity: [await project("initial.u", initial.u), await project("initial.v", initial.v)],
    windStress: stress && [
      await project("physics.wind_stress.x", stress.x),
      await project("physics.wind_stress.y", stress.y),
    ],
  };
}
