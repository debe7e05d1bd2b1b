// Heights in a NetCDF variable that lies on two coordinates.

import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { checkOrdered, type Dataset, openDataset, type Variable } from "../dataset/index.ts";
import type { ByteSource } from "../source.ts";
import { compact, LENGTH } from "../table/headings.ts";
import type { Raster } from "./relief.ts";

const USUAL_NAMES =
  /^(?:z|h|hgt|height|elev|elevation|altitude|terrain|topo|topography|orog|orography|rose|band1|hsurf|dem)$/i;
/** By which geopotential is defined. */
export const STANDARD_GRAVITY = 9.80665;

const CLUES = {
  x: /^(?:x|lon|long|longitude|easting|projection_x_coordinate|degrees?_?e(?:ast)?)$/i,
  y: /^(?:y|lat|latitude|northing|projection_y_coordinate|degrees?_?n(?:orth)?)$/i,
};

export async function readNetcdfRaster(source: ByteSource, name?: string): Promise<Raster> {
  const dataset = await openDataset(source);
  const variable = name === undefined ? onlyHeights(dataset) : dataset.variable(name);
  const [east, north] = horizontalCoordinates(dataset, variable);
  if (!east || !north) {
    throw new InputError(`${variable.label} does not lie on coordinates of longitude and latitude, or of x and y`);
  }
  const [coordinateUnit, northUnit] = [east, north].map(unitOf);
  if (coordinateUnit !== northUnit)
    throw new InputError(`${east.label} and ${show(north.name)} are in different units`);
  const x = await east.read();
  if (coordinateUnit === "degrees") {
    // A region may straddle the meridian at which its longitudes jump.
    for (let i = 1; i < x.length; i++) x[i] -= 360 * Math.round((x[i] - x[i - 1]) / 360);
  }
  const units = compact(variable.text("units"));
  const sign = variable.text("positive").toLowerCase() === "down" ? -1 : 1;
  const scale = units === "m2s2" ? 1 / STANDARD_GRAVITY : LENGTH.get(units.replace(/a?msl|asl|above.*/, ""))?.scale;
  if (units && !scale) throw new InputError(`${variable.label} is in ${show(variable.text("units"))}, so is no height`);
  return {
    name: source.name,
    x: checkOrdered(east, x),
    y: checkOrdered(north, await north.read()),
    coordinateUnit,
    heightUnit: scale,
    async read({ column, row, columns, rows }) {
      const values = await variable.read([
        { dimension: north.dimensions[0], start: row, count: rows },
        { dimension: east.dimensions[0], start: column, count: columns },
      ]);
      return sign > 0 ? values : values.map((depth) => -depth);
    },
  };
}

export function horizontalCoordinates(dataset: Dataset, { dimensions }: Variable): (Variable | undefined)[] {
  const coordinates = dimensions.flatMap((dimension) => dataset.coordinate(dimension) ?? []);
  // A name is the weakest clue: `x` may hold latitudes.
  const axisOf = (coordinate: Variable) =>
    [...["units", "standard_name", "axis"].map((key) => coordinate.text(key)), coordinate.name]
      .map((clue) => (CLUES.x.test(clue) ? "x" : CLUES.y.test(clue) ? "y" : undefined))
      .find(Boolean);
  return ["x", "y"].map((axis) => coordinates.find((coordinate) => axisOf(coordinate) === axis));
}

function onlyHeights(dataset: Dataset): Variable {
  const maps = dataset.variables.filter((variable) => horizontalCoordinates(dataset, variable).every(Boolean));
  const likely = maps.filter((map) => USUAL_NAMES.test(map.name) || map.text("standard_name") === "surface_altitude");
  const [only, other] = likely.length > 0 ? likely : maps;
  if (!only) throw new InputError(`${dataset.name} has no variable on longitude and latitude, or on x and y`);
  if (!other) return only;
  throw new InputError(
    `${dataset.name} has ${maps.map(({ name }) => show(name)).join(", ")}; choose one with variable`,
  );
}

function unitOf(coordinate: Variable): Raster["coordinateUnit"] {
  const units = compact(coordinate.text("units"));
  if (units.startsWith("deg") || (!units && /^l(?:on|at)/i.test(coordinate.name))) return "degrees";
  if (!units || LENGTH.has(units)) return LENGTH.get(units)?.scale;
  throw new InputError(`${coordinate.label} is in ${show(coordinate.text("units"))}, not in degrees or a length`);
}
