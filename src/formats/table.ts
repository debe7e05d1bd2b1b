// Tables of numbers in text, with whatever titles, headings, delimiters and decimal marks they were saved with.

import { InputError } from "../errors.ts";
import { show } from "../messages.ts";
import { alignCells, type Delimiter, detectDelimiter, isData, type Row, splitRow } from "./table/cells.ts";
import { findHeader, type Lexicon } from "./table/header.ts";
import { type DecimalMark, isGap, looksNumeric, parseNumber, provenMarks } from "./table/numbers.ts";

/** The largest table that is read, in bytes. A sounding with a level every second is about one megabyte. */
export const TABLE_LIMIT = 32 << 20;
/** Delimiters and headings are looked for in this many lines, and no line may be longer than this. */
const SAMPLED_LINES = 1000;
const LONGEST_LINE = 10_000;

export interface TableOptions extends Lexicon {
  /** Headings to use instead of the file's own. */
  readonly columns?: readonly string[];
}

export class Table {
  readonly name: string;
  /** Each with its unit, even if that has a line of its own. Absent if the file has no header. */
  readonly headings?: readonly string[];
  readonly rows: Row[] = [];
  readonly width: number;
  readonly #delimiter: Delimiter;
  readonly #marks: DecimalMark[];
  /** Lines that show where the columns stand. */
  readonly #models: string[];

  constructor(text: string, name: string, options: TableOptions) {
    this.name = name;
    const lines = text.replaceAll("−", "-").split("\n");
    const long = lines.findIndex((line) => line.length > LONGEST_LINE);
    if (long >= 0) throw this.error(long + 1, `is longer than the limit of ${LONGEST_LINE} characters`);
    this.#delimiter = detectDelimiter(lines.filter((line) => /\d/.test(line)).slice(0, SAMPLED_LINES));
    const rows = lines.flatMap((line, i) => splitRow(line, i + 1, this.#delimiter));
    const sample = rows.slice(0, SAMPLED_LINES);
    const usual = usualLength(sample.filter(isData));
    if (usual === undefined) throw new InputError(`${name} holds no table of plain numbers in two columns or more`);

    const header = findHeader(sample, usual, this.#delimiter, options);
    this.headings = options.columns ?? header?.headings;
    this.width = this.headings?.length ?? usual;
    if (this.width < usual) throw new InputError(`columns has ${this.width} names, but ${name} has ${usual} columns`);
    const start = header?.end ?? rows.findIndex((row) => startsData(row, usual));
    this.#collect(rows.slice(Math.max(0, start)), header?.row);

    const full = this.rows.find((row) => row.cells.length === this.width);
    this.#models = [full, header?.row].flatMap((row) => (row ? [row.text] : []));
    const marks = provenMarks(this.rows.flatMap((row) => row.cells));
    this.#marks = marks.length > 0 ? marks : this.#delimiter === ";" ? [".", ","] : [];
  }

  /** An error about one line of the file. */
  error(line: number, problem: string): InputError {
    return new InputError(`${this.name}, line ${line}: ${problem}`);
  }

  /** The numbers of a row in the columns given, with NaN for a gap or for column -1. */
  values(row: Row, columns: readonly number[]): number[] {
    const cells = this.cells(row);
    return columns.map((column) => this.number(cells[column] ?? "", row.line));
  }

  /** The cells of a row, each in its column. */
  cells(row: Row): readonly string[] {
    const count = `has ${row.cells.length} values where the table has ${this.width} columns`;
    if (row.cells.length > this.width) throw this.error(row.line, count);
    const blanks = this.#delimiter === " " && row.cells.length < this.width;
    const cells = blanks ? alignCells(row.text, this.#models, this.width) : row.cells;
    if (!cells) throw this.error(row.line, `${count}, and it is not clear which are missing; write -9999 in the gaps`);
    return cells;
  }

  /** The number in a cell, or NaN for a gap. */
  number(cell: string, line: number): number {
    if (isGap(cell)) return Number.NaN;
    const marks: DecimalMark[] = this.#marks.length > 0 ? this.#marks : cell.includes(",") ? [".", ","] : ["."];
    const [value, other = value] = marks.map((mark) => parseNumber(cell, mark)).filter((v) => !Number.isNaN(v));
    if (value === undefined) throw this.error(line, `${show(cell)} is not a number`);
    if (value === other) return value;
    throw this.error(line, `${show(cell)} could be ${value} or ${other}; save the file without thousands separators`);
  }

  /** Takes the rows of data. Text may come before and after them, but among them it could hide a level. */
  #collect(rows: readonly Row[], header?: Row): void {
    let stray: Row | undefined;
    for (const row of rows) {
      if (row.comment || row.text === header?.text || row.cells.every(isGap)) continue;
      // A row of the right length with a number in it is data, however garbled the rest.
      if (!isData(row) && !(row.cells.length === this.width && row.cells.some(looksNumeric))) {
        if (this.rows.length > 0) stray ??= row;
      } else if (stray) {
        throw this.error(stray.line, `${show(stray.text.trim())} stands among the numbers; put # before a comment`);
      } else this.rows.push(row);
    }
  }
}

/** With no header to go by, a title may hold numbers too, such as a date or a count of the rows. */
function startsData(row: Row, width: number): boolean {
  const numbers = row.cells.filter(looksNumeric).length;
  const words = row.cells.some((cell) => /^\p{L}/u.test(cell) && !isGap(cell));
  if (!row.comment && row.cells.length === width && looksNumeric(row.cells[0]) && 2 * numbers >= width) return true;
  return isData(row) && row.cells.length >= 2 && (!words || (row.cells.length === width && numbers >= width - 2));
}

/** The greatest length of row that holds a good share of the cells. Gaps make others shorter, and slips a few longer. */
function usualLength(rows: readonly Row[]): number | undefined {
  const tally = new Map<number, number>();
  for (const { cells } of rows) tally.set(cells.length, (tally.get(cells.length) ?? 0) + cells.length);
  const most = Math.max(...tally.values());
  return [...tally].sort((a, b) => b[0] - a[0]).find(([, count]) => 2 * count > most)?.[0];
}
