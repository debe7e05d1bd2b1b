import { formatDate } from "../formats/dates.ts";

/** The date so many seconds after `time.start`, in ISO 8601 and to the millisecond. */
export const dateAt = (seconds: number, start: string) =>
  new Date(Date.parse(start) + Math.round(1000 * seconds)).toISOString().replace(".000", "");

/** A model time for a heading: `t = 45 min`, or with a `time.start`, `2010-07-18 23:00 UTC, t = 45 min`. */
export function formatTime(seconds: number, start?: string): string {
  const date = start && formatDate(Date.parse(start) + 1000 * Math.round(seconds));
  return `${date ? `${date.replace("T", " ").replace("Z", " UTC")}, ` : ""}t = ${formatDuration(seconds)}`;
}

/** A time in seconds as people say it: `900 s`, `45 min`, `2 h 30 min`, `15 days`. */
export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 1200 || (whole < 3600 && whole % 60 !== 0)) return `${Number(seconds.toPrecision(4))} s`;
  const days = whole < 3 * 86400 ? 0 : Math.floor(whole / 86400);
  const rest = whole - 86400 * days;
  const parts = { days, h: Math.floor(rest / 3600), min: Math.floor(rest / 60) % 60, s: rest % 60 };
  return Object.entries(parts)
    .filter(([, count]) => count > 0)
    .map(([unit, count]) => `${count} ${unit}`)
    .join(" ");
}
