// The .prj file that gives the coordinate system of a grid in text.
import { InputError } from "../../errors.ts";
import type { ByteSource } from "../source.ts";
import { decodeText, readBytes } from "../text.ts";
import type { Band } from "./band.ts";

const FILE_LIMIT = 1 << 20;

/** The band, in the system of the .prj file of the same name, if there is one. */
export async function withPrj({ fileName, beside }: ByteSource, band: Band): Promise<Band> {
  if (!fileName || !beside) return band;
  const ending = /\.[A-Z]+$/.test(fileName) ? ".PRJ" : ".prj";
  const prj = await beside(fileName.replace(/\.[^.]*$/, "") + ending).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  const text = prj ? decodeText(await readBytes(prj, FILE_LIMIT), prj.name).trim() : "";
  if (!text) return band;
  const crs = (await import("../projection/index.ts")).crsFromWkt(text);
  return { ...band, crs, coordinateUnit: crs.unit ?? band.coordinateUnit };
}
