// Tells the raster formats apart by their content. An SRTM tile has no header, so it goes by its name.
import { InputError } from "../../errors.ts";
import type { ByteSource } from "../source.ts";
import { decodeText } from "../text.ts";
import type { Band } from "./band.ts";

/** The bands of a file; nothing if it is no raster. A mosaic is not read `within` another. */
export async function readBands(source: ByteSource, within?: string): Promise<Band[] | undefined> {
  const start = await source.read(0, Math.min(source.size, 4096));
  const magic = String.fromCharCode(...start.subarray(0, 4));
  if (["II*\0", "II+\0", "MM\0*", "MM\0+"].includes(magic)) return (await import("./geotiff.ts")).readGeotiff(source);
  if (/\.hgt$/i.test(source.fileName ?? source.name)) return [await (await import("./hgt.ts")).readHgt(source)];
  const text = textOf(start, source.name);
  if (/<VRTDataset\b/.test(text)) {
    if (within) throw new InputError(`${within} is made of another VRT, ${source.name}; gdal_translate flattens it`);
    return [await (await import("./vrt.ts")).readVrt(source, (tile) => readBands(tile, source.name))];
  }
  if (/^\W*ncols\b/im.test(text)) return [await (await import("./esri.ts")).readEsriGrid(source)];
  const grid = /\d/.test(text) ? await (await import("./xyz.ts")).readXyz(source) : undefined;
  return grid && [grid];
}

function textOf(bytes: Uint8Array, name: string): string {
  try {
    return decodeText(bytes, name);
  } catch {
    return "";
  }
}
