// What puts a file's x and y on the Earth: a CF grid mapping, and the longitude and latitude of each point.
import type { Attributes, Dataset, Variable } from "../formats/netcdf/dataset.ts";
import type { EarthReference } from "../grids/georeference.ts";
import { LAT, LON } from "../models/grid.ts";
import type { Model, OutputGrid } from "../models/model.ts";

export interface MapVariables {
  readonly dimensions?: Dataset["dimensions"];
  readonly variables: readonly Variable[];
  /** For each variable that lies on the horizontal axes. */
  readonly attributes: Attributes;
}

/** Points along an axis. With faces, they are the centres of cells. */
interface Along {
  readonly centres: ArrayLike<number>;
  readonly faces?: ArrayLike<number>;
}

/**
 * VTK wraps a grid round a sphere if it has longitude and latitude, unless it finds one of another rank among its
 * coordinates. So the origin's latitude is listed too, in units that VTK takes for a latitude's and CF readers do not.
 */
const ORIGIN = { long_name: "latitude at x = y = 0", units: "1 degree_north" };

/** Longitudes and latitudes at every combination of `x` and `y`. */
function degreesAt(earth: EarthReference, x: ArrayLike<number>, y: ArrayLike<number> = [0]): Float64Array[] {
  const [lon, lat] = [LON, LAT].map(() => new Float64Array(x.length * y.length));
  for (let n = 0; n < lon.length; n++) [lon[n], lat[n]] = earth.toLonLat(x[n % x.length], y[Math.floor(n / x.length)]);
  return [lon, lat];
}

/** The values at the corners of each cell, anticlockwise, from those at the nodes of a grid that is `nx` cells wide. */
function cornersOf(nodes: Float64Array, nx: number): Float64Array {
  const offsets = [0, 1, nx + 2, nx + 1];
  const cells = nx * (nodes.length / (nx + 1) - 1);
  return new Float64Array(4 * cells).map((_, n) => nodes[(n >> 2) + Math.floor((n >> 2) / nx) + offsets[n & 3]]);
}

/** For points at every combination of `x` and `y`; in 2D, along `x`. Names in `taken`, such as a tracer's, are avoided. */
export function mapVariables(
  { georeference }: OutputGrid,
  { x, y }: { x?: Along; y?: Along },
  taken: readonly string[] = [],
): MapVariables | undefined {
  const earth = georeference?.earth;
  if (!earth || !x) return undefined;
  const free = (name: string): string => (taken.includes(name) ? free(`${name}_`) : name);
  const [dimensions, corner] = [y ? ["y", "x"] : ["x"], free("corner")];
  const centres = degreesAt(earth, x.centres, y?.centres);
  const nodes = x.faces && y?.faces && degreesAt(earth, x.faces, y.faces);
  const variables = [LON, LAT].flatMap(({ name, longName, units }, n): Variable[] => {
    const bounds = free(`${name}_bounds`);
    const attributes = { long_name: longName, standard_name: longName, units, ...(nodes && { bounds }) };
    const coordinate: Variable = { name: free(name), type: "double", dimensions, attributes, data: centres[n] };
    if (!nodes) return [coordinate];
    const data = cornersOf(nodes[n], x.centres.length);
    return [coordinate, { name: bounds, type: "double", dimensions: [...dimensions, corner], data }];
  });
  const coordinates = `${free("lon")} ${free("lat")}`;
  if (!earth.map) return { variables, attributes: { coordinates } };

  const [origin, crs] = [free("origin_lat"), free("crs")];
  variables.push(
    { name: origin, type: "double", dimensions: [], attributes: ORIGIN, data: [earth.toLonLat(0, 0)[1]] },
    { name: crs, type: "int", dimensions: [], attributes: earth.map.gridMapping, data: [0] },
  );
  const attributes = { coordinates: `${origin} ${coordinates}`, grid_mapping: crs };
  return { dimensions: nodes && { [corner]: 4 }, variables, attributes };
}

const namesOf = ({ fields }: Model) => fields.map(({ name }) => name);

/** For `fields.nc`. */
export const mapOfGrid = (model: Model) =>
  mapVariables(model.grid, Object.fromEntries(model.grid.axes.map((axis) => [axis.name, axis])), namesOf(model));

/** For `sample.nc`, which has a map only if it has every horizontal axis. */
export function mapOfSample(model: Model, given: Readonly<Record<string, Float64Array>>): MapVariables | undefined {
  if (model.grid.axes.some(({ name }) => name !== "z" && !(name in given))) return undefined;
  const along = Object.fromEntries(Object.entries(given).map(([name, centres]) => [name, { centres }]));
  return mapVariables(model.grid, along, namesOf(model));
}
