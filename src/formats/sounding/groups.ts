// A table that lists several soundings, told apart by columns of times, stations or places.
import { extent } from "../../grids/extent.ts";
import { parseDate } from "../dates.ts";
import { compact } from "../table/headings.ts";
import type { Column } from "./candidates.ts";
import { choose, type Label } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";
import type { Sheet } from "./sheet.ts";

const LABELS = {
  time: /^(?:(?:valid|launch|release|obs|nominal|utc)?(?:date|time|datetime|timestamp)(?:utc)?|valid(?:utc)?|year|month|day|hour|step)$/,
  station: /^(?:(?:station|site|stn|wmo|sonde|sounding|profile)(?:id|name|number)?|stid|id|number|member|model)$/,
  lon: /^(?:lon|long|longitude)$/,
  lat: /^(?:lat|latitude)$/,
};

function groupBy(rows: readonly number[], keyOf: (row: number) => string): number[][] {
  const groups = new Map<string, number[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return [...groups.values()];
}

/** The rows of the sounding that is meant. `vertical` is the column of pressures or heights. */
export function rowsOfOneSounding(sheet: Sheet, vertical: Column | undefined, options: SoundingOptions): number[] {
  const all = [...sheet.lines.keys()];
  const { text } = sheet;
  if (!text || !vertical || all.length === 0) return all;
  const { values } = vertical;
  const placed = all.filter((row) => !Number.isNaN(values[row]));
  const depthOf = (rows: readonly number[]) => {
    const [min, max] = extent(rows.map((row) => values[row]));
    return max - min;
  };
  const depth = depthOf(placed);
  // One flight goes up once and perhaps down once, and seldom gives a level twice.
  const travel = placed.reduce((sum, row, i) => sum + (i > 0 ? Math.abs(values[row] - values[placed[i - 1]]) : 0), 0);
  const isSeveral = travel > 2.2 * depth || new Set(placed.map((row) => values[row])).size < 0.6 * placed.length;

  /** The time and place of a balloon change as it rises. A label stays the same over the depth of a sounding. */
  const isLabel = (column: number) => {
    const groups = groupBy(placed, (row) => text(row, column));
    const deep = groups.filter((rows) => depthOf(rows) > depth / 3);
    const overlap = deep.reduce((sum, rows) => sum + depthOf(rows), 0) > 1.3 * depth;
    return groups.length === 1 || (isSeveral && overlap && deep.flat().length > 0.8 * placed.length);
  };
  const names = sheet.headings.map((heading) => compact(heading.split(/[([]/)[0]));
  const [times, stations, lons, lats] = Object.values(LABELS).map((pattern) =>
    [...names.keys()].filter((column) => pattern.test(names[column]) && isLabel(column)),
  );
  const join = (columns: readonly number[], row: number) => columns.map((column) => text(row, column)).join(" ");
  const labels = [...times, ...stations, ...lons, ...lats];
  const groups = labels.length > 0 ? groupBy(placed, (row) => join(labels, row)) : [all];
  const soundings = groups.map((rows): Label & { rows: number[] } => {
    const time = join(times, rows[0]);
    const [lon, lat] = [lons, lats].map((columns) => Number.parseFloat(join(columns, rows[0]).replace(",", ".")));
    return {
      rows: groups.length > 1 ? rows : all,
      time: parseDate(time) ?? (time || undefined),
      station: join(stations, rows[0]),
      place: Number.isNaN(lon + lat) ? undefined : { lon, lat },
    };
  });
  return choose(sheet.name, soundings, options).rows;
}
