// How every model words a numerical failure. Each says for itself which value is worst, and what to try.
import { NumericalError } from "../errors.ts";

export const SHORTEN_STEP = "Shorten time.step, or lower scheme.courant if the step is automatic";

/** A value or an angle, to four digits. */
export const rounded = (value: number) => Number(value.toPrecision(4));

export const placeOnSphere = (lon: number, lat: number) => `lon = ${rounded(lon)}, lat = ${rounded(lat)}`;

/** Keeps the words for the most severe of the values that it is shown. NaN is the most severe of all. */
export class Worst {
  text = "";
  #severity = -Infinity;

  consider(severity: number, describe: () => string): void {
    const rank = Number.isNaN(severity) ? Infinity : severity;
    if (rank > this.#severity) [this.#severity, this.text] = [rank, describe()];
  }
}

export function unphysical(worst: string, advice: string): NumericalError {
  return new NumericalError(`the solution is unphysical: ${worst}. ${advice}.`);
}

interface Advice {
  /** What to try when the solution goes wrong, and what when a solver fails on one that looks right. */
  readonly advice: string;
  readonly remedy?: string;
}

/** A model's failures. `worst` puts the most extreme value of its state into words. */
export function failuresOf<State>(worst: (state: State) => string, { advice, remedy }: Advice) {
  return {
    blowUp: (state: State) => unphysical(worst(state), advice),
    /** `keys` are those of the case that set the start. */
    unphysicalStart: (state: State, keys: string) =>
      new NumericalError(
        `the starting state is unphysical: ${worst(state)}. Check the values and units under ${keys}.`,
      ),
    noConvergence: (state: State, field: string, iterations: number) =>
      new NumericalError(
        `the solver for ${field} did not converge in ${iterations} iterations. At the extreme, ${worst(state)}. ` +
          `If that is plausible, ${remedy ?? "raise scheme.max_iterations"}. Otherwise: ${advice}.`,
      ),
  };
}
