// Heights and winds on a pressure surface, from a global analysis in NetCDF.

import { InputError } from "../../errors.ts";
import { printable, show } from "../../messages.ts";
import { exp, pow } from "../../runtime/math.ts";
import { type Dataset, openDataset, type Variable } from "../dataset/index.ts";
import { type GlobalMap, globalMean } from "../global-map.ts";
import type { ByteSource } from "../source.ts";
import { compact } from "../table/headings.ts";
import { STANDARD_GRAVITY } from "../terrain/netcdf.ts";
import { readMap } from "./maps.ts";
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
  h: /^(?:geopotential(?:_height(?:_isobaric)?)?|z|zg|gh|h|hgt(?:prs|_\d+mb)?|z\d+|zg\d+)$/i,
  u: /^(?:eastward_wind|u[-_]component_of_wind(?:_isobaric)?|u|ua|uwnd|ugrd(?:prs|_\d+mb)?)$/i,
  v: /^(?:northward_wind|v[-_]component_of_wind(?:_isobaric)?|v|va|vwnd|vgrd(?:prs|_\d+mb)?)$/i,
};
const HEIGHTS = new Map([
  ...["m", "gpm", "meter", "meters", "metre", "metres"].map((unit) => [unit, 1] as const),
  ...["dam", "gpdm", "gpdam"].map((unit) => [unit, 10] as const),
  ...["m2s2", "jkg", "jkg1"].map((unit) => [unit, 1 / STANDARD_GRAVITY] as const),
]);
const SPEEDS = new Map([
  ...["", "ms", "ms1", "msec", "meterssecond", "metersecond"].map((unit) => [unit, 1] as const),
  ...["kt", "kts", "knot", "knots"].map((unit) => [unit, 1852 / 3600] as const),
]);
/** How far the mean pressure at a height may be from the standard atmosphere's. */
const LEVEL_TOLERANCE = 0.07;

function find(dataset: Dataset, key: keyof typeof CLUES, { variables }: AnalysisOptions): Variable | undefined {
  const name = variables?.[key];
  if (name !== undefined) return dataset.variable(name);
  const found = dataset.variables.filter(
    (v) => v.dimensions.length >= 2 && [v.text("standard_name"), v.name].some((clue) => CLUES[key].test(clue)),
  );
  if (found.length < 2) return found[0];
  throw new InputError(
    `${dataset.name} has ${found.map((v) => show(v.name)).join(", ")}; choose one with variables.${key}`,
  );
}

/** The pressure of the standard atmosphere, Pa, taken as isothermal above 11 km. */
const standardPressure = (height: number) =>
  101_325 * pow(1 - Math.min(height, 11_000) / 44_331, 5.2559) * exp(-Math.max(0, height - 11_000) / 6342);

const scaled = (map: GlobalMap, scale: number) => ({ ...map, values: map.values.map((value) => value * scale) });

function scaleOf(variable: Variable, scales: ReadonlyMap<string, number>, what: string): number {
  const units = variable.text("units");
  const scale = scales.get(compact(units));
  if (scale) return scale;
  throw new InputError(`${variable.label} ${units ? `is in ${show(units)}` : "has no units"}, but must be ${what}`);
}

/** The level of heights whose file states none. They must agree with the one `wanted`. */
function inferLevel(
  h: GlobalMap,
  { label }: Variable,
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
  const dataset = await openDataset(source);
  const height = find(dataset, "h", options);
  if (!height) {
    const names = dataset.variables.map(({ name }) => printable(name)).join(", ");
    throw new InputError(`${source.name} has no geopotential or height among ${names}; name it with variables.h`);
  }
  const { ranges, level: stated } = await sliceOf(dataset, height, options, note);
  const h = scaled(
    await readMap(dataset, height, ranges),
    scaleOf(height, HEIGHTS, "a height (m) or a geopotential (m2 s-2)"),
  );
  const level = stated ?? inferLevel(h, height, options.level, note);
  if (options.winds === "balanced") return { h, level };

  const [u, v] = [find(dataset, "u", options), find(dataset, "v", options)];
  if (!u || !v) {
    if (!u && !v && options.winds === undefined) return { h, level };
    throw new InputError(
      `${source.name} has no ${u ? "northward" : "eastward"} wind; name it with variables.${u ? "v" : "u"}, or set winds: balanced`,
    );
  }
  const read = async (wind: Variable) => {
    const slice = await sliceOf(dataset, wind, { level: stated ?? options.level, time: options.time }, () => {});
    return scaled(await readMap(dataset, wind, slice.ranges), scaleOf(wind, SPEEDS, "a speed (m s-1)"));
  };
  return { h, level, winds: { u: await read(u), v: await read(v) } };
}
