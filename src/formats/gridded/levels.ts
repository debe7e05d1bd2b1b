// The pressure levels of a field: along a dimension, as a scalar or an attribute, or with a variable for each.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import type { Dataset, Variable } from "../dataset/index.ts";
import { conversion } from "./units.ts";

const LEVEL_NAMES = /^(?:p|plev|lev|levels?|levelist|pres|pressure|pressure_level|air_pressure|isobaric\w*)$/i;
/** Pressures that belong to a vertical coordinate's formula. */
const CONSTANTS = /^(?:p00?|p_?top)$/i;
/** wgrib2 writes `HGT_500mb`, and `HGT_0D4mb` for 0.4 hPa. */
const WITH_UNIT = /^(.*[a-z])_?(\d+(?:D\d+)?)_?(?:mb|hpa)$/i;
const WITH_NUMBER = /^([a-z]+)_?(\d{2,4})$/i;
const HEIGHTS = /^(?:z|zg|gh|hgt)$/i;

/** Pascals in the unit of a coordinate, if it is one of pressure. */
export const pascalsIn = (coordinate?: Variable) => conversion(coordinate?.text("units") ?? "", "Pa")?.scale;

export const isLevel = (name: string, coordinate?: Variable) =>
  LEVEL_NAMES.test(name) || pascalsIn(coordinate) !== undefined;

/** The variables that hold one level each of the same field, by the stem of their names, with their levels in Pa. */
export function stacksOf(variables: readonly Variable[]): Map<string, Map<Variable, number>> {
  const maps = variables.filter(({ dimensions }) => dimensions.length >= 2);
  // In `u100` the number is a height. It is a pressure only where heights come on several, as z100 and z500.
  const heights = maps.map(({ name }) => WITH_NUMBER.exec(name)).filter((parts) => HEIGHTS.test(parts?.[1] ?? ""));
  const pressures = new Set(heights.length > 1 ? heights.map((parts) => parts?.[2]) : []);
  const stacks = new Map<string, Map<Variable, number>>();
  for (const variable of maps) {
    const numbered = WITH_NUMBER.exec(variable.name);
    const [, stem, level] = WITH_UNIT.exec(variable.name) ?? (numbered && pressures.has(numbered[2]) ? numbered : []);
    if (!stem) continue;
    const stack = stacks.get(stem) ?? new Map<Variable, number>();
    const [first = variable] = stack.keys();
    const isAlike =
      first.dimensions.join() === variable.dimensions.join() && first.text("units") === variable.text("units");
    if (isAlike) stacks.set(stem, stack.set(variable, 100 * Number(level.replace(/d/i, "."))));
  }
  return stacks;
}

/** The scalars that may be a variable's coordinates, with those that it lists first. */
export function scalarsOf(dataset: Dataset, variable: Variable): Variable[] {
  const scalars = dataset.variables.filter(({ dimensions }) => dimensions.length === 0);
  const listed = variable.text("coordinates").split(/\s+/);
  return scalars.toSorted((a, b) => Number(listed.includes(b.name)) - Number(listed.includes(a.name)));
}

/** The levels, Pa, along the dimension `vertical`; or without one, the single level that the file states, if it does. */
export async function readLevels(
  dataset: Dataset,
  variable: Variable,
  vertical: string | undefined,
  note: (text: string) => void,
): Promise<number[]> {
  const coordinate = vertical
    ? dataset.coordinate(vertical)
    : scalarsOf(dataset, variable).find((scalar) => isLevel(scalar.name, scalar) && !CONSTANTS.test(scalar.name));
  const attribute = ["lev", "level"].find((name) => variable.numbers(name).length > 0) ?? "";
  const values = coordinate ? [...(await coordinate.read())] : variable.numbers(attribute);
  const units = coordinate ? coordinate.text("units") : variable.text(attribute).replace(/^[-+\d.]+\s*/, "");
  const stated = conversion(units, "Pa")?.scale;
  if (units && !stated) {
    const where = coordinate ? `${coordinate.label} is` : `the level of ${variable.label} is`;
    throw new InputError(`${where} in ${show(units)}, but pressure levels are needed`);
  }
  if (vertical && values.length < variable.length(vertical) && variable.length(vertical) > 1) {
    throw new InputError(`${variable.label} does not say what its levels are`);
  }
  const unit = stated ?? (values.some((value) => value > 1100) ? 1 : 100);
  if (!stated && values.length > 0) {
    note(`The levels of ${variable.label} have no unit, and are taken as ${unit > 1 ? "hPa" : "Pa"}.`);
  }
  return values.map((value) => value * unit);
}
