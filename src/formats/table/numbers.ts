// Numbers as people and programs write them in tables.

const LOOKS_NUMERIC = /^[-+]?[\d.,'’\u00a0\u202f]*\d\.?(?:[ed][-+]?\d+)?$/i;
const GAP = /^(?:|\*+|-{1,3}|\/+|[-+]?nan|na|#?n\/a|null|none|missing|m|—)$/i;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/;
const GROUPED = { ".": /^[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/, ",": /^[-+]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/ };
const OTHER = { ".": ",", ",": "." } as const;
const SPACED = /^[-+]?\d{1,3}(?:['’\s]\d{3})+(?:[.,]\d*)?$/;
const SENTINELS = new Set([-999, -999.9, -999.99, -8888, -9999, -9999.9, -9999.99, -32767, -32768, -99999, -999999]);

export type DecimalMark = "." | ",";

export const looksNumeric = (cell: string) => LOOKS_NUMERIC.test(cell);

/** Whether a cell says in words or signs that its value is missing. */
export const isGap = (cell: string) => GAP.test(cell);

/** Whether a value is one of those that stand for a gap, such as -9999. */
export const isSentinel = (value: number) => SENTINELS.has(value);

/** The value of a cell if `mark` is its decimal mark and the other can only group thousands; else NaN. */
export function parseNumber(cell: string, mark: DecimalMark): number {
  let text = cell.toLowerCase().replace("d", "e");
  if (SPACED.test(text)) text = text.replace(/['’\s]/g, "");
  if (GROUPED[mark].test(text)) text = text.replaceAll(OTHER[mark], "");
  if (mark === ",") text = text.includes(".") ? "" : text.replace(",", ".");
  const value = PLAIN.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The decimal marks that some cell proves to be in use. `0,5` proves the comma; `1,500` proves nothing. */
export function provenMarks(cells: Iterable<string>): DecimalMark[] {
  const proven = new Set<DecimalMark>();
  for (const cell of cells) {
    for (const mark of [".", ","] as const) {
      if (proven.has(mark) || !cell.includes(mark)) continue;
      if (!Number.isNaN(parseNumber(cell, mark)) && Number.isNaN(parseNumber(cell, OTHER[mark]))) proven.add(mark);
    }
  }
  return [...proven];
}
