// The columns of a table of points on the ground: a transect, or an XYZ grid.
import type { Table } from "../table.ts";
import { compact, LENGTH, readHeading } from "./headings.ts";

const VOCABULARY = {
  distance: { names: "distance dist chainage range s d", units: LENGTH },
  x: { names: "easting east xcoord pointx x", units: LENGTH },
  y: { names: "northing north ycoord pointy y", units: LENGTH },
  height: { names: "elevation height altitude terrain topography orography elev topo hgt alt zs z h", units: LENGTH },
};
const ANGLE = /^(?:(lon|lat)(?:g|g?itude)?(?:deg|$|[en]$)|.*deg(?:rees?)?(east|north)?$)/;

export const isAngle = (heading: string) => ANGLE.test(compact(heading));
export const isUnitWord = (word: string) => LENGTH.has(compact(word));

/** A unit counts even if the name before it is unknown, as in `Entfernung (km)`. */
export const unitOf = (heading: string) =>
  readHeading(heading, VOCABULARY)?.unit ??
  LENGTH.get(
    heading
      .toLowerCase()
      .match(/\p{L}+/gu)
      ?.at(-1) ?? "",
  );

export const hasUnknownUnit = (heading: string) =>
  Boolean(readHeading(heading, VOCABULARY)?.unknownUnit) && !unitOf(heading) && !isAngle(heading);

export const isPlaceHeading = (text: string) => Boolean(readHeading(text, VOCABULARY) ?? unitOf(text)) || isAngle(text);

/** A longitude counts as x, and a latitude as y. */
export function quantityOf(heading: string): keyof typeof VOCABULARY | undefined {
  const [, name, direction] = ANGLE.exec(compact(heading)) ?? [];
  if (name ?? direction) return name === "lon" || direction === "east" ? "x" : "y";
  return readHeading(heading, VOCABULARY)?.quantity;
}

/** Which columns are x, y and the height, and their units; nothing if the table has distances, or lacks one of them. */
export function placeColumns({ headings, width }: Table) {
  const quantities = headings?.map(quantityOf) ?? ["x", "y", "height"];
  const indices = (["x", "y", "height"] as const).map((quantity) => quantities.indexOf(quantity));
  // The third of three columns holds the values, whatever it is called.
  if (width === 3 && indices[2] < 0) indices[2] = 3 - indices[0] - indices[1];
  if (quantities.includes("distance") || indices.includes(-1) || (!headings && width !== 3)) return undefined;
  const used = indices.map((index) => headings?.[index] ?? "");
  const [x, y, height] = used.map(unitOf);
  const coordinateUnit = isAngle(used[0]) ? ("degrees" as const) : (x ?? y)?.scale;
  const unknown = used.find(hasUnknownUnit) ?? (x && y && x.scale !== y.scale ? `${used[0]}, ${used[1]}` : undefined);
  return { indices, coordinateUnit, units: height?.label, unknown };
}
