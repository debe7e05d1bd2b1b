// What the output needs to know of a raster's placement.
import type { Pair } from "../formats/projection/crs.ts";
import type { Raster } from "../formats/terrain/relief.ts";
import type { Georeference } from "../grids/georeference.ts";
import { hypot } from "../runtime/math.ts";
import { toward } from "./compass.ts";
import type { Placement } from "./placement.ts";

/** Half the stretch of a meridian from which its direction is found, degrees. */
const STEP = 1e-3;

/** `bearing` is that of a 2D grid. */
export function georeferenceOf({ crs }: Raster, placement: Placement, bearing?: number): Georeference {
  const { map, latitude } = placement;
  const { east, north } = toward(bearing ?? 90);
  const toGrid = ([e, n]: Pair): Pair => [e * east + n * north, n * east - e * north];
  // The x and y of a raster in Web Mercator have been turned into degrees, but its users know the metres.
  const original = latitude === undefined || crs?.rotated ? undefined : crs?.projection;
  const fromFile = (x: number, y: number) => toGrid(placement.fromFile(...(original?.toLonLat(x, y) ?? [x, y])));
  if (!map) return { fromFile, north: () => toGrid([0, 1]) };

  const toLonLat = (x: number, y: number) => map.toLonLat(x * east - y * north, x * north + y * east);
  const fromLonLat = (lon: number, lat: number) => toGrid(map.fromLonLat(lon, lat));
  return {
    fromFile,
    north(x, y) {
      if (latitude !== undefined) return toGrid([0, 1]);
      const [lon, lat] = toLonLat(x, y);
      const [from, to] = [Math.max(lat - STEP, -90), Math.min(lat + STEP, 90)].map((end) => fromLonLat(lon, end));
      const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
      return [dx / hypot(dx, dy), dy / hypot(dx, dy)];
    },
    earth: { toLonLat, fromLonLat, map: bearing === undefined ? map.description : undefined },
  };
}
