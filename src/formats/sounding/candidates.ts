// The columns that might hold each quantity, read and ranked by their names, their units and their values.
import { InputError } from "../../errors.ts";
import { brief } from "../../messages.ts";
import { log } from "../../runtime/math.ts";
import type { Unit } from "../table/headings.ts";
import { isSentinel } from "../table/numbers.ts";
import {
  FRACTION,
  GEOPOTENTIAL,
  type Meaning,
  meaningsOf,
  PRESSURE,
  QUANTITIES,
  type Quantity,
  RATIO,
  TEMPERATURE,
} from "./quantities.ts";
import { errorAt, type Sheet } from "./sheet.ts";

export interface Column extends Meaning {
  readonly heading: string;
  readonly index: number;
  /** The unit that it is read in: its own, or else the usual one. Absent if there is no telling. */
  readonly readAs?: Unit;
  /** In SI, with NaN for a gap or a fault. */
  readonly values: readonly number[];
  /** For each row whose value is garbled or implausible, a way to say so. */
  readonly faults: ReadonlyMap<number, () => InputError>;
  readonly isEmpty: boolean;
  /** Whether it has a unit, and most of its values are such as the quantity has. */
  readonly isSound: boolean;
}

/** R T / g lies well within this range in any layer of the atmosphere, m. */
const SCALE_HEIGHTS = [4000, 11_000];

/** What CLASS and other formats write in a gap. It is a value wherever the quantity can have it, as 999 hPa is. */
const isNines = (value: number) => /^-?(?:9{3,}(?:\.9+)?|32767)$/.test(String(value));
const isNumber = (value: number) => !Number.isNaN(value);

/** For each quantity, its columns from the best match to the worst. */
export function rankColumns(sheet: Sheet): (quantity: Quantity) => readonly Column[] {
  const meanings = sheet.headings.map(meaningsOf);
  const ranked = new Map<Quantity, Column[]>();
  const read = (...quantities: Quantity[]) =>
    meanings.flatMap((all, index) =>
      all.filter(({ quantity }) => quantities.includes(quantity)).map((meaning) => readColumn(sheet, index, meaning)),
    );
  function columnsOf(quantity: Quantity): Column[] {
    if (quantity === "pressure") return read(quantity).filter(isPressure).map(mustVary(0));
    if (quantity !== "height") return read(quantity);
    const [pressure] = rank("pressure");
    return read("height", "geopotential")
      .map((column) => againstPressure(sheet, column, pressure))
      .map(mustVary(100));
  }
  function rank(quantity: Quantity): Column[] {
    const columns = ranked.get(quantity) ?? columnsOf(quantity).sort(byMatch);
    ranked.set(quantity, columns);
    return columns;
  }
  return rank;
}

const byMatch = (a: Column, b: Column) =>
  Number(b.isSound) - Number(a.isSound) ||
  Number(a.unknownUnit) - Number(b.unknownUnit) ||
  Number(a.isAlias) - Number(b.isAlias) ||
  Number(a.name.startsWith("gps")) - Number(b.name.startsWith("gps")) ||
  b.name.length - a.name.length;

function readColumn(sheet: Sheet, index: number, meaning: Meaning, unit = meaning.unit): Column {
  const { quantity } = meaning;
  const faults = new Map<number, () => InputError>();
  const written = sheet.lines.map((_, row) => {
    try {
      const value = sheet.number(row, index);
      const isGap = isSentinel(value) || Math.abs(value) > 1e19 || (quantity === "height" && value === 99_999);
      return isGap ? Number.NaN : value;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.set(row, () => error);
      return Number.NaN;
    }
  });
  const given = written.filter((value) => isNumber(value) && !isNines(value));
  const readAs = unit ?? (meaning.unknownUnit ? undefined : usualUnit(quantity, given));
  const values = written.map((value, row) => {
    if (!readAs || Number.isNaN(value)) return Number.NaN;
    if (isPlausible(quantity, value, readAs)) return value * readAs.scale + readAs.offset;
    if (!isNines(value)) faults.set(row, () => errorAt(sheet, sheet.lines[row], implausible(quantity, value, readAs)));
    return Number.NaN;
  });
  const good = values.filter(isNumber).length;
  const isEmpty = good + given.length + faults.size === 0;
  const heading = sheet.headings[index];
  return { ...meaning, heading, index, readAs, values, faults, isEmpty, isSound: good > faults.size };
}

