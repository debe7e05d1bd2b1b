// A table of distance and height.

import { InputError } from "../../errors.ts";
import { brief, show } from "../../messages.ts";
import type { ByteSource } from "../source.ts";
import { compact, LENGTH, readHeading } from "../table/headings.ts";
import { isSentinel } from "../table/numbers.ts";
import { TABLE_LIMIT, Table } from "../table.ts";
import { decodeText, readBytes } from "../text.ts";
import type { Transect } from "./relief.ts";

const VOCABULARY = {
  distance: { names: "distance dist chainage range easting x s d", units: LENGTH },
  height: { names: "elevation height altitude terrain topography orography elev topo hgt alt zs z h", units: LENGTH },
};
const EXAMPLE = "such as columns: [distance km, height m]";

const isAngle = (heading: string) =>
  /^(?:lon|lat)(?:g|g?itude)?(?:deg|$|[en]$)|deg(?:rees?)?(?:east|north)?$/.test(compact(heading));

/** A unit counts even if the name before it is unknown, as in `Entfernung (km)`. */
const unitOf = (heading: string) =>
  readHeading(heading, VOCABULARY)?.unit ??
  LENGTH.get(
    heading
      .toLowerCase()
      .match(/\p{L}+/gu)
      ?.at(-1) ?? "",
  );

export async function readTransect(
  source: ByteSource,
  columns: readonly string[] | undefined,
  note: (text: string) => void,
): Promise<Transect> {
  const { name } = source;
  const table = new Table(decodeText(await readBytes(source, TABLE_LIMIT), name), name, {
    columns,
    isHeading: (text) => Boolean(readHeading(text, VOCABULARY) ?? unitOf(text)) || isAngle(text),
    isUnit: (word) => LENGTH.has(compact(word)),
  });
  const indices = findColumns(table);
  const headings = indices.map((index) => table.headings?.[index] ?? "");
  if (isAngle(headings[0])) throw new InputError(`${name}: a transect needs distances, not ${show(headings[0])}`);
  const unknown = headings.find((heading) => readHeading(heading, VOCABULARY)?.unknownUnit && !unitOf(heading));
  if (unknown)
    throw new InputError(`${name}: the unit of ${show(unknown)} is not m, km, ft or mi; name it, ${EXAMPLE}`);
  const units = headings.map(unitOf);
  const bare = ["distances", "heights"].filter((_, k) => !units[k]);
  if (bare.length > 0) note(`The ${bare.join(" and ")} in ${name} state no unit, and are taken as metres.`);

  const points = ascending(table, indices, note);
  const distance = Float64Array.from(points, ({ x }) => x * (units[0]?.scale ?? 1));
  const height = Float64Array.from(points, ({ h }) => h * (units[1]?.scale ?? 1));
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
  const quantities = headings.map((heading) => readHeading(heading, VOCABULARY)?.quantity);
  const named = [quantities.indexOf("distance"), quantities.indexOf("height")];
  if (!named.includes(-1)) return named;
  const filled = Array.from({ length: width }, (_, k) => k).filter((k) => rows.some(({ cells }) => cells[k]));
  if (filled.length === 2) return filled;
  if (filled.length < 2) throw new InputError(`${name} needs two columns, distance and height`);
  throw new InputError(
    `${name} has ${filled.length} columns; name the two of a transect, ${EXAMPLE}, with skip for others`,
  );
}

/** The points in order of distance, without repeats or gaps. */
function ascending(table: Table, columns: number[], note: (text: string) => void) {
  const listed = table.rows.map((row) => {
    const [x, h] = table.values(row, columns);
    return { line: row.line, x, h };
  });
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
  const byDistance = new Map<number, (typeof points)[number]>();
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
