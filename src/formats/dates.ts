// Dates as text, after ISO 8601 and UDUNITS.

const DATE =
  /^(\d{1,4})-(\d\d?)(?:-(\d\d?)(?:[T ] *(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?)? *(?:Z|UTC|GMT|(?<=\d )0?0:00|([-+])(\d\d?):?(\d\d)?)?$/i;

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
