// The ground that a chosen grid covers at its full resolution.
import { Scope } from "../../../case/formula.ts";
import { InputError } from "../../../errors.ts";
import { extent } from "../../../grids/extent.ts";
import { pow } from "../../../runtime/math.ts";
import type { EnvironmentContext } from "../../context.ts";
import { createTerrain, type Span, type Terrain, type TerrainSpec } from "../../terrain.ts";
import { distance } from "../wording.ts";

/** Beyond this the Earth is too round for a flat grid, m. */
const WIDEST = 3_000_000;
/** A formula's mountain ends where its height has fallen to this fraction. */
const FOOT = 0.01;
/** The points at which a formula is searched: this many to each tenfold of the distance, from 0.1 m to 10 000 km. */
const POINTS_PER_DECADE = 40;

export interface Cover {
  readonly terrain: Terrain;
  readonly x: Span;
  /** Absent in 2D. */
  readonly y?: Span;
}

export const lengthOf = ([from, to]: Span) => to - from;

const refusal = (reason: string) =>
  new InputError(`grid: foehn cannot choose one, as ${reason}; give grid.x and grid.z`);

function variesInY(spec: TerrainSpec, { define }: EnvironmentContext): boolean {
  if (typeof spec !== "string") return typeof spec === "function" && spec.length > 1;
  try {
    return !new Scope(["x"], define).compile(spec);
  } catch {
    return true;
  }
}

/** The box outside which a formula has settled to a plain. */
async function mountainOf(terrain: Terrain, is3d: boolean): Promise<Cover> {
  const outward = Array.from({ length: 8 * POINTS_PER_DECADE + 1 }, (_, n) => pow(10, n / POINTS_PER_DECADE - 1));
  const nodes = Float64Array.from([...outward.map((at) => -at).reverse(), 0, ...outward]);
  const heights = await terrain.heights(nodes, is3d ? nodes : undefined);
  const [lowest, highest] = extent(heights);
  if (lowest === highest) throw refusal("the terrain is flat wherever it looked");
  const [x, y] = [0, 1].map((): [number, number] => [Infinity, -Infinity]);
  const include = (span: [number, number], n: number) => {
    span[0] = Math.min(span[0], nodes[n - 1] ?? -Infinity);
    span[1] = Math.max(span[1], nodes[n + 1] ?? Infinity);
  };
  heights.forEach((height, n) => {
    if (Math.abs(height - heights[0]) <= FOOT * (highest - lowest)) return;
    include(x, n % nodes.length);
    if (is3d) include(y, Math.floor(n / nodes.length));
  });
  if (Math.max(lengthOf(x), lengthOf(y)) > WIDEST) {
    throw refusal("the terrain's formula does not settle to one plain on every side");
  }
  return { terrain, x, y: is3d ? y : undefined };
}

export async function findCover(spec: TerrainSpec | undefined, context: EnvironmentContext): Promise<Cover> {
  if (spec === undefined) throw refusal("there is no terrain to give it a size");
  if (typeof spec !== "object") {
    const is3d = variesInY(spec, context);
    return mountainOf(await createTerrain(spec, { ...context, dimensions: is3d ? 3 : 2 }), is3d);
  }
  const terrain = await createTerrain(spec, { ...context, grid: {} });
  const { x, y } = terrain.extent as NonNullable<Terrain["extent"]>;
  const width = Math.max(lengthOf(x), y ? lengthOf(y) : 0);
  if (width > WIDEST && !("width" in spec && spec.width)) {
    throw new InputError(
      `terrain: is ${distance(width)} across, too wide for a flat grid; pick a part with terrain.centre and terrain.width`,
    );
  }
  return { terrain, x, y };
}
