// What the terrain readers give.
import type { Plane, Window } from "../raster/band.ts";

export type { Window };

/** Heights along a line, in metres, at ascending distances. */
export interface Transect {
  readonly name: string;
  readonly distance: Float64Array;
  readonly height: Float64Array;
}

export interface Raster extends Plane {
  readonly name: string;
  /** Metres in a unit of height. Absent where the file does not say. */
  readonly heightUnit?: number;
  /** The heights in a window, row-major, in a new array, with NaN for holes. */
  read(window: Window): Promise<Float64Array>;
}
