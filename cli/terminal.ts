// Text for people. It may quote their files, so its control characters are spelled out.
import { printable } from "../src/messages.ts";

const lines = (text: string) => `${text.split("\n").map(printable).join("\n")}\n`;

/** A result, on stdout. */
export function print(text: string): void {
  process.stdout.write(lines(text));
}

/** A remark, on stderr. */
export function tell(text: string): void {
  process.stderr.write(lines(text));
}

/** Two columns. */
export function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, value]) => `${name.padEnd(width)}  ${value}`.trimEnd()).join("\n");
}

export function significant(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : `${rounded}`;
}
