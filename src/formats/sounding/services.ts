// What web services answer: Open-Meteo's pressure levels as JSON or CSV, and the Iowa Mesonet's soundings as JSON.

import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { parseDate } from "../dates.ts";
import { splitCells } from "../table/cells.ts";
import { choose, type Label } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";
import { filledLines } from "./sections.ts";
import { type Sheet, sheetOfColumns } from "./sheet.ts";

export const JSON_TEXT = /^\s*(?:\[\s*)?\{\s*"/;
export const OPEN_METEO_CSV = /^(?:location_id[,;\t])?time[,;\t].{0,9999}?_\d{1,4}hPa/im;
/** A variable, its level, and the model if several were asked for. */
const ON_LEVEL = /^([a-z_]{1,40})_(\d{1,4})hPa(?:_(\w+))?$/i;

const mapOf = (value: unknown): Record<string, unknown> => (typeof value === "object" ? { ...value } : {});
const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const textOf = (value: unknown) => (typeof value === "string" ? value : undefined);

function numberOf(value: unknown, name: string, key: string): number {
  if (value === null || value === undefined || typeof value === "number") return value ?? Number.NaN;
  throw new InputError(`${name}: ${show(key)} holds ${show(value)}, which is not a number`);
}

export function readJson(text: string, name: string, options: SoundingOptions): Sheet {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new InputError(`${name} starts as JSON, but is damaged or cut short; download it again`);
  }
  const { profiles, reason } = mapOf(parsed);
  if (Array.isArray(profiles)) return readMesonet(profiles, name, options);
  if (typeof reason === "string") throw new InputError(`${name} holds only the service's refusal: ${show(reason)}`);
  return readOpenMeteo(Array.isArray(parsed) ? parsed : [parsed], name, options);
}

function readMesonet(profiles: readonly unknown[], name: string, options: SoundingOptions): Sheet {
  const soundings = profiles.map(mapOf).map(({ station, valid, profile }) => {
    const time = textOf(valid);
    return { station: textOf(station), time: parseDate(time ?? "") ?? time, levels: listOf(profile) };
  });
  const levels = choose(name, soundings, options).levels.map(mapOf);
  const columns = ["pres hPa", "hght m", "tmpc", "dwpc", "drct", "sknt"].map((heading) => {
    const [key] = heading.split(" ");
    return [heading, levels.map((level) => numberOf(level[key], name, key))] as const;
  });
  return sheetOfColumns(name, columns);
}

/** The CSV has a table of places and then one of times. It is turned into what the JSON would hold. */
export function readOpenMeteoCsv(text: string, name: string, options: SoundingOptions): Sheet {
  const lines = filledLines(text).map(({ text }) => text);
  const start = lines.findIndex((line) => OPEN_METEO_CSV.test(line));
  const delimiter = ([";", "\t"] as const).find((mark) => lines[start]?.includes(mark)) ?? ",";
  const rows = lines.map((line) => splitCells(line, delimiter));
  const parse = (cell = "") => {
    const number = Number(cell.replace(",", "."));
    return /^(?:nan)?$/i.test(cell) ? null : Number.isNaN(number) ? cell : number;
  };
  const [keys = [], ...places] = rows.slice(0, Math.max(start, 0));
  const [headings = [], ...hours] = rows.slice(start);
  if (headings[0] === "location_id") throw new InputError(`${name} holds several places; ask for one, or for JSON`);
  const columns = headings.map((heading) => heading.split(/ *[()]/));
  const short = hours.findIndex((cells) => 2 * cells.length < columns.length);
  const whole = short < 0 ? hours : hours.slice(0, short);
  const response = {
    ...Object.fromEntries(keys.map((key, k) => [key, parse(places[0]?.[k])])),
    hourly_units: Object.fromEntries(columns.map(([key, unit]) => [key, unit])),
    hourly: Object.fromEntries(columns.map(([key], k) => [key, whole.map((cells) => parse(cells[k]))])),
  };
  return readOpenMeteo([response], name, options);
}

function readOpenMeteo(responses: readonly unknown[], name: string, options: SoundingOptions): Sheet {
  const soundings = responses.map(mapOf).flatMap((response) => {
    const { longitude: lon, latitude: lat, utc_offset_seconds: offset } = response;
    const place = typeof lon === "number" && typeof lat === "number" ? { lon, lat } : undefined;
    const hourly = mapOf(response.hourly);
    const models = new Set(Object.keys(hourly).flatMap((key) => ON_LEVEL.exec(key)?.slice(3) ?? []));
    return [...models].slice(0, 100).flatMap((station) =>
      listOf(hourly.time).map((written, hour): Label & { response: typeof response; hour: number } => {
        // Dates are in the time zone that was asked for, and Unix times in UTC.
        const local = parseDate(textOf(written) ?? "") ?? Number.NaN;
        const time = typeof written === "number" ? 1000 * written : local - 1000 * (Number(offset) || 0);
        return { time: Math.abs(time) < 8e15 ? time : textOf(written), station, place, response, hour };
      }),
    );
  });
  if (soundings.length === 0) {
    throw new InputError(
      `${name} is JSON, but holds neither the Iowa Mesonet's profiles nor Open-Meteo's hourly values on pressure ` +
        "levels, such as temperature_850hPa; ask for those, or save the levels as CSV",
    );
  }
  const { response, hour, station } = choose(name, soundings, options);
  const units = mapOf(response.hourly_units);
  const variables = new Map<string, { unit?: string; values: Map<number, number> }>();
  for (const [key, series] of Object.entries(mapOf(response.hourly))) {
    const [, variable, level, model] = ON_LEVEL.exec(key) ?? [];
    if (!variable || model !== station) continue;
    const column = variables.get(variable) ?? { values: new Map<number, number>() };
    // A level that the model lacks has the unit "undefined".
    if (units[key] !== "undefined") column.unit ??= textOf(units[key]);
    column.values.set(Number(level), numberOf(listOf(series)[hour], name, key));
    if (variables.size < 100) variables.set(variable, column);
  }
  const levels = [...new Set([...variables.values()].flatMap(({ values }) => [...values.keys()]))].sort(
    (a, b) => b - a,
  );
  const columns = [...variables].map(
    ([variable, { unit, values }]) =>
      [unit ? `${variable} (${unit})` : variable, levels.map((level) => values.get(level) ?? Number.NaN)] as const,
  );
  return sheetOfColumns(name, [["pressure hPa", levels], ...columns]);
}
