// The input_sounding of WRF and CM1: pressure (hPa), theta and moisture at the ground, then a row for each level.
import { isSentinel } from "../table/numbers.ts";
import type { Table } from "../table.ts";
import { readColumns } from "./columns.ts";
import type { SoundingOptions } from "./index.ts";
import type { Listing } from "./levels.ts";

const COLUMNS = ["height (m AGL)", "theta K", "qv", "u m/s", "v m/s"];

/** Undefined if the table is not of this shape. */
export function readInputSounding(table: Table, options: SoundingOptions): Listing | undefined {
  const { rows, headings } = table;
  const ground = [rows[0], rows.at(-1)].find((row) => row && row.cells.length >= 2 && row.cells.length <= 3);
  if (!ground || rows.length < 2 || table.width !== COLUMNS.length) return undefined;
  const [pressure, theta] = ground.cells.slice(0, 2).map((cell) => table.number(cell, ground.line));
  if (headings) {
    // Under a header a short row may be a level without wind, unless it breaks the order of the heights.
    const heights = rows.map((row) => Number(row.cells[0]));
    const ordered = [1, -1].some((sign) => heights.every((z, i) => i === 0 || sign * (z - heights[i - 1]) >= 0));
    if (ordered || !/^\W*(?:z|height)/i.test(headings[0])) return undefined;
  }
  if (!(pressure >= 300 && pressure <= 1150)) {
    throw table.error(
      ground.line,
      `an input_sounding starts with the surface pressure in hPa, which ${pressure} is not`,
    );
  }
  if (theta < 180 ? !isSentinel(theta) : theta > 400) {
    throw table.error(ground.line, `the surface theta of an input_sounding is in K, which ${theta} is not`);
  }
  const aloft = rows.filter((row) => row.text !== ground.text);
  const { levels } = readColumns(table, options, COLUMNS, aloft);
  const none = Number.NaN;
  const surface = {
    z: 0,
    pressure: 100 * pressure,
    theta: theta > 0 ? theta : none,
    temperature: none,
    u: none,
    v: none,
  };
  const rising = levels.filter(({ z }) => !Number.isNaN(z));
  if (rising.length > 0 && rising[0].z > rising[rising.length - 1].z) rising.reverse();
  const moist = aloft.some((row) => table.values(row, [2])[0] > 0);
  return { levels: [{ ...surface, line: ground.line }, ...rising], moist, aboveGround: true };
}
