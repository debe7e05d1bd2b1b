// What the terrain readers give.
import type { Crs } from "../projection/crs.ts";

/** Heights along a line, in metres, at ascending distances. */
export interface Transect {
  readonly name: string;
  readonly distance: Float64Array;
  readonly height: Float64Array;
}

/** A block of pixels. */
export interface Window {
  readonly column: number;
  readonly row: number;
  readonly columns: number;
  readonly rows: number;
}

export interface Raster {
  readonly name: string;
  /** The middles of the columns and rows, in the file's own coordinates and order. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Metres in a unit of `x` and `y`, and in a unit of height. Absent where the file does not say. */
  readonly coordinateUnit?: number | "degrees";
  readonly heightUnit?: number;
  readonly crs?: Crs;
  /** The heights in a window, row-major, in a new array, with NaN for holes. */
  read(window: Window): Promise<Float64Array>;
}

/** The most columns or rows of a raster. The whole Earth at one arc second has 1.3 million. */
export const LONGEST_SIDE = 1 << 22;

export const evenly = (first: number, step: number, count: number) =>
  new Float64Array(count).map((_, i) => first + i * step);
