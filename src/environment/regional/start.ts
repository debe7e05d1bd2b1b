// The values under `initial` as departures from the base state, if they are possible.
import { InputError } from "../../errors.ts";

/** The largest |π′| / Π at the start. It is a quarter of the pressure; the kernels' logarithm is exact up to 0.3. */
const MAX_RELATIVE_EXNER = 0.1;

export function thetaDeparture(key: "theta" | "theta_prime", value: number, base: number): number {
  const departure = key === "theta" ? value - base : value;
  if (base + departure > 0) return departure;
  throw new InputError(`initial.${key}: makes the potential temperature ${(base + departure).toPrecision(4)} K`);
}

export function exnerDeparture(value: number, base: number): number {
  if (Math.abs(value) <= MAX_RELATIVE_EXNER * base) return value;
  throw new InputError(
    `initial.exner_prime: ${value} is over ${MAX_RELATIVE_EXNER} of the Exner pressure, which is near 1`,
  );
}
