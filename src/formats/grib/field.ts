// What both editions say of one horizontal field.
import type { GridDescription } from "./grid.ts";
import { damaged, Section } from "./octets.ts";
import type { Level, Parameter } from "./parameters.ts";

export interface GribField {
  readonly parameter: Parameter;
  readonly level: Level;
  readonly grid: GridDescription;
  /** When it is valid, in seconds since 1970. A statistic is valid at the end of its period. */
  readonly time: number;
  /** Such as `accum`; empty for an instant. */
  readonly statistic: string;
  /** Of an ensemble; zero otherwise. */
  readonly member: number;
  /** Fields that are alike but for this are of different forecasts or periods. */
  readonly origin: string;
  /** Its values in the order of the file, with NaN for gaps. */
  decode(): Promise<Float64Array>;
}

/** Reads within one message: exactly `length` bytes, from `offset` after its start. */
export type ReadBytes = (offset: number, length: number) => Promise<Uint8Array>;

/** No section that describes a field needs more than this of its start. */
const DESCRIPTION_BYTES = 128;

export const readDescription = async (read: ReadBytes, offset: number, length: number) =>
  new Section(await read(offset, Math.min(length, DESCRIPTION_BYTES)));

/** Seconds, by the code for a unit of time. Seconds themselves are 13 in GRIB 2, and 254 in GRIB 1. */
const SECONDS: Readonly<Record<number, number>> = { 0: 60, 1: 3600, 2: 86_400, 10: 10_800, 11: 21_600, 12: 43_200 };

/** A date, from its year to its second, in seconds since 1970, and `count` of a unit of time later. */
export function timeOf(
  [year, month, day, hour, minute, second]: readonly number[],
  count = 0,
  unit = 0,
  seconds = SECONDS,
): number {
  const months = unit === 3 ? count : unit === 4 ? 12 * count : 0;
  const later = count === 0 || months ? 0 : count * seconds[unit];
  const time =
    new Date(0).setUTCFullYear(year, month - 1 + months, day) / 1000 + 3600 * hour + 60 * minute + second + later;
  if (!Number.isFinite(time) || month < 1 || month > 12 || day < 1 || day > 31 || hour > 24)
    throw damaged("its date is impossible");
  return time;
}

export const secondsWith = (own: Readonly<Record<number, number>>) => ({ ...SECONDS, ...own });
