// The GSD or FSL format of NOAA's RAOB archive and model soundings. Each line starts with its type: 1 to 3 describe the
// station, and 4 to 9 are levels.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { dateOf, type Label } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";
import { chooseSection, filledLines } from "./sections.ts";
import { errorAt, linesOf, type Sheet, sheetOfEntries } from "./sheet.ts";

/** The kind of sounding or 254, then the hour, day, month and year. Within a line or two comes that of type 1. */
export const GSD =
  /^[ \t]{0,20}\S{1,20}[ \t]+(\d\d?)[ \t]+(\d\d?)[ \t]+([a-z]{3,9})[ \t]+(\d{4})\s{1,200}(?:CAPE.{0,200}\n\s{0,200})?1[ \t]/im;
/** The line of type 3: the station, the kind of sonde, and the unit of speed. */
const STATION = /^[ \t]{0,20}3[ \t]{1,40}(?:(\S{1,40})[ \t]{1,40})?(?:\S{1,40}[ \t]{1,40}){0,3}(kt|ms)\b/im;

function labelOf(section: string): Label {
  const [, hour, day, month, year] = GSD.exec(section) ?? [];
  return { time: year ? dateOf(year, month, day, hour) : undefined, station: STATION.exec(section)?.[1] };
}

export function readGsd(text: string, name: string, options: SoundingOptions): Sheet {
  const origin = linesOf(name);
  const section = chooseSection(text, name, GSD, labelOf, options);
  const unit = STATION.exec(section)?.[2].toLowerCase();
  if (!unit && options.wind) throw new InputError(`${name} lacks the line of type 3 that ends in kt or ms`);
  const rows = filledLines(section)
    .filter(({ text }) => /^[4-9]\s/.test(text))
    .map((row) => ({ ...row, numbers: row.text.split(/\s+/, 7).slice(1).map(Number) }));
  // The original format has whole millibars, and the new one tenths.
  const isNew = rows.some(({ numbers: [pressure] }) => pressure > 1150 && pressure !== 32_767);
  const gap = isNew ? 99_999 : 32_767;
  const divisors = [isNew ? 10 : 1, 1, 10, 10, 1, unit === "ms" ? 10 : 1];
  const entries = rows.map(({ line, text, numbers }) => ({
    line,
    values:
      numbers.length === divisors.length && numbers.every(Number.isInteger)
        ? numbers.map((n, k) => (n === gap ? Number.NaN : n / divisors[k]))
        : errorAt(origin, line, `${show(text)} is not the seven integers of a GSD level`),
  }));
  const speed = unit === "ms" ? "speed m/s" : "speed kt";
  const headings = ["pressure hPa", "height m", "temperature C", "dewpoint C", "direction", speed];
  return { ...sheetOfEntries(origin, headings, entries), unsorted: true };
}
