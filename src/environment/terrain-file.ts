// Terrain from a file, which is a transect or a raster.
import { InputError } from "../errors.ts";
import { openAll } from "../formats/source.ts";
import { readTerrain } from "../formats/terrain/index.ts";
import { brief } from "../messages.ts";
import type { Span, Terrain, TerrainContext, TerrainFile } from "./terrain.ts";

export async function fileTerrain(spec: TerrainFile, context: TerrainContext): Promise<Terrain> {
  const relief = await readTerrain(await openAll(spec.file, context.open), spec, context.note);
  const transect = "distance" in relief;
  for (const key of transect
    ? (["variable", "centre", "coordinate_units", "height_units"] as const)
    : (["columns"] as const)) {
    if (spec[key] === undefined) continue;
    const kind = transect ? "a transect, whose units go in its header or in columns" : "a raster";
    throw new InputError(`${key} does not apply to ${relief.name}, which is ${kind}`);
  }
  const terrain = transect
    ? (await import("./transect.ts")).transectTerrain(relief, spec)
    : await (await import("./raster.ts")).rasterTerrain(relief, spec, context);
  const { width } = spec;
  if (width === undefined || !terrain.extent) return terrain;

  const narrowed = (axis: string, [from, to]: Span): Span => {
    const centre = transect ? (from + to) / 2 : 0;
    const part = [Math.max(from, centre - width / 2), Math.min(to, centre + width / 2)] as const;
    if (part[1] - part[0] < 0.999 * width) {
      context.note(
        `terrain.width goes beyond ${relief.name}, so only ${axis} = ${brief(part[0])} to ${brief(part[1])} m is taken.`,
      );
    }
    return part;
  };
  const { x, y } = terrain.extent;
  return { ...terrain, extent: { x: narrowed("x", x), y: y && narrowed("y", y) } };
}
