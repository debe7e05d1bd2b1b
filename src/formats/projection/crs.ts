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
  /** Why the projection that the file names cannot be used. Whoever needs it refuses the file with these words. */
  readonly problem?: string;
  /** Whether the datum is an old one whose shift to WGS 84 is unknown. */
  readonly unshifted?: boolean;
  /** Which of the units follow from an EPSG code alone. */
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

// index.ts, which is to be loaded lazily, exports these. All are async, and put what they cannot use in `problem`.
//   crsFromGeoKeys(keys: Record<string, unknown>): Crs | undefined       as geotiff's getGeoKeys() gives them
//   crsFromWkt(text: string): Crs                                        WKT 1 or 2, a .prj file, "EPSG:n" or a PROJ string
//   crsFromGridMapping(mapping: Attributes, unit?: number | "degrees"): Crs     `unit` is that of the x and y variables
//   axesFromLonLat(points: LonLatArrays): Axes                           2D coordinates
//   axesFromWrf(global: Attributes, points: LonLatArrays): Axes          XLONG and XLAT, with MAP_PROJ, DX and so on
// A reader puts the result in `Raster.crs`, and its units in `coordinateUnit` and `heightUnit` unless the file states
// them otherwise. It goes on turning the x and y of EPSG:3857 into degrees.
