// What every format of sounding is turned into: numbers in rows, under headings that name a quantity and its unit.
import { InputError } from "../../errors.ts";
import type { Row } from "../table/cells.ts";
import type { Table } from "../table.ts";

/** A file, for messages. Its rows are counted in lines, or in levels if it is not made of lines. */
export interface Origin {
  readonly name: string;
  readonly counts: "line" | "level";
}

export interface Sheet extends Origin {
  readonly headings: readonly string[];
  /** The line or level of each row. */
  readonly lines: readonly number[];
  /** Whether the format lists its levels in no one order, as when those of the wind follow the others. */
  readonly unsorted?: boolean;
  /** NaN for a gap. Throws an `InputError` if the cell holds no number. */
  number(row: number, column: number): number;
  /** A cell as it was written. Only a table has this, and only a table's headings can be replaced by `columns`. */
  text?(row: number, column: number): string;
}

export const errorAt = ({ name, counts }: Origin, line: number, problem: string) =>
  new InputError(`${name}, ${counts} ${line}: ${problem}`);

export const linesOf = (name: string): Origin => ({ name, counts: "line" });

export function sheetOfTable(table: Table, headings: readonly string[], rows: readonly Row[] = table.rows): Sheet {
  const aligned: (readonly string[])[] = [];
  const cell = (row: number, column: number) => {
    aligned[row] ??= table.cells(rows[row]);
    return aligned[row][column] ?? "";
  };
  return {
    ...linesOf(table.name),
    headings,
    lines: rows.map(({ line }) => line),
    number: (row, column) => table.number(cell(row, column), rows[row].line),
    text: (row, column) => (aligned[row] ?? rows[row].cells)[column] ?? "",
  };
}

/** A row that a reader has parsed, or what is wrong with it. */
export interface Entry {
  readonly line: number;
  readonly values: readonly number[] | InputError;
}

export function sheetOfEntries(origin: Origin, headings: readonly string[], entries: readonly Entry[]): Sheet {
  return {
    ...origin,
    headings,
    lines: entries.map(({ line }) => line),
    number(row, column) {
      const { values } = entries[row];
      if (values instanceof InputError) throw values;
      return values[column] ?? Number.NaN;
    },
  };
}

/** A sheet of columns, whose rows are the levels from 1. */
export function sheetOfColumns(name: string, columns: readonly (readonly [string, ArrayLike<number>])[]): Sheet {
  return {
    name,
    counts: "level",
    headings: columns.map(([heading]) => heading),
    lines: Array.from({ length: columns[0]?.[1].length ?? 0 }, (_, row) => row + 1),
    number: (row, column) => columns[column][1][row],
  };
}
