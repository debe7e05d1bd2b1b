// Fields that cover the globe.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { coverage, type GlobalMap, interpolate } from "../global-map.ts";
import type { Plane } from "../raster/band.ts";
import type { ByteSource } from "../source.ts";
import type { FieldOptions } from "./cartesian.ts";
import { type GriddedField, openGridded, type Quantity, type Slice } from "./index.ts";

/** How a plane covers the globe. Throws if it does not. */
export function globalCoverage({ x, y, coordinateUnit, crs }: Plane, label: string) {
  if (typeof coordinateUnit === "number" || crs?.projection || crs?.rotated) {
    throw new InputError(`${label} must cover the globe, but does not lie on longitude and latitude`);
  }
  return coverage(x, y, label);
}

export async function readMap(field: GriddedField, quantity?: Quantity, slice?: Slice): Promise<GlobalMap> {
  const plane = await field.plane();
  const { graticule, fileRow, fileColumn } = globalCoverage(plane, field.label);
  const [width, rows] = [plane.x.length, plane.y.length];
  const stored = await field.readWindow({ column: 0, row: 0, columns: width, rows }, quantity, slice);
  const { columns } = graticule;
  const values = new Float64Array(columns * rows).map(
    (_, n) => stored[fileRow(Math.floor(n / columns)) * width + fileColumn(n % columns)],
  );
  const gaps = values.reduce((count, value) => count + (Number.isFinite(value) ? 0 : 1), 0);
  if (gaps > 0) throw new InputError(`${field.label} lacks ${gaps} of its ${values.length} values`);
  return { ...graticule, values };
}

/** A field given as `{file, variable}`, at its last time. */
export async function readGlobalField(source: ByteSource, { variable, defaultVariable, quantity }: FieldOptions) {
  const field = (await openGridded(source)).choose(variable, defaultVariable);
  const extra = field.horizontal && field.varyingBeyond(field.horizontal);
  if (extra) throw new InputError(`${field.label} varies along ${show(extra)}, but the axes here are lon, lat`);
  return interpolate(await readMap(field, quantity), ["u", "v"].includes(defaultVariable) ? -1 : 1);
}
