// Which level and time of a field to read.

import { InputError } from "../../errors.ts";
import { brief, printable, show } from "../../messages.ts";
import { formatDate, parseDate } from "../dates.ts";
import type { GriddedField } from "../gridded/index.ts";
import type { Timeline } from "../gridded/times.ts";

export interface Choice {
  /** Pa. */
  readonly level?: number;
  /** A date, or a value of the file's own coordinate. */
  readonly time?: string | number;
}

export const USUAL_LEVEL = 50_000;
const MAX_LISTED = 40;

export const hectopascals = (level: number) => `${brief(level / 100)} hPa`;

function list(items: readonly string[]): string {
  if (items.length <= MAX_LISTED) return items.join(", ");
  return `${items.slice(0, 4).join(", ")}, ..., ${items.at(-1)} (${items.length} in all)`;
}

/** Of several forecasts for one date, the last is taken, which started latest. */
function findTime(field: GriddedField, timeline: Timeline, time: string | number): number {
  const { axis, values, dates } = timeline;
  const date = typeof time === "string" ? (parseDate(time) ?? Number.NaN) : Number.NaN;
  const search = timeline.ranges(0).length > 1 ? "lastIndexOf" : "indexOf";
  const index = typeof time === "number" ? values.indexOf(time) : (dates?.[search](date) ?? -1);
  if (index >= 0) return index;
  const has = dates ? list(dates.map(formatDate)) : `${printable(axis)} = ${list(Array.from(values, String))}`;
  throw new InputError(`time ${show(time)} is not in ${field.label}, which has ${has}`);
}

/** Where the choice lies in a field, and its level and date if the file states them. Left out, the time is `usual`. */
export async function sliceOf(field: GriddedField, choice: Choice, note: (text: string) => void, usual?: number) {
  const timeline = await field.timeline();
  const levels = await field.levels(note);
  const wanted = choice.level ?? (levels.length === 1 ? levels[0] : USUAL_LEVEL);
  const k = levels.findIndex((level) => Math.abs(level - wanted) <= 1e-5 * wanted);
  if (k < 0 && levels.length > 0) {
    throw new InputError(
      `level ${hectopascals(wanted)} is not in ${field.label}, which has ${list(levels.map(hectopascals))}`,
    );
  }
  if (choice.level === undefined && levels.length > 1)
    note(`No level was given, so the analysis is read at ${hectopascals(wanted)}.`);

  const time = choice.time ?? (usual !== undefined && timeline?.dates ? formatDate(usual) : undefined);
  const n = timeline && time !== undefined ? findTime(field, timeline, time) : 0;
  const date = timeline?.dates?.[n];
  if (!timeline && time !== undefined) note(`${field.label} states no time, and is taken to be for ${show(time)}.`);
  if (timeline && time === undefined && timeline.count > 1) {
    const first = date === undefined ? timeline.values[0] : formatDate(date);
    note(`No time was given, so the analysis is read at its first: ${printable(timeline.axis)} = ${first}.`);
  }
  return { slice: { level: Math.max(0, k), time: timeline?.ranges(n) }, level: k < 0 ? undefined : wanted, date };
}
