// Checks on arguments. The case schemas would do, but would make the kernels many times larger to load.

import { InputError } from "../errors.ts";
import { show, suggest } from "../messages.ts";

export function refuse(key: string, expected: string, given: unknown): never {
  throw new InputError(`${key}: expected ${expected}, not ${show(given)}`);
}

const brief = (bound: number) => (Math.abs(bound) > 1e9 ? bound.toExponential() : bound);

export function checkNumber(key: string, value: unknown, low: number, high: number): number {
  if (typeof value === "number" && value >= low && value <= high) return value;
  return refuse(key, `a number from ${brief(low)} to ${brief(high)}`, value);
}

export function checkCount(key: string, value: unknown, low: number, high: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= low && value <= high) return value;
  return refuse(key, `a whole number from ${low} to ${high}`, value);
}

export function checkChoice(key: string, value: unknown, choices: readonly string[]): string {
  if (typeof value === "string" && choices.includes(value)) return value;
  return refuse(key, `one of ${choices.join(", ")}`, value);
}

export const isDouble = (precision: unknown) => checkChoice("precision", precision, ["double", "single"]) === "double";

/** Refuses anything but a map whose keys are among `valid`. */
export function checkKeys(key: string, value: unknown, valid: readonly string[]): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    refuse(key, `a map of ${valid.join(", ")}`, value);
  }
  for (const [name, item] of Object.entries(value)) {
    if (item === undefined || valid.includes(name)) continue;
    throw new InputError(`${key}: there is no key ${show(name)}; ${suggest(name, valid)}`);
  }
}

/** For a kernel that reads its inputs while it writes. */
export function checkApart(key: string, outputs: readonly unknown[], inputs: readonly unknown[]): void {
  if (outputs.some((output, n) => inputs.includes(output) || outputs.indexOf(output) < n)) {
    throw new InputError(`${key}: each result needs a field of its own, which is not also an input`);
  }
}
