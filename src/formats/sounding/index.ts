// Reads a sounding in any of the formats that people have, which it tells apart by their content.
import { InputError } from "../../errors.ts";
import { datasetFormat, openDataset } from "../dataset/index.ts";
import type { ByteSource } from "../source.ts";
import { TABLE_LIMIT } from "../table.ts";
import { decodeText, readBytes } from "../text.ts";
import { BUFKIT, readBufkit } from "./bufkit.ts";
import { readColumns } from "./columns.ts";
import { readDatasetColumn } from "./dataset.ts";
import { GSD, readGsd } from "./gsd.ts";
import { IGRA, readIgra, readIgraArchive } from "./igra.ts";
import { completeLevels, type Sounding } from "./levels.ts";
import { readListing } from "./listings.ts";
import type { SoundingOptions } from "./options.ts";
import { JSON_TEXT, OPEN_METEO_CSV, readJson, readOpenMeteoCsv } from "./services.ts";
import type { Sheet } from "./sheet.ts";
import { unreadBinary, unreadText } from "./unread.ts";

export type { Sounding } from "./levels.ts";

/** How much of a file's start is looked at to tell its format. */
const START = 4096;

/** The formats that are no plain table, each with what marks it. */
const READERS = [
  [IGRA, readIgra],
  [BUFKIT, readBufkit],
  [GSD, readGsd],
  [JSON_TEXT, readJson],
  [OPEN_METEO_CSV, readOpenMeteoCsv],
] as const;

export async function readSounding(source: ByteSource, options: SoundingOptions): Promise<Sounding> {
  const { name } = source;
  const complete = (sheet: Sheet) => {
    if (options.columns) throw new InputError(`${name} names its own quantities; leave columns out`);
    return completeLevels(readColumns(sheet, options), options);
  };
  if (await datasetFormat(source)) return complete(await readDatasetColumn(await openDataset(source), options));
  const start = await source.read(0, START);
  const refusal = unreadBinary(start, name);
  if (refusal) throw refusal;
  if (source.size > TABLE_LIMIT && IGRA.test(String.fromCharCode(...start))) {
    return complete(await readIgraArchive(source, options));
  }

  const text = decodeText(await readBytes(source, TABLE_LIMIT), name);
  try {
    const read = READERS.find(([mark]) => mark.test(text.slice(0, START)))?.[1];
    return read ? complete(read(text, name, options)) : completeLevels(readListing(text, name, options), options);
  } catch (error) {
    throw (error instanceof InputError && unreadText(text, name)) || error;
  }
}
