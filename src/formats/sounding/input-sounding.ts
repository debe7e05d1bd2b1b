// The input_sounding of WRF and CM1: pressure (hPa), theta and moisture at the ground, then a row for each level.
import { isSentinel, parseNumber } from "../table/numbers.ts";
import type { Table } from "../table.ts";
import { readColumns } from "./columns.ts";
import type { Listing } from "./level.ts";
import type { SoundingOptions } from "./options.ts";
import { sheetOfTable } from "./sheet.ts";

const COLUMNS = ["height (m AGL)", "theta K", "qv g/kg", "u m/s", "v m/s"];

/**
 * The models read the first line as a Fortran list, so it may have commas where the other lines have none, and
 * anything after its three values. This cuts it down to those three, with the delimiter of the rest.
 */
export function withPlainSurface(text: string): string {
  const lines = text.split("\n", 100);
  const [at, ...below] = [...lines.keys()].filter((i) => /^\s*[\d.+]/.test(lines[i]));
  if (below.length < 2) return text;
  const [surface, first, second] = [at, ...below].slice(0, 3).map((i) => lines[i].trim().split(/[\s,]+/, 20));
  const number = (word: string) => Number(word?.replace(/d/i, "e"));
  const [pressure, theta, qv] = surface.map(number);
  const isLevel = (words: string[]) => words.filter(Boolean).length === COLUMNS.length && number(words[1]) >= 180;
  const isSurface = pressure >= 300 && pressure <= 1150 && theta >= 180 && theta <= 400 && qv >= 0 && qv < 60;
  // With more values it could be a level, unless it breaks the order of the heights.
  const breaksOrder = number(first[0]) < pressure && number(first[0]) < number(second[0]);
  if (!(isSurface && isLevel(first) && isLevel(second) && (surface.length === 3 || breaksOrder))) return text;
  const plain = surface.slice(0, 3).join(/[,\t]/.exec(lines[below[0]])?.[0] ?? " ");
  return text
    .split("\n")
    .map((line) => (line === lines[at] ? plain : line))
    .join("\n");
}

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
  const { origin, levels } = readColumns(sheetOfTable(table, COLUMNS, aloft), options);
  const none = Number.NaN;
  const surface = {
    z: 0,
    pressure: 100 * pressure,
    theta: theta > 0 ? theta : none,
    temperature: none,
    u: none,
    v: none,
    qv: parseNumber((ground.cells[2] ?? "").replace(",", "."), ".") / 1000,
    dewpoint: none,
    relativeHumidity: none,
  };
  const rising = levels.filter(({ z, fault }) => fault || !Number.isNaN(z));
  const placed = rising.filter(({ fault }) => !fault);
  if (placed.length > 0 && placed[0].z > placed[placed.length - 1].z) rising.reverse();
  return { origin, levels: [{ ...surface, line: ground.line }, ...rising], aboveGround: true };
}
