// Heights and winds on a pressure surface, from a global analysis.

import { InputError } from "../../errors.ts";
import { printable, show } from "../../messages.ts";
import { exp, pow } from "../../runtime/math.ts";
import { type GlobalMap, globalMean } from "../global-map.ts";
import { readMap } from "../gridded/global.ts";
import { type GriddedField, type GriddedSource, openGridded } from "../gridded/index.ts";
import type { ByteSource } from "../source.ts";
import { type Choice, hectopascals, sliceOf, USUAL_LEVEL } from "./slice.ts";

export interface AnalysisOptions extends Choice {
  readonly variables?: { readonly h?: string; readonly u?: string; readonly v?: string };
  /** Left out, winds are read if the file has them. */
  readonly winds?: "file" | "balanced";
}

export interface Analysis {
  /** Geopotential height, m. */
  readonly h: GlobalMap;
  /** The pressure of that surface, Pa: as stated or asked for, or else as its mean height suggests. */
  readonly level: number;
  readonly winds?: { readonly u: GlobalMap; readonly v: GlobalMap };
}

/** Standard names, and the names that centres and converters use. */
const CLUES = {
  h: /^(?:geopotential(?:_height(?:_isobaric)?)?|z|zg|gh|h|hgt(?:prs)?|z\d+|zg\d+)$/i,
  u: /^(?:eastward_wind|u[-_]component_of_wind(?:_isobaric)?|u|ua|uwnd|ugrd(?:prs)?)$/i,
  v: /^(?:northward_wind|v[-_]component_of_wind(?:_isobaric)?|v|va|vwnd|vgrd(?:prs)?)$/i,
};
/** How far the mean pressure at a height may be from the standard atmosphere's. */
const LEVEL_TOLERANCE = 0.07;

function find(file: GriddedSource, key: keyof typeof CLUES, { variables }: AnalysisOptions): GriddedField | undefined {
  const name = variables?.[key];
  if (name !== undefined) return file.field(name);
  const named = file.fields.filter(
    (field) => field.dimensions.length >= 2 && [field.standardName, field.name].some((clue) => CLUES[key].test(clue)),
  );
  const isobaric = named.filter((field) => field.isobaric);
  const found = isobaric.length > 0 ? isobaric : named;
  if (found.length < 2) return found[0];
  throw new InputError(
    `${file.name} has ${found.map((f) => show(f.name)).join(", ")}; choose one with variables.${key}`,
  );
}

/** The pressure of the standard atmosphere, Pa, taken as isothermal above 11 km. */
const standardPressure = (height: number) =>
  101_325 * pow(1 - Math.min(height, 11_000) / 44_331, 5.2559) * exp(-Math.max(0, height - 11_000) / 6342);

/** The level of heights whose file states none. They must agree with the one `wanted`. */
function inferLevel(
  h: GlobalMap,
  { label }: GriddedField,
  wanted: number | undefined,
  note: (text: string) => void,
): number {
  const mean = globalMean(h);
  const likely = standardPressure(mean);
  const guess = Number(likely.toPrecision(2));
  const fits = (level: number) => Math.abs(likely / level - 1) <= LEVEL_TOLERANCE;
  const evidence = `its mean height, ${Math.round(mean)} m, is that of about ${hectopascals(guess)}`;
  if (wanted !== undefined && !fits(wanted)) {
    throw new InputError(`level ${hectopascals(wanted)} is not in ${label}, which has one level: ${evidence}`);
  }
  note(`${label} states no level; ${evidence}.`);
  return wanted ?? (fits(USUAL_LEVEL) ? USUAL_LEVEL : guess);
}

export async function readAnalysis(
  source: ByteSource,
  options: AnalysisOptions,
  note: (text: string) => void,
): Promise<Analysis> {
  const file = await openGridded(source);
  const height = find(file, "h", options);
  if (!height) {
    const names = file.fields.map(({ name }) => printable(name)).join(", ");
    throw new InputError(`${source.name} has no geopotential or height among ${names}; name it with variables.h`);
  }
  // Metres and geopotential differ by a factor of ten, so neither is assumed.
  if (!height.units) throw height.wrongUnit("m");
  const { slice, level: stated, date } = await sliceOf(height, options, note);
  const h = await readMap(height, { units: "m" }, slice);
  const level = stated ?? inferLevel(h, height, options.level, note);
  if (options.winds === "balanced") return { h, level };

  const [u, v] = [find(file, "u", options), find(file, "v", options)];
  if (!u || !v) {
    if (!u && !v && options.winds === undefined) return { h, level };
    throw new InputError(
      `${source.name} has no ${u ? "northward" : "eastward"} wind; name it with variables.${u ? "v" : "u"}, or set winds: balanced`,
    );
  }
  const read = async (wind: GriddedField) => {
    const { slice } = await sliceOf(wind, { level: stated ?? options.level, time: options.time }, () => {}, date);
    return readMap(wind, { units: "m s-1" }, slice);
  };
  return { h, level, winds: { u: await read(u), v: await read(v) } };
}
