// Variables of a NetCDF file that lie on longitude and latitude.

import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { checkOrdered, type Dataset, openDataset, type Range, type Variable } from "../dataset/index.ts";
import { coverage, type GlobalMap, interpolate } from "../global-map.ts";
import { chooseVariable, type GriddedOptions } from "../gridded.ts";
import type { ByteSource } from "../source.ts";
import { horizontalCoordinates } from "../terrain/netcdf.ts";

/** The dimensions of a variable other than longitude and latitude. */
export function otherDimensions(dataset: Dataset, variable: Variable): string[] {
  const horizontal = horizontalCoordinates(dataset, variable).map((coordinate) => coordinate?.dimensions[0]);
  return variable.dimensions.filter((dimension) => !horizontal.includes(dimension));
}

/** A whole map, at the places along its other dimensions that `slice` gives, or else at their last. */
export async function readMap(dataset: Dataset, variable: Variable, slice: readonly Range[] = []): Promise<GlobalMap> {
  const [east, north] = horizontalCoordinates(dataset, variable);
  if (!east || !north) throw new InputError(`${variable.label} does not lie on coordinates of longitude and latitude`);
  const lons = await east.read();
  for (let i = 1; i < lons.length; i++) lons[i] -= 360 * Math.round((lons[i] - lons[i - 1]) / 360);
  const lats = checkOrdered(north, await north.read());
  const { graticule, fileRow, fileColumn } = coverage(checkOrdered(east, lons), lats, variable.label);
  const stored = await variable.read([...slice, { dimension: north.dimensions[0] }, { dimension: east.dimensions[0] }]);
  const { columns } = graticule;
  const values = new Float64Array(columns * lats.length).map(
    (_, n) => stored[fileRow(Math.floor(n / columns)) * lons.length + fileColumn(n % columns)],
  );
  const gaps = values.reduce((count, value) => count + (Number.isFinite(value) ? 0 : 1), 0);
  if (gaps > 0) throw new InputError(`${variable.label} lacks ${gaps} of its ${values.length} values`);
  return { ...graticule, values };
}

/** A field given as `{file, variable}`, at its last time. */
export async function readGlobalField(source: ByteSource, options: Omit<GriddedOptions, "axes">) {
  const dataset = await openDataset(source);
  const variable = chooseVariable(dataset, options);
  const isLong = (name: string) => variable.shape[variable.dimensions.indexOf(name)] > 1;
  const extra = otherDimensions(dataset, variable).find((name) => isLong(name) && !/^(?:t|time)$/i.test(name));
  if (extra) throw new InputError(`${variable.label} varies along ${show(extra)}, but the axes here are lon, lat`);
  return interpolate(await readMap(dataset, variable), ["u", "v"].includes(options.defaultVariable) ? -1 : 1);
}
