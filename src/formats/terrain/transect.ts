// A table of distance and height, or of the places along a path and their heights.

import { InputError } from "../../errors.ts";
import { brief, show } from "../../messages.ts";
import { asin, cos, hypot, sin } from "../../runtime/math.ts";
import type { ByteSource } from "../source.ts";
import { isSentinel } from "../table/numbers.ts";
import {
  hasUnknownUnit,
  isAngle,
  isPlaceHeading,
  isUnitWord,
  placeColumns,
  quantityOf,
  unitOf,
} from "../table/places.ts";
import { TABLE_LIMIT, Table } from "../table.ts";
import { decodeText, readBytes } from "../text.ts";
import type { Transect } from "./relief.ts";

const EXAMPLE = "such as columns: [distance km, height m]";
const [RADIANS, EARTH_RADIUS] = [Math.PI / 180, 6_371_000];
/** The longest path, as a multiple of its furthest point from its first. Points that are scattered make a longer one. */
const MOST_WINDING = 3;

interface Point {
  readonly line: number;
  readonly x: number;
  readonly h: number;
}

export async function readTransect(
  source: ByteSource,
  columns: readonly string[] | undefined,
  note: (text: string) => void,
): Promise<Transect> {
  const { name } = source;
  const table = new Table(decodeText(await readBytes(source, TABLE_LIMIT), name), name, {
    columns,
    isHeading: isPlaceHeading,
    isUnit: isUnitWord,
  });
  const path = alongPath(table);
  const indices = path?.indices ?? findColumns(table);
  const headings = indices.map((index) => table.headings?.[index] ?? "");
  if (!path && isAngle(headings[0]))
    throw new InputError(`${name}: a transect needs distances, not ${show(headings[0])}`);
  const unknown = path?.unknown ?? headings.find(hasUnknownUnit);
  if (unknown)
    throw new InputError(`${name}: the unit of ${show(unknown)} is not m, km, ft or mi; name it, ${EXAMPLE}`);
  const units = [path ? path.unit : unitOf(headings[0])?.scale, unitOf(headings[1])?.scale];
  const bare = ["distances", "heights"].filter((_, k) => !units[k]);
  if (bare.length > 0) note(`The ${bare.join(" and ")} in ${name} state no unit, and are taken as metres.`);

  const points = ascending(table, path?.points ?? pointsIn(table, indices), note);
  const distance = Float64Array.from(points, ({ x }) => x * (units[0] ?? 1));
  const height = Float64Array.from(points, ({ h }) => h * (units[1] ?? 1));
  const wild = height.findIndex((h) => h < -12_000 || h > 30_000);
  if (wild >= 0)
    throw table.error(points[wild].line, `a height of ${brief(height[wild])} m is implausible; write a gap as -9999`);
  const length = distance[distance.length - 1] - distance[0];
  const relief = height.reduce((a, b) => Math.max(a, b)) - height.reduce((a, b) => Math.min(a, b));
  if (!units[0] && relief > length) {
    throw new InputError(
      `${name} rises ${brief(relief)} m within a distance of ${brief(length)}; name the units, ${EXAMPLE}`,
    );
  }
  return { name, distance, height };
}

function findColumns({ name, headings = [], rows, width }: Table): number[] {
  const quantities = headings.map(quantityOf);
  // Beside x alone, a column such as `s` or `d` may be a slope or a depth.
  const isCertain = quantities.includes("y") || headings.some((heading) => /^\W*(?:dist|chainage)/i.test(heading));
  const along = quantities.findIndex((quantity) => quantity === "distance" || quantity === "x");
  const distance = isCertain && quantities.includes("distance") ? quantities.indexOf("distance") : along;
  const named = [distance, quantities.indexOf("height")];
  if (!named.includes(-1)) return named;
  const filled = Array.from({ length: width }, (_, k) => k).filter((k) => rows.some(({ cells }) => cells[k]));
  if (filled.length === 2) return filled;
  if (filled.length < 2) throw new InputError(`${name} needs two columns, distance and height`);
  throw new InputError(
    `${name} has ${filled.length} columns; name the two of a transect, ${EXAMPLE}, with skip for others`,
  );
}

