// The dates on a CF time coordinate (conventions, section 4.4).

import { parseDate } from "../dates.ts";
import type { Variable } from "./variable.ts";

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, mi: 6e4, h: 3.6e6, d: 8.64e7 };
const GREGORIAN_REFORM = Date.UTC(1582, 9, 15);

/** The dates of a coordinate's values, to the second; nothing if it is not a time in the real calendar. */
export function datesOf(coordinate: Variable, values: Float64Array): number[] | undefined {
  const [, unit, since] = /^(s|mi(?=n)|h|d|mo)[a-z]* +since +(.*)$/.exec(coordinate.text("units").toLowerCase()) ?? [];
  const calendar = coordinate.text("calendar").toLowerCase();
  let origin = parseDate(since ?? "");
  if (origin === undefined || !["", "standard", "gregorian", "proleptic_gregorian"].includes(calendar))
    return undefined;
  const start = new Date(origin);
  if (origin < GREGORIAN_REFORM && calendar !== "proleptic_gregorian") {
    // Older reanalyses count from the Julian year 1.
    const century = Math.floor((start.getUTCFullYear() - (start.getUTCMonth() < 2 ? 1 : 0)) / 100);
    origin += (century - Math.floor(century / 4) - 2) * MILLISECONDS.d;
  }
  const dates = Array.from(values, (value) => {
    if (unit !== "mo") return 1000 * Math.round((origin + value * MILLISECONDS[unit]) / 1000);
    return Number.isInteger(value) ? new Date(start).setUTCMonth(start.getUTCMonth() + value) : Number.NaN;
  });
  return dates.every((date) => Math.abs(date) < 8.64e15) ? dates : undefined;
}