/** The unit of a column that states none, where its values or custom leave no doubt. Knots look just like m/s. */
function usualUnit(quantity: Quantity, values: readonly number[]): Unit | undefined {
  const mostlyAbove = (limit: number) => 2 * values.filter((value) => value > limit).length > values.length;
  const oftenAbove = (limit: number) => 20 * values.filter((value) => value > limit).length > values.length;
  const { units } = QUANTITIES[quantity];
  if (quantity === "speed") return undefined;
  if (units === PRESSURE) return units.get(mostlyAbove(1150) ? "pa" : "hpa");
  if (units === TEMPERATURE) return units.get(mostlyAbove(120) ? "k" : "c");
  if (units === RATIO) return units.get(oftenAbove(0.05) ? "gkg" : "kgkg");
  if (units === FRACTION) return units.get(oftenAbove(1.5) ? "percent" : "fraction");
  return units.values().next().value;
}

function isPlausible(quantity: Quantity, value: number, { scale, offset }: Unit): boolean {
  const [min, max] = QUANTITIES[quantity].plausible;
  return value * scale + offset >= min && value * scale + offset <= max;
}

function implausible(quantity: Quantity, value: number, unit: Unit): string {
  const { plausible, units } = QUANTITIES[quantity];
  const likely = [...units.values()].find((other) => isPlausible(quantity, value, other));
  const range = plausible.map((limit) => brief((limit - unit.offset) / unit.scale)).join(" to ");
  const advice = likely ? `if the column is in ${likely.label}, say so in its name` : "write a gap as -9999";
  return `${quantity} ${value} is outside the plausible ${range} ${unit.label}; ${advice}`;
}

/** A bare `level` may count the rows or be a height. It is a pressure if it has the standard levels, and no more. */
function isPressure({ name, unit, values }: Column): boolean {
  if (!name.startsWith("lev") || unit) return true;
  return [85_000, 70_000].every((p) => values.includes(p)) && !values.includes(84_900);
}

/** A station's own elevation or pressure is the same on every row, and the elevation of a balloon is an angle. */
const mustVary = (range: number) => (column: Column) => {
  const values = column.values.filter(isNumber);
  const varies = values.some((value) => Math.abs(value - values[0]) > range);
  return varies ? column : { ...column, isSound: false };
};

/** Heights must rise as pressure falls. A bare `z` that rises g times too fast is a geopotential, as in ERA5. */
function againstPressure(sheet: Sheet, column: Column, pressure?: Column): Column {
  if (!pressure?.isSound || fitsPressure(column, pressure)) return column;
  if (!column.unit && !column.unknownUnit && /^(?:z|geopot)$/.test(column.name)) {
    const meaning = { ...column, quantity: "geopotential" } as const;
    const geopotential = readColumn(sheet, column.index, meaning, GEOPOTENTIAL.get("m2s2"));
    if (fitsPressure(geopotential, pressure)) return geopotential;
  }
  return { ...column, isSound: false };
}

function fitsPressure({ values: z }: Column, { values: p }: Column): boolean {
  const rows = [...z.keys()].filter((row) => isNumber(z[row] + p[row]));
  const middle = rows[rows.length >> 1];
  const scaleHeights = rows.flatMap((row) => {
    const rise = log(p[middle] / p[row]);
    return Math.abs(rise) > 0.02 ? [(z[row] - z[middle]) / rise] : [];
  });
  const fitting = scaleHeights.filter((height) => height > SCALE_HEIGHTS[0] && height < SCALE_HEIGHTS[1]);
  return 2 * fitting.length >= scaleHeights.length;
}
