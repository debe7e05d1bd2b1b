// What puts a file's x and y on the Earth: a CF grid mapping, and the longitude and latitude of each point.
import type { Attributes, Dataset, Variable } from "../formats/netcdf/dataset.ts";
import { LAT, LON } from "../models/grid.ts";
import type { OutputGrid } from "../models/model.ts";

export interface MapVariables {
  readonly variables: readonly Variable[];
  /** For each variable that lies on the horizontal axes. */
  readonly attributes: Attributes;
}

/** A dataset less the variables that `mapVariables` gives. */
export function withoutMap(dataset: Dataset): Dataset {
  const isMap = ({ dimensions, attributes: { standard_name: name, crs_wkt } = {} }: Variable) =>
    crs_wkt !== undefined || (dimensions.includes("x") && (name === LON.standardName || name === LAT.standardName));
  return { ...dataset, variables: dataset.variables.filter((variable) => !isMap(variable)) };
}

/** For points at every combination of `x` and `y`; in 2D, along `x`. Names in `taken`, such as a tracer's, are avoided. */
export function mapVariables(
  { georeference }: OutputGrid,
  { x, y }: { x: ArrayLike<number>; y?: ArrayLike<number> },
  taken: readonly string[] = [],
): MapVariables {
  const earth = georeference?.earth;
  if (!earth) return { variables: [], attributes: {} };
  const free = (name: string): string => (taken.includes(name) ? free(`${name}_`) : name);

  const degrees = [LON, LAT].map(() => new Float64Array(x.length * (y?.length ?? 1)));
  for (let n = 0; n < degrees[0].length; n++) {
    [degrees[0][n], degrees[1][n]] = earth.toLonLat(x[n % x.length], y?.[Math.floor(n / x.length)] ?? 0);
  }
  const variables = [LON, LAT].map(
    ({ name, longName, units }, n): Variable => ({
      name: free(name),
      type: "double",
      dimensions: y ? ["y", "x"] : ["x"],
      attributes: { long_name: longName, standard_name: longName, units },
      data: degrees[n],
    }),
  );
  const coordinates = variables.map(({ name }) => name).join(" ");
  if (!earth.map) return { variables, attributes: { coordinates } };
  const crs: Variable = {
    name: free("crs"),
    type: "int",
    dimensions: [],
    attributes: earth.map.gridMapping,
    data: [0],
  };
  return { variables: [...variables, crs], attributes: { coordinates, grid_mapping: crs.name } };
}
