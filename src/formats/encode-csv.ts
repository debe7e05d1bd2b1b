// Rows as CSV (RFC 4180), with text that stays text in a spreadsheet.
import Papa from "papaparse";
import { printable } from "../messages.ts";

/** What a spreadsheet may take for the start of a formula (OWASP, "CSV Injection"). */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

/** One line, with no formula after a semicolon either, where a spreadsheet in some countries would cut it. */
const safeText = (text: string) => printable(text.replace(/\s*\n\s*/g, " ")).replace(/;(?=[\s"]*[=+\-@])/g, ";'");

export function encodeCsv(rows: readonly (readonly unknown[])[]): Uint8Array {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === "string" ? safeText(cell) : cell)));
  return new TextEncoder().encode(`${Papa.unparse(cells, { escapeFormulae: FORMULA })}\r\n`);
}
