// One raster out of several. Where they overlap the later one shows, unless it has a hole there.
import { InputError } from "../../errors.ts";
import type { Band, Window } from "./band.ts";

const MOST_PIXELS = 1 << 27;

export interface Piece {
  /** Where it lies in the mosaic, and the part of the tile that goes there. Either may have fractions of pixels. */
  readonly target: Window;
  readonly part: Window;
  /** Called only when the piece is needed. Its values have NaN for holes. */
  tile(): Promise<Pick<Band, "x" | "y" | "read">>;
}

/** For each pixel along one axis of a window, that of the tile under its middle, or -1. */
function under(first: number, count: number, target: number[], part: number[], pixels: number): Int32Array {
  return new Int32Array(count).map((_, i) => {
    const along = first + i + 0.5 - target[0];
    const index = Math.floor(part[0] + (along * part[1]) / target[1] + 1e-9);
    return along >= 0 && along < target[1] && index >= 0 && index < pixels ? index : -1;
  });
}

function spanOf(indices: Int32Array): [first: number, count: number] {
  const inside = indices.filter((index) => index >= 0);
  return [inside[0], inside.length > 0 ? inside[inside.length - 1] - inside[0] + 1 : 0];
}

export function mosaicOf(name: string, pieces: readonly Piece[]): Band["read"] {
  return async ({ column, row, columns, rows }) => {
    const values = new Float64Array(columns * rows).fill(Number.NaN);
    for (const { target, part, tile } of pieces) {
      if (target.column >= column + columns || target.column + target.columns <= column) continue;
      if (target.row >= row + rows || target.row + target.rows <= row) continue;
      const { x, y, read } = await tile();
      const across = under(column, columns, [target.column, target.columns], [part.column, part.columns], x.length);
      const down = under(row, rows, [target.row, target.rows], [part.row, part.rows], y.length);
      const [[left, width], [top, height]] = [spanOf(across), spanOf(down)];
      if (width * height === 0) continue;
      if (width * height > MOST_PIXELS) throw new InputError(`${name} shrinks its tiles too much; use gdal_translate`);
      const block = await read({ column: left, row: top, columns: width, rows: height });
      for (let j = 0; j < rows; j++) {
        for (let i = 0; i < columns && down[j] >= 0; i++) {
          const value = across[i] < 0 ? Number.NaN : block[(down[j] - top) * width + across[i] - left];
          if (!Number.isNaN(value)) values[j * columns + i] = value;
        }
      }
    }
    return values;
  };
}
