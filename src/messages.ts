// Pieces of the messages that tell users what is wrong with their input.
import { InputError } from "./errors.ts";

/** Text with control characters spelled out, so that it stays on one line and cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, (c) => `\\u{${c.codePointAt(0)?.toString(16)}}`);
}

/** A short rendering of a value that the user gave. */
export function show(value: unknown): string {
  if (typeof value === "string") return `"${printable(value.length > 60 ? `${value.slice(0, 57)}...` : value)}"`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "a list";
  return typeof value === "object" && value !== null ? "a map" : String(value);
}

/** A number for a message, to six digits. */
export const brief = (value: number) => String(Number(value.toPrecision(6)));

/** Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const d = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
      }
    }
  }
  return d[a.length][b.length];
}

/** What to write instead of `word`: the nearest valid word if one is near, or else the list of them. */
export function suggest(word: string, valid: readonly string[]): string {
  const plain = (text: string) => text.slice(0, 64).toLowerCase();
  const given = plain(word);
  let nearest: string | undefined;
  let minDistance = Math.floor(given.length / 3) + 1;
  for (const candidate of valid) {
    const distance = editDistance(given, plain(candidate));
    if (distance < minDistance) [nearest, minDistance] = [candidate, distance];
  }
  nearest ??= valid.find((name) => name.length > 2 && (name.startsWith(given) || given.startsWith(name)));
  return nearest === undefined ? `expected one of ${valid.join(", ")}` : `did you mean ${show(nearest)}?`;
}

/** The error to throw in place of `error`: if it is about input, it says which key was being read. */
export function naming(key: string, error: unknown): unknown {
  return error instanceof InputError ? new InputError(`${key}: ${error.message}`) : error;
}

/** The same, for a promise's `catch`. */
export const rethrowAt = (key: string) => (error: unknown) => Promise.reject(naming(key, error));
