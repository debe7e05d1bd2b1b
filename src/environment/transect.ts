// Terrain from a table of distance and height. On a 3D grid it is a ridge along y.
import { interval, piecewiseLinear } from "../formats/intervals.ts";
import type { Transect } from "../formats/terrain/relief.ts";
import { checkInside, footprints } from "./nodes.ts";
import type { Terrain, TerrainFile } from "./terrain.ts";

export function transectTerrain(transect: Transect, { bearing, sea_level: sea = -Infinity }: TerrainFile): Terrain {
  const { name, distance } = transect;
  const [from, to] = [distance[0], distance[distance.length - 1]];
  const height = piecewiseLinear(
    distance,
    transect.height.map((h) => Math.max(h, sea)),
  );

  function meanAround(x: number, footprint: number): number {
    // Interpolation already averages over the spacing of the points, so only the rest of the footprint is added.
    const i = interval(distance, x);
    const half = Math.min((footprint - (distance[i + 1] - distance[i])) / 2, x - from, to - x);
    if (!(half > 1e-6 * footprint)) return height(x);
    let area = 0;
    for (let k = interval(distance, x - half); k + 1 < distance.length && distance[k] < x + half; k++) {
      const [left, right] = [Math.max(distance[k], x - half), Math.min(distance[k + 1], x + half)];
      area += (right - left) * (height((left + right) / 2) - height(x));
    }
    return height(x) + area / (2 * half);
  }

  return {
    extent: { x: [from, to] },
    resolution: (to - from) / (distance.length - 1),
    bearing,
    async heights(x, y) {
      checkInside("x", x, [from, to], name);
      const row = footprints(x).map((footprint, i) => meanAround(x[i], footprint));
      return new Float64Array(x.length * (y?.length ?? 1)).map((_, n) => row[n % x.length]);
    },
  };
}
