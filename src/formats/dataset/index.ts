// One way to read NetCDF 3 and NetCDF 4.

import { InputError } from "../../errors.ts";
import { printable, show, suggest } from "../../messages.ts";
import { isStrictlyMonotonic } from "../intervals.ts";
import type { ByteSource } from "../source.ts";
import { type StoredVariable, Variable } from "./variable.ts";

export type { Range, Variable } from "./variable.ts";

/** It holds nothing that needs closing. */
export class Dataset {
  readonly name: string;
  /** Those that hold numbers. */
  readonly variables: readonly Variable[];

  constructor(name: string, stored: readonly StoredVariable[]) {
    this.name = name;
    this.variables = stored.map((variable) => new Variable(variable, `${show(variable.name)} in ${name}`));
  }

  /** Throws an `InputError` if there is no such variable. */
  variable(name: string): Variable {
    const found = this.variables.find((variable) => variable.name === name);
    if (found) return found;
    const names = this.variables.map((variable) => printable(variable.name));
    throw new InputError(`${this.name} has no variable ${show(name)}; ${suggest(name, names)}`);
  }

  /** The variable that gives the positions along a dimension: its namesake, or else the only one that lies on it. */
  coordinate(dimension: string): Variable | undefined {
    const along = this.variables.filter(({ dimensions }) => dimensions.length === 1 && dimensions[0] === dimension);
    return along.find(({ name }) => name === dimension) ?? (along.length === 1 ? along[0] : undefined);
  }
}

/** Throws unless the values of a coordinate variable ascend or descend. */
export function checkOrdered(coordinate: Variable, values: Float64Array): Float64Array {
  if (isStrictlyMonotonic(values)) return values;
  throw new InputError(`${coordinate.label} must ascend or descend, with no gaps or repeats`);
}

/** Which NetCDF a file is in, if either, by its first bytes. */
export async function netcdfVersion(source: ByteSource): Promise<3 | 4 | undefined> {
  const magic = String.fromCharCode(...(await source.read(0, 4)));
  return magic === "\x89HDF" ? 4 : magic.startsWith("CDF") && magic.charCodeAt(3) <= 5 ? 3 : undefined;
}

export async function openDataset(source: ByteSource): Promise<Dataset> {
  const version = await netcdfVersion(source);
  if (!version) throw new InputError(`${source.name} is not a NetCDF file`);
  const { readVariables } = await (version === 3 ? import("./netcdf3.ts") : import("./netcdf4.ts"));
  return new Dataset(source.name, await readVariables(source));
}
