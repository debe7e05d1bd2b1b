// The atmosphere does not change in time, but a library function is handed the time, and might use it.
import type { FieldFunction } from "../case/values.ts";
import { InputError } from "../errors.ts";

/**
 * `given` as a function of z alone. It is also called with a stand-in for the time that refuses to become a number, so
 * any use of t is caught, however late or brief its effect, while a function that only declares t is let through.
 */
export function steadyProfile(given: FieldFunction, key: string): FieldFunction {
  const refuse = (): never => {
    throw new InputError(`${key}: this function uses t, but the atmosphere is steady; it may depend on z alone`);
  };
  const time = { [Symbol.toPrimitive]: refuse } as unknown as number;
  return (z) => {
    const [value, later] = [given(z, 0), given(z, time)];
    return given.length > 1 && !Object.is(value, later) ? refuse() : value;
  };
}