function pointsIn(table: Table, columns: number[]): Point[] {
  return table.rows.map((row) => {
    const [x, h] = table.values(row, columns);
    return { line: row.line, x, h };
  });
}

function greatCircle([lon0, lat0]: number[], [lon1, lat1]: number[]): number {
  const east = sin(((lon1 - lon0) * RADIANS) / 2) * Math.sqrt(cos(lat0 * RADIANS) * cos(lat1 * RADIANS));
  return 2 * EARTH_RADIUS * asin(Math.min(1, hypot(sin(((lat1 - lat0) * RADIANS) / 2), east)));
}

/** For a table of places without distances, the distance along them from the first. Due east, x itself serves. */
function alongPath(table: Table) {
  const columns = table.headings && placeColumns(table);
  if (!columns || !table.headings?.map(quantityOf).includes("height")) return undefined;
  const { indices, coordinateUnit, unknown } = columns;
  const rows = table.rows.map((row) => ({ line: row.line, values: table.values(row, indices) }));
  const isPlaced = ([x, y]: number[]) => !Number.isNaN(x + y) && !isSentinel(x) && !isSentinel(y);
  const places = rows.map(({ values }) => values).filter(isPlaced);
  const degrees = coordinateUnit === "degrees";
  if (!degrees && places.every(([, y]) => y === places[0][1])) return undefined;
  const wild = rows.find(({ values }) => degrees && isPlaced(values) && Math.abs(values[1]) > 90);
  if (wild) throw table.error(wild.line, `${wild.values[1]} is no latitude`);

  const between = degrees ? greatCircle : (a: number[], b: number[]) => hypot(b[0] - a[0], b[1] - a[1]);
  let [before, length, reach] = [places[0], 0, 0];
  const points = rows.map(({ line, values }): Point => {
    if (!isPlaced(values)) return { line, x: Number.NaN, h: values[2] };
    length += between(before, values);
    reach = Math.max(reach, between(places[0], values));
    before = values;
    return { line, x: length, h: values[2] };
  });
  if (length > MOST_WINDING * reach) {
    throw new InputError(
      `the points in ${table.name} neither fill a grid nor follow a line; add a distance column, or make a raster with gdal_grid`,
    );
  }
  return { indices: [indices[0], indices[2]], points, unit: degrees ? 1 : coordinateUnit, unknown };
}

/** The points in order of distance, without repeats or gaps. */
function ascending(table: Table, listed: Point[], note: (text: string) => void) {
  // A distance of -9999 is real among other negative distances.
  const fits = (i: number) =>
    listed.length > 2 && [listed[i - 1], listed[i + 1]].some((next) => next && next.x < 0 && !isSentinel(next.x));
  const points = listed.filter(({ x, h }, i) => !Number.isNaN(x + h) && !isSentinel(h) && (!isSentinel(x) || fits(i)));
  if (points.length < listed.length) {
    const first = listed.find((point, i) => point !== points[i])?.line;
    note(
      `Rows of ${table.name} with a gap are left out (${listed.length - points.length} in all, from line ${first}).`,
    );
  }
  const trend = points.reduce((sum, point, i) => sum + (i > 0 ? Math.sign(point.x - points[i - 1].x) : 0), 0);
  if (trend < 0) points.reverse();
  const byDistance = new Map<number, Point>();
  let furthest = points[0];
  for (const point of points) {
    const twin = byDistance.get(point.x);
    if (twin?.h === point.h) continue;
    if (twin)
      throw table.error(
        point.line,
        `distance ${point.x} has another height on line ${twin.line}; a cliff needs two distances`,
      );
    if (point.x < furthest.x)
      throw table.error(point.line, `distance ${point.x} is out of order with ${furthest.x} on line ${furthest.line}`);
    byDistance.set(point.x, point);
    furthest = point;
  }
  if (byDistance.size < 2) throw new InputError(`${table.name} needs two points or more, and has ${byDistance.size}`);
  return [...byDistance.values()];
}
