// Which of a file's soundings is meant.
import { InputError } from "../../errors.ts";
import { brief, printable, show } from "../../messages.ts";
import { cos } from "../../runtime/math.ts";
import { formatDate, parseDate } from "../dates.ts";
import type { Place, SoundingOptions } from "./options.ts";

/** What a file says of one of its soundings. */
export interface Label {
  /** Milliseconds since 1970, or the file's own words if they are no date. */
  readonly time?: number | string;
  /** A station, or whatever else tells soundings of one time apart, such as the member of an ensemble. */
  readonly station?: string;
  readonly place?: Place;
}

const KM_PER_DEGREE = 111.2;
/** More than from any point to the nearest of a 2.5° analysis, km. */
const FURTHEST = 250;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/** A date from its parts as they are written: the year may have two digits, and the month may be a word. */
export function dateOf(year: string, month: string, day: string, hour: string, minute = "0"): number | undefined {
  const century = year.length > 2 ? "" : Number(year) < 50 ? "20" : "19";
  const number = MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1 || month;
  return parseDate(`${century}${year}-${number}-${day}T${hour}:${minute}`);
}

const showTime = ({ time = "" }: Label) => (typeof time === "number" ? formatDate(time) : printable(time.slice(0, 40)));
const showPlace = ({ lon, lat }: Place) => `lon ${brief(lon)}, lat ${brief(lat)}`;

/**
 * The one that the case asks for. Of several times the first will do, with a note. Nothing makes one of several
 * stations or places the natural one, so there the case must choose.
 */
export function choose<Item extends Label>(name: string, all: readonly Item[], options: SoundingOptions): Item {
  if (all.length === 0) throw new InputError(`${name} holds no sounding`);
  return atTime(name, atPlace(name, atStation(name, all, options), options), options);
}

export function atStation<Item extends Label>(name: string, all: readonly Item[], { station, near }: SoundingOptions) {
  const stations = [...new Set(all.flatMap((item) => item.station || []))];
  const list = `${stations.slice(0, 8).map(show).join(", ")}${stations.length > 8 ? " and more" : ""}`;
  if (station === undefined) {
    if (stations.length < 2 || (near && all.every(({ place }) => place))) return all;
    throw new InputError(`${name} holds ${stations.length} stations or members, ${list}; choose one with station`);
  }
  const found = all.filter((item) => item.station?.toLowerCase() === station.toLowerCase());
  if (found.length > 0) return found;
  throw new InputError(`${name} has no station ${show(station)}; it names ${list || "none"}`);
}

function atPlace<Item extends Label>(name: string, all: readonly Item[], { near, note }: SoundingOptions) {
  const places = all.flatMap(({ place }) => place ?? []);
  const isAt = (to: Place, place?: Place) => place?.lon === to.lon && place.lat === to.lat;
  if (!near) {
    if (places.every((place) => isAt(places[0], place))) return all;
    throw new InputError(
      `${name} holds several places, from ${showPlace(places[0])}; choose one with near: {lon, lat}`,
    );
  }
  if (places.length === 0)
    throw new InputError(`${name} gives no longitudes and latitudes to choose by; leave near out`);
  const nearest = places[nearestIndex(name, places.length, (i) => places[i], near, note)];
  return all.filter(({ place }) => isAt(nearest, place));
}

/** Which of `count` places is nearest. The note says where it is. */
export function nearestIndex(
  name: string,
  count: number,
  placeOf: (index: number) => Place,
  near: Place,
  note: SoundingOptions["note"],
): number {
  const narrowing = cos((near.lat * Math.PI) / 180);
  let [nearest, minSquare] = [0, Infinity];
  for (let i = 0; i < count; i++) {
    const { lon, lat } = placeOf(i);
    const [east, north] = [narrowing * (lon - near.lon - 360 * Math.round((lon - near.lon) / 360)), lat - near.lat];
    const square = east * east + north * north;
    if (square < minSquare) [nearest, minSquare] = [i, square];
  }
  const distance = KM_PER_DEGREE * Math.sqrt(minSquare);
  const where = showPlace(placeOf(nearest));
  if (distance > FURTHEST) {
    throw new InputError(
      `${name} has no sounding within ${FURTHEST} km of ${showPlace(near)}; the nearest is at ${where}`,
    );
  }
  note(`The sounding is that of ${name} at ${where}, ${Math.round(distance)} km from the place asked for.`);
  return nearest;
}

export function atTime<Item extends Label>(name: string, all: readonly Item[], { time, note }: SoundingOptions): Item {
  const [first, last] = [all[0], all[all.length - 1]];
  const span = all.length > 1 ? `from ${showTime(first)} to ${showTime(last)}` : showTime(first);
  if (time === undefined) {
    const choice = first.time === undefined ? "" : ` They run ${span}; choose another with time.`;
    if (all.length > 1) note(`${name} holds several soundings; the first is used.${choice}`);
    return first;
  }
  if (first.time === undefined) throw new InputError(`${name} gives no time to choose by; leave time out`);
  const date = parseDate(time);
  const found = all.filter((item) => item.time === time || (date !== undefined && item.time === date));
  if (found.length > 1) note(`${name} holds ${found.length} soundings at ${showTime(found[0])}; the first is used.`);
  if (found.length > 0) return found[0];
  const gap = (item: Label) => Math.abs(Number(item.time) - Number(date));
  const nearest = all.reduce((best, item) => (gap(item) < gap(best) ? item : best));
  const advice = gap(nearest) >= 0 && all.length > 1 ? `the nearest is ${showTime(nearest)}` : `it has ${span}`;
  throw new InputError(`${name} has no sounding at ${show(time)}; ${advice}`);
}
