// NOAA's Integrated Global Radiosonde Archive, version 2: a header line, then a line of integers for each level.
import { show } from "../../messages.ts";
import type { ByteSource } from "../source.ts";
import { TABLE_LIMIT } from "../table.ts";
import { choose, dateOf, type Label } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";
import { chooseSection, filledLines } from "./sections.ts";
import { errorAt, linesOf, type Sheet, sheetOfEntries } from "./sheet.ts";

/** The station, year, month, day, nominal hour, time of release and number of levels. */
export const IGRA = /^ {0,8}#([A-Z]{2}\w{9}) +(\d{4}) +(\d\d) +(\d\d) +(\d\d) +(\d{1,4}) +(\d+)\b/im;

/** After the level's type and the elapsed time come these, each with what it is divided by. */
const COLUMNS = [
  ["pressure Pa", 1],
  ["height m", 1],
  ["temperature C", 10],
  ["relative humidity %", 10],
  ["dewpoint depression C", 10],
  ["direction", 1],
  ["speed m/s", 10],
] as const;
/** Missing, and removed by quality control. */
const GAPS = [-9999, -8888];

function labelOf(header: string): Label {
  const [, station, year, month, day, hour, release] = IGRA.exec(header) ?? [];
  if (!station) return {};
  const known = [hour, release.padStart(4, "0").slice(0, 2)].find((text) => text !== "99");
  return { station, time: dateOf(year, month, day, known ?? "0") };
}

export function readIgra(text: string, name: string, options: SoundingOptions): Sheet {
  return readRecord(chooseSection(text, name, IGRA, labelOf, options), name, options);
}

/** A station's whole record runs to hundreds of megabytes, so it is searched in pieces and one sounding is read. */
export async function readIgraArchive(source: ByteSource, options: SoundingOptions): Promise<Sheet> {
  const [PIECE, HEADER, LINE_END, HASH] = [4 << 20, 80, 10, 35];
  const decoder = new TextDecoder();
  const records: (Label & { start: number; linesBefore: number; index: number })[] = [];
  let linesBefore = 0;
  for (let offset = 0; offset < source.size; offset += PIECE) {
    const bytes = await source.read(offset, PIECE + HEADER);
    for (let i = 0; i < Math.min(PIECE, bytes.length); i++) {
      if (bytes[i] === LINE_END) linesBefore++;
      if (bytes[i] !== HASH) continue;
      const label = labelOf(decoder.decode(bytes.subarray(i, i + HEADER)));
      if (label.station) records.push({ ...label, start: offset + i, linesBefore, index: records.length });
    }
  }
  const chosen = choose(source.name, records, options);
  const length = (records[chosen.index + 1]?.start ?? source.size) - chosen.start;
  const text = decoder.decode(await source.read(chosen.start, Math.min(length, TABLE_LIMIT)));
  return readRecord(text, source.name, options, chosen.linesBefore);
}

function readRecord(record: string, name: string, { note }: SoundingOptions, linesBefore = 0): Sheet {
  const origin = linesOf(name);
  const entries = filledLines(record).map(({ line: within, text }) => {
    const line = linesBefore + within;
    // The letters are flags that tell which checks a value has passed.
    const numbers = text.split(/[\sAB]+/i, 20).map(Number);
    if (numbers.length !== 2 + COLUMNS.length || !numbers.every(Number.isInteger)) {
      return { line, values: errorAt(origin, line, `${show(text)} is not the nine integers of an IGRA level`) };
    }
    return { line, values: numbers.slice(2).map((n, k) => (GAPS.includes(n) ? Number.NaN : n / COLUMNS[k][1])) };
  });
  const count = Number(IGRA.exec(record)?.[7]);
  if (entries.length < count)
    note(`${name} has only ${entries.length} of the ${count} levels that its header promises.`);
  const headings = COLUMNS.map(([heading]) => heading);
  return { ...sheetOfEntries(origin, headings, entries), unsorted: true };
}
