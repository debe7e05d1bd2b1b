// The coordinate system of a file, from each of the ways in which files state one. Load this module lazily.
// What is not understood becomes `Crs.problem`, so that a file is refused only by those who need its projection.
// A reader puts the result in `Raster.crs`, and its units in `coordinateUnit` and `heightUnit` unless the file states
// them otherwise. The x and y of EPSG:3857 are turned into degrees by the reader.
export type { Attributes, Axes, Crs, LonLatArrays, Projection } from "./crs.ts";
export { axesFromLonLat } from "./curvilinear.ts";
export { crsFromGeoKeys } from "./geokeys.ts";
export { crsFromGridMapping } from "./grid-mapping.ts";
export { crsFromWkt } from "./wkt.ts";
export { axesFromWrf } from "./wrf.ts";
