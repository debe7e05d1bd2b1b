// Reads terrain in any of the formats that people have, which it tells apart by their content.
import { datasetFormat } from "../dataset/index.ts";
import type { ByteSource } from "../source.ts";
import { decodeText } from "../text.ts";
import type { Raster, Transect } from "./relief.ts";

export async function readTerrain(
  source: ByteSource,
  { variable, columns }: { variable?: string; columns?: readonly string[] },
  note: (text: string) => void,
): Promise<Raster | Transect> {
  if (await datasetFormat(source)) return (await import("./netcdf.ts")).readNetcdfRaster(source, variable);
  const start = await source.read(0, Math.min(source.size, 4096));
  const magic = String.fromCharCode(...start.subarray(0, 4));
  if (["II*\0", "II+\0", "MM\0*", "MM\0+"].includes(magic)) return (await import("./geotiff.ts")).readGeotiff(source);
  if (/^\W*ncols\b/im.test(decodeText(start, source.name))) return (await import("./esri.ts")).readEsriGrid(source);
  return (await import("./transect.ts")).readTransect(source, columns, note);
}
