// Cutting the lines of a table into cells.
import Papa from "papaparse";
import { isGap, looksNumeric } from "./numbers.ts";

/** A space stands for any run of white space. When two fit equally well, the earlier is taken. */
const DELIMITERS = [";", "\t", ",", "|", " "] as const;
/** The CSV parser takes quadratic time over a run of stray quotes. */
const MOST_QUOTES = 400;

export type Delimiter = (typeof DELIMITERS)[number];

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
  readonly cells: readonly string[];
  readonly comment: boolean;
}

export function splitCells(line: string, delimiter: Delimiter): string[] {
  if (delimiter === " ") return (line.match(/"[^"]{0,200}"|\S+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, "$1"));
  const quotes = line.split('"', MOST_QUOTES + 2).length - 1;
  const cells =
    quotes > 0 && quotes <= MOST_QUOTES ? Papa.parse<string[]>(line, { delimiter }).data[0] : line.split(delimiter);
  const trimmed = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, "$1"));
  while (trimmed.at(-1) === "") trimmed.pop();
  return trimmed;
}

/** The delimiter that turns the lines most nearly into rows of numbers. */
export function detectDelimiter(lines: readonly string[]): Delimiter {
  const scores = DELIMITERS.map((delimiter) => {
    // The rows of a table all have words in them or none have, so the lesser kind are titles and must not vote.
    let [pure, worded] = [0, 0];
    for (const line of lines) {
      const cells = splitCells(line, delimiter).filter((cell) => !isGap(cell));
      const numbers = cells.filter(looksNumeric).length;
      if (numbers < 2) continue;
      if (numbers === cells.length) pure++;
      else worded += numbers / cells.length;
    }
    return Math.max(pure, worded);
  });
  const best = DELIMITERS[scores.indexOf(Math.max(...scores))];
  return best === "\t" && isPaddedWithTabs(lines) ? " " : best;
}

/** Whether runs of tabs merely line the columns up: every row has as many values, but not as many tabs. */
function isPaddedWithTabs(lines: readonly string[]): boolean {
  const rows = lines.map((line) => splitCells(line, "\t")).filter((cells) => cells.filter(looksNumeric).length >= 2);
  const distinct = (count: (cells: string[]) => number) => new Set(rows.map(count)).size;
  return distinct((cells) => cells.filter(Boolean).length) === 1 && distinct((cells) => cells.length) > 1;
}

/** Nothing for a line that is blank or a rule. */
export function splitRow(whole: string, line: number, delimiter: Delimiter): Row[] {
  // Spreadsheets write errors such as #N/A and #DIV/0!, which start no comment.
  const marker = /^\s*"?(?:#(?!n\/a|[a-z/0]{3,5}[!?])|!|%|\/\/(?!\/))+/i.exec(whole)?.[0] ?? "";
  const text = marker
    ? " ".repeat(marker.length) + whole.slice(marker.length)
    : whole.replace(/(?<=\d)\s+[#!]\s.*/, "");
  return /[\p{L}\d]/u.test(text) ? [{ line, text, cells: splitCells(text, delimiter), comment: marker !== "" }] : [];
}

/** Whether a row holds numbers, rather than a title, headings or a footnote. */
export function isData({ cells, comment }: Row): boolean {
  const filled = cells.filter((cell) => !isGap(cell));
  const numbers = filled.filter(looksNumeric).length;
  const words = filled.some((cell) => /^\p{L}/u.test(cell));
  return !comment && numbers > 0 && (!words || (numbers >= 2 && 2 * numbers >= filled.length));
}

/**
 * Puts each value of a row that has blanks in its column, by where it stands against `models`: lines with every
 * column filled. Undefined if the values do not line up.
 */
export function alignCells(line: string, models: readonly string[], width: number): string[] | undefined {
  const words = [...line.matchAll(/\S+/g)];
  const edges = [(word: RegExpExecArray) => word.index + word[0].length, (word: RegExpExecArray) => word.index];
  for (const model of models) {
    for (const edge of edges) {
      const stops = [...model.matchAll(/\S+/g)].map(edge);
      const columns = words.map((word) => stops.indexOf(edge(word)));
      if (stops.length !== width || columns.includes(-1)) continue;
      return stops.map((_, column) => words[columns.indexOf(column)]?.[0] ?? "");
    }
  }
  // Single spaces between values, so that a blank shows as two.
  const cells = line.split(" ");
  return cells.length === width && models.some((model) => model.split(" ").length === width) ? cells : undefined;
}
