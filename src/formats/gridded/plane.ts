// Where the points of a variable lie: on two coordinates, or at longitudes and latitudes that are given for each.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { checkOrdered, type Dataset, type Variable } from "../dataset/index.ts";
import { fractionalIndex, interval } from "../intervals.ts";
import type { Axes, Crs, LonLatArrays } from "../projection/crs.ts";
import type { Plane } from "../raster/band.ts";
import { compact } from "../table/headings.ts";
import { conversion, isUnstated } from "./units.ts";

const CLUES = {
  x: /^(?:x|r?lon|long|(?:grid_)?longitude|easting|projection_x_coordinate|degrees?_?e(?:ast)?)$/i,
  y: /^(?:y|r?lat|(?:grid_)?latitude|northing|projection_y_coordinate|degrees?_?n(?:orth)?)$/i,
};
const ANGLES = [
  /^(?:(?:x|nav_)?long?(?:_[muv])?|longitude|degrees?[_ ]?(?:e|east|longitude))$/i,
  /^(?:(?:x|nav_)?lat(?:_[muv])?|latitude|degrees?[_ ]?(?:n|north|latitude))$/i,
];
/** A file that has coordinates is placed by its longitudes and latitudes as well only up to this many points. */
const MOST_POINTS = 1 << 24;

const projections = () => import("../projection/index.ts");
const cluesOf = (variable: Variable) => [
  ...["units", "standard_name", "axis"].map((key) => variable.text(key)),
  variable.name,
];

function coordinatesOf(dataset: Dataset, { dimensions }: Variable): Variable[] | undefined {
  const coordinates = dimensions.flatMap((dimension) => dataset.coordinate(dimension) ?? []);
  // A name is the weakest clue: `x` may hold latitudes.
  const axisOf = (coordinate: Variable) =>
    cluesOf(coordinate)
      .map((clue) => (CLUES.x.test(clue) ? "x" : CLUES.y.test(clue) ? "y" : undefined))
      .find(Boolean);
  const [east, north] = ["x", "y"].map((axis) => coordinates.find((coordinate) => axisOf(coordinate) === axis));
  return east && north && [east, north];
}

/** The two-dimensional longitude and latitude of a variable. WRF gives them a time as well. */
function anglesOf(dataset: Dataset, variable: Variable): Variable[] | undefined {
  const listed = variable.text("coordinates").split(/\s+/);
  const [lon, lat] = ANGLES.map((pattern) => {
    const found = dataset.variables.filter(
      (other) =>
        other.dimensions.length >= 2 &&
        other.dimensions.every((dimension) => variable.dimensions.includes(dimension)) &&
        cluesOf(other).some((clue) => pattern.test(clue)),
    );
    return found.find(({ name }) => listed.includes(name)) ?? found[0];
  });
  if (!lon || !lat || [lon, lat].includes(variable)) return undefined;
  return lon.dimensions.join() === lat.dimensions.join() ? [lon, lat] : undefined;
}

/** The dimensions along x and y, if the variable is a map. */
export function horizontalDimensions(dataset: Dataset, variable: Variable): string[] | undefined {
  const onCoordinates = coordinatesOf(dataset, variable)?.map(({ dimensions }) => dimensions[0]);
  return onCoordinates ?? anglesOf(dataset, variable)?.[0].dimensions.slice(-2).reverse();
}

function unitOf(coordinate: Variable): Plane["coordinateUnit"] {
  const units = coordinate.text("units");
  const bare = isUnstated(units) || !compact(units);
  if (compact(units).startsWith("deg") || (bare && /^r?l(?:on|at)/i.test(coordinate.name))) return "degrees";
  const scale = conversion(units, "m")?.scale;
  if (bare || scale) return scale;
  throw new InputError(`${coordinate.label} is in ${show(units)}, not in degrees or a length`);
}

async function readAngles(angles: Variable[], [across, up]: string[]): Promise<LonLatArrays> {
  const ranges = [{ dimension: up }, { dimension: across }];
  const [lon, lat] = [await angles[0].read(ranges), await angles[1].read(ranges)];
  const columns = angles[0].length(across);
  return { lon, lat, columns, rows: lon.length / columns };
}

/** The coordinates along a variable's horizontal `dimensions`, and their system. */
export async function readPlane(dataset: Dataset, variable: Variable, dimensions: string[]): Promise<Plane> {
  const [east, north] = coordinatesOf(dataset, variable) ?? [];
  const angles = anglesOf(dataset, variable);
  if (angles && !east) {
    const [{ axesFromLonLat, axesFromWrf }, points] = [await projections(), await readAngles(angles, dimensions)];
    const isWrf = dataset.attributes.numbers("MAP_PROJ").length > 0;
    const axes = isWrf ? axesFromWrf(dataset.attributes, points) : axesFromLonLat(points);
    return { ...axes, coordinateUnit: axes.crs.unit };
  }
  const [unit, northUnit] = [east, north].map(unitOf);
  if (unit !== northUnit) throw new InputError(`${east.label} and ${show(north.name)} are in different units`);
  const [x, y] = [await east.read(), checkOrdered(north, await north.read())];
  // A region may straddle the meridian at which its longitudes jump.
  if (unit === "degrees") for (let i = 1; i < x.length; i++) x[i] -= 360 * Math.round((x[i] - x[i - 1]) / 360);
  checkOrdered(east, x);

  const isRotated = /^(?:grid_longitude|rlon)$/i.test(east.text("standard_name") || east.name);
  // CF's long form is `crs: x y`.
  const mapping = dataset.attributesOf(variable.text("grid_mapping").split(/[:\s]/)[0]);
  let crs = mapping && (await projections()).crsFromGridMapping(mapping, unit);
  // Longitudes and latitudes need no projection, though a file may keep the one that it was regridded from.
  if (unit === "degrees" && !isRotated && !(crs?.rotated && !CLUES.x.test(east.text("units")))) {
    return { x, y, coordinateUnit: unit, crs: crs && { unit, heightUnit: crs.heightUnit } };
  }
  const fits = angles && dimensions.every((dimension) => angles[0].dimensions.includes(dimension));
  if (!crs?.projection && fits && x.length * y.length <= MOST_POINTS) {
    const axes = (await projections()).axesFromLonLat(await readAngles(angles, dimensions));
    if (!axes.crs.problem) crs = { ...onOwnAxes(axes, x, y), unit, rotated: isRotated };
  }
  if (isRotated && !crs) crs = { unit, rotated: true, problem: "it does not say where its rotated pole lies" };
  return { x, y, coordinateUnit: unit ?? crs?.unit, crs };
}

/** The system of `axes`, for a file that has other coordinates for the same columns and rows. */
function onOwnAxes({ x: u, y: v, crs: { projection } }: Axes, x: Float64Array, y: Float64Array): Crs {
  const carry = (value: number, from: Float64Array, to: Float64Array) => {
    const i = interval(from, value);
    return to[i] + (fractionalIndex(from, value) - i) * (to[i + 1] - to[i]);
  };
  return {
    projection: {
      toLonLat(east, north) {
        const [a, b] = [carry(east, x, u), carry(north, y, v)];
        return projection?.toLonLat(a, b) ?? [a, b];
      },
      fromLonLat(lon, lat) {
        const [a, b] = projection?.fromLonLat(lon, lat) ?? [
          lon - 360 * Math.round((lon - u[u.length >> 1]) / 360),
          lat,
        ];
        return [carry(a, u, x), carry(b, v, y)];
      },
    },
  };
}
