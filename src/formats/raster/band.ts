// What the readers of rasters give to the gridded source.
import type { Crs } from "../projection/crs.ts";

/** A block of pixels. */
export interface Window {
  readonly column: number;
  readonly row: number;
  readonly columns: number;
  readonly rows: number;
}

export interface Plane {
  /** The middles of the columns and rows, in the file's own coordinates and order. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Metres in a unit of `x` and `y`. Absent where the file does not say. */
  readonly coordinateUnit?: number | "degrees";
  readonly crs?: Crs;
  /** Whether it is a GeoTIFF in EPSG:3857, whose coordinates count as degrees for terrain. */
  readonly webMercator?: boolean;
}

/** Value = `scale` × stored value + `offset`, in `units`. */
export interface Band extends Plane {
  readonly units?: string;
  readonly scale?: number;
  readonly offset?: number;
  /** The stored value that marks a hole. */
  readonly nodata?: number;
  /** The stored values in a window, row-major, in a new array, with NaN for those that are masked or left out. */
  read(window: Window): Promise<Float64Array>;
}

/** The most columns or rows of a raster. The whole Earth at one arc second has 1.3 million. */
export const LONGEST_SIDE = 1 << 22;
/** The largest raster in text, in bytes. */
export const TEXT_LIMIT = 256 << 20;

export const evenly = (first: number, step: number, count: number) =>
  new Float64Array(count).map((_, i) => first + i * step);

/** Reads windows of an array whose rows are `width` long. */
export function inMemory(values: Float64Array | Int16Array, width: number): Band["read"] {
  return async ({ column, row, columns, rows }) => {
    const block = new Float64Array(columns * rows);
    for (let j = 0; j < rows; j++)
      block.set(values.subarray((row + j) * width + column).subarray(0, columns), j * columns);
    return block;
  };
}
