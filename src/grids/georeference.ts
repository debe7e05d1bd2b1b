// Where a regional grid lies, in its terrain file and on the Earth.

export type Point = readonly [x: number, y: number];
/** Degrees east, from -180 to 180 at the grid's centre and continuous about it, and degrees north. */
export type LonLat = readonly [lon: number, lat: number];

/** Every grid over a raster has one. On a 2D grid, x runs along the bearing and y is the distance to the left of it. */
export interface Georeference {
  /** The grid's x and y of a point in the terrain file's own coordinates. */
  fromFile(x: number, y: number): Point;
  /** The unit vector toward true north at a point, in the grid's x and y. East is `[north[1], -north[0]]`. */
  north(x: number, y: number): Point;
  /** Absent if the file does not say where on the Earth it lies. */
  readonly earth?: EarthReference;
}

export interface EarthReference {
  toLonLat(x: number, y: number): LonLat;
  fromLonLat(lon: number, lat: number): Point;
  /** The projection whose easting and northing are x and y. A 2D grid has none. */
  readonly map?: MapDescription;
}

export interface MapDescription {
  /** The attributes of a CF grid mapping variable, with `crs_wkt`. Numbers are to be stored as doubles. */
  readonly gridMapping: Readonly<Record<string, string | number>>;
  /** GeoTIFF keys by their ascending numbers, for pixels that are areas. `[n]` is a double, and a bare number a short. */
  readonly geoKeys: ReadonlyMap<number, number | string | readonly [number]>;
}

/** It is not enumerable, so that a grid remains plain data that can be cloned, or posted from a worker. */
export const withGeoreference = <Grid>(grid: Grid, value: Georeference | undefined): Grid =>
  Object.defineProperty(grid, "georeference", { value });
