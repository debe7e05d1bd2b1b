// Which level and time of a variable to read.

import { InputError } from "../../errors.ts";
import { brief, printable, show } from "../../messages.ts";
import type { Dataset, Range, Variable } from "../dataset/index.ts";
import { otherDimensions } from "./maps.ts";
import { datesOf, formatDate, parseDate } from "./times.ts";

export interface Choice {
  /** Pa. */
  readonly level?: number;
  /** A date, or a value of the file's own coordinate. */
  readonly time?: string | number;
}

export const USUAL_LEVEL = 50_000;
const MAX_LISTED = 40;
const LEVEL_NAMES = /^(?:p|plev|lev|levels?|levelist|pres|pressure|pressure_level|air_pressure|isobaric\w*)$/i;
const PASCALS = new Map(
  Object.entries({ pa: 1, hpa: 100, mb: 100, mbar: 100, millibar: 100, millibars: 100, kpa: 1000 }),
);

const unitOf = (coordinate?: Variable) => PASCALS.get(coordinate?.text("units").toLowerCase() ?? "");
export const hectopascals = (level: number) => `${brief(level / 100)} hPa`;

function list(items: readonly string[]): string {
  if (items.length <= MAX_LISTED) return items.join(", ");
  return `${items.slice(0, 4).join(", ")}, ..., ${items.at(-1)} (${items.length} in all)`;
}

/** The levels, Pa, on a coordinate or else in an attribute. */
async function levelsOf(variable: Variable, coordinate: Variable | undefined, note: (text: string) => void) {
  const values = coordinate
    ? [...(await coordinate.read())]
    : ["lev", "level"].flatMap((name) => variable.numbers(name));
  const stated = unitOf(coordinate);
  if (coordinate?.text("units") && !stated) {
    throw new InputError(`${coordinate.label} is in ${show(coordinate.text("units"))}, but pressure levels are needed`);
  }
  const unit = stated ?? (values.some((value) => value > 1100) ? 1 : 100);
  if (!stated && values.length > 0)
    note(`The levels of ${variable.label} have no unit, and are taken as ${unit > 1 ? "hPa" : "Pa"}.`);
  return values.map((value) => value * unit);
}

async function findTime(variable: Variable, coordinate: Variable | undefined, count: number, time: Choice["time"]) {
  const values = (await coordinate?.read()) ?? new Float64Array(count).map((_, i) => i);
  const dates = coordinate && datesOf(coordinate, values);
  const labels = dates?.map(formatDate) ?? Array.from(values, String);
  if (time === undefined) return { index: 0, label: labels[0] };
  const index = typeof time === "number" ? values.indexOf(time) : (dates?.indexOf(parseDate(time) ?? Number.NaN) ?? -1);
  if (index >= 0) return { index, label: labels[index] };
  const along = dates || !coordinate ? "" : `${printable(coordinate.name)} = `;
  throw new InputError(`time ${show(time)} is not in ${variable.label}, which has ${along}${list(labels)}`);
}

/** Where the choice lies along a variable's dimensions, and its level and time if the file states them. */
export async function sliceOf(dataset: Dataset, variable: Variable, choice: Choice, note: (text: string) => void) {
  const length = (dimension?: string) => (dimension ? variable.shape[variable.dimensions.indexOf(dimension)] : 1);
  const scalars = dataset.variables.filter(({ dimensions }) => dimensions.length === 0);
  const isLevel = (name: string, coordinate?: Variable) => LEVEL_NAMES.test(name) || unitOf(coordinate) !== undefined;
  const isTime = (coordinate?: Variable) => / since /i.test(coordinate?.text("units") ?? "");

  const others = otherDimensions(dataset, variable);
  const vertical = others.find((name) => isLevel(name, dataset.coordinate(name)));
  const rest = others.filter((name) => name !== vertical);
  const temporal =
    rest.find((name) => isTime(dataset.coordinate(name))) ?? rest.find((name) => length(name) > 1) ?? rest[0];
  const extra = rest.find((name) => name !== temporal && length(name) > 1);
  if (extra) throw new InputError(`${variable.label} varies along ${show(extra)}, as well as in level and time`);

  const pressure = vertical ? dataset.coordinate(vertical) : scalars.find((scalar) => isLevel(scalar.name, scalar));
  const levels = await levelsOf(variable, pressure, note);
  if (levels.length < length(vertical) && length(vertical) > 1)
    throw new InputError(`${variable.label} does not say what its levels are`);
  const wanted = choice.level ?? (levels.length === 1 ? levels[0] : USUAL_LEVEL);
  const k = levels.findIndex((level) => Math.abs(level - wanted) <= 1e-5 * wanted);
  if (k < 0 && levels.length > 0) {
    throw new InputError(
      `level ${hectopascals(wanted)} is not in ${variable.label}, which has ${list(levels.map(hectopascals))}`,
    );
  }
  if (choice.level === undefined && levels.length > 1)
    note(`No level was given, so the analysis is read at ${hectopascals(wanted)}.`);

  const instants = scalars.filter(isTime);
  const clock = temporal
    ? dataset.coordinate(temporal)
    : (instants.find(({ name }) => name === "valid_time") ?? instants[0]);
  const isDated = clock !== undefined || length(temporal) > 1;
  const when = isDated ? await findTime(variable, clock, length(temporal), choice.time) : undefined;
  if (!when && choice.time !== undefined)
    note(`${variable.label} states no time, and is taken to be for ${show(choice.time)}.`);
  if (temporal && choice.time === undefined && length(temporal) > 1) {
    note(`No time was given, so the analysis is read at its first: ${printable(temporal)} = ${when?.label}.`);
  }

  const ranges: Range[] = [];
  if (vertical) ranges.push({ dimension: vertical, start: Math.max(0, k), count: 1 });
  if (temporal) ranges.push({ dimension: temporal, start: when?.index ?? 0, count: 1 });
  return { ranges, level: levels.length > 0 ? wanted : undefined };
}
