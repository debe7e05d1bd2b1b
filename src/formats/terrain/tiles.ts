// Several files as one raster. They must be cut from one grid of pixels, in one coordinate system.
import { InputError } from "../../errors.ts";
import { evenly, LONGEST_SIDE, type Window } from "../raster/band.ts";
import { mosaicOf } from "../raster/mosaic.ts";
import type { Raster } from "./relief.ts";

/** How far a pixel may be from its place in the common grid, in pixels. */
const SLACK = 0.05;
/** How far apart two systems may put one point and still be the same, in degrees: about 2 m. */
const SAME_PLACE = 2e-5;

export function joinTiles(tiles: readonly Raster[]): Raster {
  const [first] = tiles;
  const name = `the mosaic of ${first.name} and ${tiles.length === 2 ? tiles[1].name : `${tiles.length - 1} others`}`;
  const unlike = (tile: Raster, what: string) =>
    new InputError(`${tile.name} and ${first.name} ${what}; gdalwarp joins them into one file`);
  for (const tile of tiles) {
    if (!sameSystem(first, tile)) throw unlike(tile, "are in different coordinate systems");
    if ((tile.heightUnit ?? 1) !== 1 && tiles.some((other) => other.heightUnit === undefined)) {
      throw new InputError(
        `${tile.name} has heights that are not in metres, and another tile states no unit; height_units sets it`,
      );
    }
  }

  /** The common pixels along an axis, and the index of each tile's first among them. */
  function align(axis: "x" | "y") {
    const own = first[axis];
    const step = (own[own.length - 1] - own[0]) / (own.length - 1);
    const starts = tiles.map((tile) => {
      const middles = tile[axis];
      // Tiles may lie on both sides of the date line.
      const turns =
        axis === "x" && first.coordinateUnit === "degrees" ? Math.round((middles[0] - own[0]) / 360.001) : 0;
      const index = (middle: number) => (middle - 360 * turns - own[0]) / step;
      const start = Math.round(index(middles[0]));
      if (middles.every((middle, i) => Math.abs(index(middle) - start - i) <= SLACK)) return start;
      throw unlike(tile, "do not lie on one grid of even pixels");
    });
    const from = starts.reduce((a, b) => Math.min(a, b));
    const count = tiles.reduce((most, tile, n) => Math.max(most, starts[n] + tile[axis].length - from), 0);
    if (count > LONGEST_SIDE) throw new InputError(`${name} is over the limit of ${LONGEST_SIDE} pixels a side`);
    return { middles: evenly(own[0] + from * step, step, count), starts: starts.map((start) => start - from) };
  }

  const [across, down] = [align("x"), align("y")];
  const pieces = tiles.map((tile, n) => {
    const part = { column: 0, row: 0, columns: tile.x.length, rows: tile.y.length };
    const scale = (tile.heightUnit ?? 1) / (first.heightUnit ?? 1);
    const read = async (window: Window) => (await tile.read(window)).map((height) => height * scale);
    return {
      part,
      target: { ...part, column: across.starts[n], row: down.starts[n] },
      tile: async () => ({ ...tile, read }),
    };
  });
  return { ...first, name, x: across.middles, y: down.middles, read: mosaicOf(name, pieces) };
}

function sameSystem(a: Raster, b: Raster): boolean {
  const [here, there] = [a, b].map(({ crs }) => crs?.projection?.toLonLat(b.x[0], b.y[0]));
  if (a.coordinateUnit !== b.coordinateUnit || a.crs?.problem !== b.crs?.problem) return false;
  return here && there ? here.every((angle, k) => Math.abs(angle - there[k]) <= SAME_PLACE) : here === there;
}
