// Reads a sounding in any of the formats that people have, which it tells apart by their content.
import type { ByteSource } from "../source.ts";
import { TABLE_LIMIT, Table } from "../table.ts";
import { decodeText, readBytes } from "../text.ts";
import { LEXICON, readColumns } from "./columns.ts";
import { readInputSounding } from "./input-sounding.ts";
import { completeLevels, type Sounding } from "./levels.ts";

export type { Sounding } from "./levels.ts";

export interface SoundingOptions {
  /** The headings of the columns, for a file that has none or whose own are not understood. */
  readonly columns?: readonly string[];
  /** False if the wind is not wanted, so that nothing about it can be wrong. */
  readonly wind: boolean;
  note(text: string): void;
}

/** SPC files have these columns, in these units, whatever their header says. */
const SPC_COLUMNS = ["pressure hPa", "height m", "temperature C", "dewpoint C", "direction", "speed kt"];

export async function readSounding(source: ByteSource, options: SoundingOptions): Promise<Sounding> {
  const { name } = source;
  let text = decodeText(await readBytes(source, TABLE_LIMIT), name);
  let { columns } = options;
  if (/%RAW%/i.test(text)) {
    text = section(text, /%RAW%/gi, /%END%/i);
    columns ??= SPC_COLUMNS;
  } else {
    const ending = /Station information and sounding indices/gi;
    if ((text.match(ending)?.length ?? 0) > 1) options.note(`${name} holds several soundings; the first is used.`);
    // A page from the University of Wyoming, saved or copied.
    if (/<pre\b/i.test(text)) text = section(text, /<pre\b[^<>]*>/gi, /<\/pre/i).replace(/<[^<>\n]*>/g, "");
    text = text.split(ending, 1)[0];
  }
  const table = new Table(text, name, { ...LEXICON, columns });
  const listing = (columns ? undefined : readInputSounding(table, options)) ?? readColumns(table, options);
  return completeLevels(listing, table, options.note);
}

/** The text between two markers, on the lines where it stood. */
function section(text: string, opening: RegExp, closing: RegExp): string {
  opening.exec(text);
  const before = text.slice(0, opening.lastIndex);
  return before.replace(/[^\n]+/g, "") + text.slice(before.length).split(closing, 1)[0];
}
