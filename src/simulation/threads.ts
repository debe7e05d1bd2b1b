import { InputError } from "../errors.ts";
import { show } from "../messages.ts";

const MAX_THREADS = 256;

/** The number of threads that was asked for, once checked, or else the platform's choice. */
export function threadCount(asked: number | undefined, fallback: number): number {
  if (asked === undefined) return fallback;
  if (Number.isInteger(asked) && asked >= 1 && asked <= MAX_THREADS) return asked;
  throw new InputError(`threads: expected a whole number from 1 to ${MAX_THREADS}, not ${show(asked)}`);
}
