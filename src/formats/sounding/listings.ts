// Tables in the wrapping of their source: the SPC, the University of Wyoming, NCAR's EOL and CLASS, and SounderPy.
import { InputError } from "../../errors.ts";
import type { Row } from "../table/cells.ts";
import { Table } from "../table.ts";
import { dateOf, type Label } from "./choice.ts";
import { NAME_COLUMNS, readColumns } from "./columns.ts";
import { readInputSounding, withPlainSurface } from "./input-sounding.ts";
import type { Listing } from "./level.ts";
import type { SoundingOptions } from "./options.ts";
import { LEXICON } from "./quantities.ts";
import { blanked, chooseSection } from "./sections.ts";
import { sheetOfTable } from "./sheet.ts";

interface Wrapping {
  /** What shows that a text is of this kind. */
  readonly mark: RegExp;
  /** What each of several soundings starts with. */
  heading(text: string): RegExp;
  labelOf(section: string): Label;
  /** The table alone, on the lines where it stood. */
  unwrap(section: string): string;
  /** Its columns, whatever its header says. */
  readonly columns?: readonly string[];
}

const SPC: Wrapping = {
  mark: /%RAW%/i,
  heading: (text) => (/%TITLE%/i.test(text) ? /%TITLE%/i : /%RAW%/i),
  labelOf(section) {
    const [, station, year, month, day, hour, minute] =
      /^%TITLE%\s+(\S+)\s+(\d\d)(\d\d)(\d\d)\/(\d\d)(\d\d)/i.exec(section) ?? [];
    return station ? { station, time: dateOf(year, month, day, hour, minute) } : {};
  },
  unwrap: (section) => between(section, /%RAW%/gi, /%END%/i),
  columns: ["pressure hPa", "height m", "temperature C", "dewpoint C", "direction", "speed kt"],
};

const WYOMING_TITLE = /Observations at (\d\d)Z (\d\d) (\w{3}) (\d{4})/i;
const WYOMING_INDICES = /Station information and sounding indices/i;

/** A page, saved or copied. */
const WYOMING: Wrapping = {
  mark: new RegExp(`<pre\\b|${WYOMING_INDICES.source}|${WYOMING_TITLE.source}`, "i"),
  heading: (text) =>
    WYOMING_TITLE.test(text)
      ? new RegExp(`^(?=.{0,200}${WYOMING_TITLE.source})(?!.{0,200}<title)`, "im")
      : new RegExp(`^|(?<=${WYOMING_INDICES.source})(?=[^]{0,5000}?PRES +HGHT)`, "i"),
  labelOf(section) {
    const [, hour, day, month, year] = WYOMING_TITLE.exec(section) ?? [];
    return { time: year ? dateOf(year, month, day, hour) : undefined };
  },
  unwrap(section) {
    const isPage = /<pre\b/i.test(section);
    const text = isPage ? between(section, /<pre\b[^<>]*>/gi, /<\/pre/i).replace(/<[^<>\n]*>/g, "") : section;
    return text.split(WYOMING_INDICES, 1)[0];
  },
};

/** EOL's format, CLASS, and the composites of field campaigns: a dozen lines of `Key: value`, then the table. */
const NCAR: Wrapping = {
  mark: /^Data Type(?:\/Direction)?:/im,
  heading: () => NCAR.mark,
  labelOf(section) {
    const dates = [...section.matchAll(/\(y,m,d,h,m,s\): *(\d{4}), *(\d+), *(\d+), *(\d+):(\d+)/gi)];
    // The nominal time, if there is one, follows that of the launch.
    const [, year, month, day, hour, minute] = dates.at(-1) ?? [];
    const station = /^(?:Launch|Release) Site[^:\n]*:(.*)/im.exec(section)?.[1].trim();
    return { station, time: year ? dateOf(year, month, day, hour, minute) : undefined };
  },
  unwrap(section) {
    const start = Math.max(0, section.search(/^ {0,20}Time\b.{0,80}\bPress/im));
    return blanked(section.slice(0, start)) + section.slice(start);
  },
};

/** SounderPy writes no units, but always these headings in this order and letter case. */
const SOUNDERPY = new Map(Object.entries({ p: "hPa", z: "m", T: "C", Td: "C", u: "kt", v: "kt" }));

function unwrapOne(text: string, name: string, { heading, labelOf, unwrap }: Wrapping, options: SoundingOptions) {
  const start = heading(text);
  const section = chooseSection(text, name, start, labelOf, options);
  // The title of a lone sounding may stand anywhere, even at its foot.
  const [, second] = text.matchAll(new RegExp(start, `${start.flags}g`));
  return unwrap(second ? section : text);
}

/** The levels of any table. */
export function readListing(whole: string, name: string, options: SoundingOptions): Listing {
  const wrapping = [SPC, WYOMING, NCAR].find(({ mark }) => mark.test(whole));
  const text = wrapping ? unwrapOne(whole, name, wrapping, options) : whole;
  const rest = wrapping ? { ...options, time: undefined, station: undefined, near: undefined } : options;
  const columns = options.columns ?? wrapping?.columns;
  const table = new Table(columns ? text : withPlainSurface(text), name, { ...LEXICON, columns });
  const listing = columns ? undefined : readInputSounding(table, rest);
  if (listing) return listing;
  if (!table.headings) {
    throw new InputError(`${name} has no header that is understood; name its columns, ${NAME_COLUMNS}`);
  }
  return readColumns(sheetOfTable(table, columns ?? withSounderPyUnits(table, table.headings, options)), rest);
}

/** The headings with SounderPy's units if they are its own, perhaps with an index before them or more columns after. */
function withSounderPyUnits({ name, rows }: Table, headings: readonly string[], { wind, note }: SoundingOptions) {
  const names = [...SOUNDERPY.keys()];
  const lower = headings.map((heading) => heading.toLowerCase());
  const [p, , t, ...others] = names.map((name) => lower.indexOf(name.toLowerCase()));
  const isInSI = ({ cells }: Row) => Number.parseFloat(cells[p]) > 1150 || Number.parseFloat(cells[t]) > 60;
  if (!wind || [p, t, ...others].includes(-1) || 2 * rows.filter(isInSI).length >= rows.length) return headings;
  if (!names.every((name, k) => headings[p + k] === name)) {
    note(`If ${name} was made from SounderPy's CSV, its u and v are in knots; say so in their headings.`);
    return headings;
  }
  note(
    `${name} has the columns of SounderPy, so u and v are read in knots; ` +
      'if they are not, call them "u m/s" and "v m/s".',
  );
  return headings.map((heading) => (SOUNDERPY.has(heading) ? `${heading} ${SOUNDERPY.get(heading)}` : heading));
}

/** The text between two markers, on the lines where it stood. */
function between(text: string, opening: RegExp, closing: RegExp): string {
  opening.exec(text);
  const before = text.slice(0, opening.lastIndex);
  return blanked(before) + text.slice(before.length).split(closing, 1)[0];
}
