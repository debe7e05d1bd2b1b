// Finding the headings of a table among the titles and comments above it.
import { type Delimiter, isData, type Row, splitCells } from "./cells.ts";

const LONGEST_HEADER = 2000;

/** The words that a reader knows. */
export interface Lexicon {
  isHeading(text: string): boolean;
  isUnit(word: string): boolean;
  /** Whether a word only begins a heading, as `wind` and `elapsed` do. */
  isFirstWord?(word: string): boolean;
}

export interface Header {
  readonly row: Row;
  /** Each with its unit, even if the units have a line of their own. */
  readonly headings: readonly string[];
  /** The index of the first row below. */
  readonly end: number;
}

/** The line above the data that has a heading for each of `width` columns, and the most that the reader knows. */
export function findHeader(rows: readonly Row[], width: number, delimiter: Delimiter, lexicon: Lexicon) {
  const { isHeading, isUnit } = lexicon;
  let best: (Header & { score: number }) | undefined;
  let dataRows = 0;
  const data = rows.filter(isData);
  const isRegular = delimiter === " " && data.every(({ cells }) => cells.length <= width);
  const model = isRegular ? data.findLast(({ cells }) => cells.length === width) : undefined;
  for (const [i, row] of rows.entries()) {
    // A row or two of numbers may be a date or a station above the header.
    dataRows = isData(row) ? dataRows + 1 : 0;
    if (dataRows >= (best ? 1 : 3)) break;
    if (dataRows > 0 || i < (best?.end ?? 0) || row.text.length > LONGEST_HEADER) continue;
    const splits = [...headingSplits(row.text, delimiter, isUnit), ...phraseSplits(row.text, model, lexicon)];
    for (const split of splits.reverse()) {
      // A comment may go on after the names.
      const leading = split.slice(0, width);
      const remark = row.comment && leading.filter(isHeading).length >= 2 && !split.slice(width).some(isHeading);
      const names = remark ? leading : split;
      const units = unitsIn(rows[i + 1], names.length, delimiter, lexicon);
      const headings = names.map((name, k) => (units?.[k] ? `${name} (${units[k]})` : name));
      const known = headings.filter(isHeading).length;
      // Columns that are blank in most rows make the header the wider.
      const named = headings.filter((heading) => isHeading(heading) && !isUnit(heading)).length;
      const delimited = delimiter !== " " && split.length === row.cells.length;
      const wider = headings.length > width && named >= (delimited ? 2 : 3);
      const score = headings.length === width ? known + 0.5 : wider ? named : 0;
      if (score >= (best?.score ?? 1)) best = { row, headings, score, end: i + (units ? 2 : 1) };
    }
  }
  return best;
}

/** The ways in which a line might hold headings, the likeliest first. */
function headingSplits(line: string, delimiter: Delimiter, isUnit: (word: string) => boolean): string[][] {
  const words: string[] = [];
  for (const word of line.match(/\([^()]{0,99}\)|\[[^[\]]{0,99}\]|[^\s([]+/g) ?? []) {
    if (words.length > 0 && (/^[([]|^in$/i.test(word) || isUnit(word))) words[words.length - 1] += ` ${word}`;
    else words.push(word);
  }
  const spaced = [line.trim().split(/\s{2,}|\t/), words, splitCells(line, " ")];
  const delimited = splitCells(line, delimiter === " " ? "," : delimiter);
  return delimited.length > 1 ? [delimited, ...spaced] : spaced;
}

/** Headings of several words with no more than a space between headings: as they stand over a row, or as they read. */
function phraseSplits(line: string, model: Row | undefined, { isFirstWord }: Lexicon): string[][] {
  const words = [...line.matchAll(/\S+/g)];
  if (!model || words.length <= model.cells.length) return [];
  const ends = Array.from(model.text.matchAll(/\S+/g), (cell) => cell.index + cell[0].length);
  const aligned = ends.map((): string[] => []);
  const phrases: string[][] = [];
  for (const [i, word] of words.entries()) {
    aligned[ends.findIndex((end) => end >= word.index + word[0].length)]?.push(word[0]);
    if (i > 0 && isFirstWord?.(words[i - 1][0])) phrases[phrases.length - 1].push(word[0]);
    else phrases.push([word[0]]);
  }
  const isAligned = words.filter((word) => ends.includes(word.index + word[0].length)).length === ends.length;
  return [...(isAligned && aligned.flat().length === words.length ? [aligned] : []), phrases]
    .filter((split) => split.length === model.cells.length)
    .map((split) => split.map((phrase) => phrase.join(" ")));
}

/** The cells of a row, if they are the units of the `count` names above them. */
function unitsIn(row: Row | undefined, count: number, delimiter: Delimiter, { isUnit }: Lexicon) {
  if (!row || isData(row)) return undefined;
  const delimited = delimiter !== " " && row.cells.length > 1;
  const cells = delimited ? row.cells : (row.text.match(/\([^()]{0,99}\)|\[[^[\]]{0,99}\]|\S+/g) ?? []);
  const fits = delimited ? cells.length <= count : cells.length === count;
  return fits && cells.filter(isUnit).length >= 2 ? cells : undefined;
}
