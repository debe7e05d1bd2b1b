// The dates on a CF time coordinate (conventions, section 4.4).
import type { Variable } from "../dataset/index.ts";

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, mi: 6e4, h: 3.6e6, d: 8.64e7 };
const DATE =
  /^(\d{1,4})-(\d\d?)(?:-(\d\d?)(?:[T ] *(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?)? *(?:Z|UTC|GMT|([-+])(\d\d?):?(\d\d)?)?$/i;
const GREGORIAN_REFORM = Date.UTC(1582, 9, 15);

/** Milliseconds since 1970 in the proleptic Gregorian calendar. Without a zone, the time is UTC. */
export function parseDate(text: string): number | undefined {
  const parts = DATE.exec(text.trim());
  if (!parts) return undefined;
  const [year, month, day, hour, minute, second, , zoneHours, zoneMinutes] = parts.slice(1).map((p) => Number(p ?? 0));
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, parts[3] ? day : 1);
  if (date.getUTCMonth() !== month - 1 || hour > 24 || minute > 59 || second > 60) return undefined;
  const zone = (parts[7] === "-" ? -1 : 1) * (60 * zoneHours + zoneMinutes);
  return date.getTime() + 1000 * (60 * (60 * hour + minute - zone) + second);
}

export const formatDate = (time: number) => new Date(time).toISOString().replace(/(?::00)?\.000Z$/, "Z");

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
