// The height of the ground, from a file that covers the globe.

import { InputError } from "../../errors.ts";
import { interpolate } from "../../formats/global-map.ts";
import { globalCoverage } from "../../formats/gridded/global.ts";
import { openAll } from "../../formats/source.ts";
import { readTerrain } from "../../formats/terrain/index.ts";
import type { EnvironmentContext } from "../context.ts";
import type { SphereField } from "../fields.ts";
import { Averager } from "./average.ts";

const VALUES_A_READ = 1 << 22;

/** The mean height over squares `width` degrees across, with the sea at zero. */
export async function globalTerrain(
  spec: { file: string | string[]; variable?: string },
  width: number,
  { open, note }: EnvironmentContext,
): Promise<SphereField> {
  const raster = await readTerrain(await openAll(spec.file, open), spec, note);
  if ("distance" in raster) {
    throw new InputError(`${raster.name} must cover the globe, but does not lie on longitude and latitude`);
  }
  const { name, x, y, heightUnit = 1 } = raster;
  const { graticule, fileRow, fileColumn } = globalCoverage(raster, name);
  const averager = new Averager(graticule, Math.max(4, Math.min(y.length, Math.ceil(360 / width))), width);
  const line = new Float64Array(graticule.columns);
  const band = Math.ceil(VALUES_A_READ / x.length);
  let [below, holes] = [0, 0];
  for (let row = 0; row < y.length; row += band) {
    const rows = Math.min(band, y.length - row);
    const heights = await raster.read({ column: 0, columns: x.length, row, rows });
    for (let j = 0; j < rows; j++) {
      for (let i = 0; i < line.length; i++) {
        const height = heights[j * x.length + fileColumn(i)];
        if (height < 0) below++;
        if (Number.isNaN(height)) holes++;
        line[i] = height > 0 ? height * heightUnit : 0;
      }
      averager.add(fileRow(row + j), line);
    }
  }
  if (raster.heightUnit === undefined) note(`The heights in ${name} have no unit, and are taken as metres.`);
  if (below > 0) note(`Ground below sea level in ${name} is raised to zero.`);
  if (holes > 0) note(`The ${holes} missing heights in ${name} are taken as sea.`);
  const height = interpolate(averager.result());
  return (lon, lat) => Math.max(0, height(lon, lat));
}
