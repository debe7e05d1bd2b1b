// XYZ text: a line for each point of a regular grid, in any order. Points that are left out are holes.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { interval } from "../intervals.ts";
import type { ByteSource } from "../source.ts";
import { isSentinel } from "../table/numbers.ts";
import { isPlaceHeading, isUnitWord, placeColumns } from "../table/places.ts";
import { TABLE_LIMIT, Table } from "../table.ts";
import { decodeText, readBytes } from "../text.ts";
import { type Band, evenly, inMemory, TEXT_LIMIT } from "./band.ts";
import { withPrj } from "./prj.ts";

/** The characters in which the header and the number of columns are looked for. */
const SAMPLE = 1 << 14;
/** How far a rounded coordinate may be from its line of the grid, in steps. */
const SLACK = 0.25;
/** The most pixels for each point that is listed. */
const SPARSEST = 16;

const tableOf = (text: string, name: string) =>
  new Table(text, name, { isHeading: isPlaceHeading, isUnit: isUnitWord });

/** Nothing if the table is not of x, y and a value, or if its points lie along a line. */
export async function readXyz(source: ByteSource): Promise<Band | undefined> {
  const { name } = source;
  const head = await sampleOf(source);
  const columns = head && placeColumns(head);
  if (!columns) return undefined;
  const text = decodeText(await readBytes(source, TEXT_LIMIT), name);
  const [xs, ys, zs] = plainColumns(text, head, columns.indices) ?? anyColumns(text, source, columns.indices);
  const [across, up] = [xs, ys].map(distinct);
  // No path that goes one way along each axis has more points than this.
  if (xs.length < across.length + up.length || Math.min(across.length, up.length) < 2) return undefined;

  const isComplete = across.length * up.length === xs.length;
  const [x, y] = [across, up].map((lines) => lattice(lines, xs.length) ?? (isComplete ? lines : undefined));
  if (!x || !y || x.length * y.length > SPARSEST * xs.length) {
    // A track that winds may come back to an x or a y now and then.
    if (2 * xs.length < 3 * (across.length + up.length)) return undefined;
    throw new InputError(`the points in ${name} do not fill a regular grid; gdal_grid makes a raster of them`);
  }
  const values = new Float64Array(x.length * y.length).fill(Number.NaN);
  for (let n = 0; n < xs.length; n++) {
    const at = (y.length - 1 - nearest(y, ys[n])) * x.length + nearest(x, xs[n]);
    if (Number.isNaN(zs[n]) || isSentinel(zs[n])) continue;
    if (!Number.isNaN(values[at]) && values[at] !== zs[n]) {
      throw new InputError(`${name} has two values at ${xs[n]}, ${ys[n]}: ${values[at]} and ${zs[n]}`);
    }
    values[at] = zs[n];
  }
  const { coordinateUnit, units, unknown } = columns;
  if (unknown) throw new InputError(`${name}: the unit of ${show(unknown)} is not m, km, ft or mi`);
  return withPrj(source, { x, y: y.toReversed(), coordinateUnit, units, read: inMemory(values, x.length) });
}

/** The first whole lines as a table. What is wrong with them is for the reader of transects to say. */
async function sampleOf(source: ByteSource): Promise<Table | undefined> {
  const bytes = await source.read(0, Math.min(source.size, SAMPLE));
  try {
    const text = decodeText(bytes, source.name);
    return tableOf(source.size > SAMPLE ? text.slice(0, text.lastIndexOf("\n")) : text, source.name);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The quick way, for a file of nothing but plain numbers under its header, as large ones are. */
function plainColumns(text: string, { rows, width }: Table, indices: readonly number[]): number[][] | undefined {
  const columns: number[][] = indices.map(() => []);
  // Where commas are decimal, a point groups thousands.
  if (rows.length === 0 || rows.some(({ cells }) => cells.some((cell) => cell.includes(",")))) return undefined;
  for (let [from, line] = [0, 1]; from < text.length; line++) {
    const end = text.indexOf("\n", from);
    const row = text.slice(from, end < 0 ? undefined : end).trim();
    from = end < 0 ? text.length : end + 1;
    if (line < rows[0].line || !row) continue;
    const cells = row.split(/[\s,;]+/, width + 1);
    if (cells.length !== width || /[^-+\d\s.,;e]/i.test(row)) return undefined;
    for (let k = 0; k < indices.length; k++) {
      const value = Number(cells[indices[k]] || Number.NaN);
      if (!Number.isFinite(value)) return undefined;
      columns[k].push(value);
    }
  }
  return columns;
}

function anyColumns(text: string, { name, size }: ByteSource, indices: readonly number[]): number[][] {
  if (size > TABLE_LIMIT) {
    throw new InputError(`${name} is over ${TABLE_LIMIT >> 20} MiB, so must hold only plain numbers under its header`);
  }
  const table = tableOf(text, name);
  const points = table.rows.map((row) => table.values(row, indices)).filter(([x, y]) => !Number.isNaN(x + y));
  return indices.map((_, k) => points.map((point) => point[k]));
}

const distinct = (values: readonly number[]) =>
  Float64Array.from(values)
    .sort()
    .filter((value, n, sorted) => n === 0 || value > sorted[n - 1]);

function nearest(lines: Float64Array, value: number): number {
  const i = interval(lines, value);
  return value - lines[i] > lines[i + 1] - value ? i + 1 : i;
}

/** The evenly spaced lines that the ascending `values` were rounded from, with those that no point lies on. */
function lattice(values: Float64Array, points: number): Float64Array | undefined {
  const gaps = values.slice(1).map((value, i) => value - values[i]);
  const usual = gaps.toSorted()[(gaps.length - 1) >> 1];
  const steps = gaps.reduce((sum, gap) => sum + Math.max(1, Math.round(gap / usual)), 0);
  const step = (values[values.length - 1] - values[0]) / steps;
  const isOnLine = (value: number) => {
    const index = (value - values[0]) / step;
    return Math.abs(index - Math.round(index)) <= SLACK;
  };
  return steps < SPARSEST * points && values.every(isOnLine) ? evenly(values[0], step, steps + 1) : undefined;
}
