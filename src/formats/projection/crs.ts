// The coordinate reference system of a file.

export type Pair = readonly [number, number];

/** Between a file's own x and y and degrees of longitude and latitude. A point that has no image gives NaN. */
export interface Projection {
  toLonLat(x: number, y: number): Pair;
  fromLonLat(lon: number, lat: number): Pair;
}

/** What a file says of its coordinates. With neither `projection` nor `problem`, they are degrees or a local plane. */
export interface Crs {
  /** Metres in a unit of x and y. It is "degrees" about a rotated pole too, and absent if the file does not say. */
  readonly unit?: number | "degrees";
  /** Metres in a unit of height, if the system has a vertical part. */
  readonly heightUnit?: number;
  readonly projection?: Projection;
  /** Whether x and y are degrees about a rotated pole. */
  readonly rotated?: boolean;
  /** Why the projection that the file names cannot be used. Whoever needs it refuses the file with these words. */
  readonly problem?: string;
  /** Whether the datum is an old one whose shift to WGS 84 is unknown. */
  readonly unshifted?: boolean;
  /** Which of the units follow from the system alone, as the file does not state them beside its values. */
  readonly implied?: { readonly unit: boolean; readonly heightUnit: boolean };
}

/** The attributes of a variable or a file, as `Variable` gives them. */
export interface Attributes {
  text(name: string): string;
  numbers(name: string): readonly number[];
}

/** The longitude and latitude of every point, row-major. */
export interface LonLatArrays {
  readonly lon: Float64Array;
  readonly lat: Float64Array;
  readonly columns: number;
  readonly rows: number;
}

/** Coordinates for the columns and rows of a file that has none of its own, and their system. */
export interface Axes {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly crs: Crs;
}

/** The same meridian, within 180° of `near`. */
export const nearLongitude = (lon: number, near = 0) => lon - 360 * Math.round((lon - near) / 360);
