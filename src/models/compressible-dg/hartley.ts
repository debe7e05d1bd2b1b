// The fast Hartley transform along x as a product of sparse matrices, and their packing for the kernel `transform`.
import { cos } from "../../runtime/math.ts";
import type { LinearForm } from "./nodal-axis.ts";

/** A square matrix, as the linear form of each output. */
export type Stage = readonly LinearForm[];

/** The function √2 cos(2π `number` n / size + `phase`) of n. */
export type Wave = readonly [number: number, phase: number];

/** Up to this size, one dense stage is the cheapest. */
const DENSE = 24;
/** With this phase a wave is Hartley's cos + sin. */
export const HARTLEY = -Math.PI / 4;

/** The first stage takes p products for each output and the others 2 p, so the largest factor goes first. */
function radices(size: number): number[] {
  const divisors = Array.from({ length: size }, (_, n) => n).filter((p) => p > 1 && size % p === 0);
  if (size <= DENSE || divisors.length === 0) return [size];
  const last = divisors.find((p) => p >= 4 && p <= 6) ?? divisors[0];
  return [...radices(size / last), last];
}

/**
 * The products of a sequence with each of the waves, by a fast Hartley transform of mixed radix. Term n of the sequence
 * is `terms[n]`, an input times a factor. After a stage, output r + stride × k is the product of every stride-th term
 * from r on with Hartley's wave k.
 */
export function fastTransform(terms: LinearForm, waves: readonly Wave[]): Stage[] {
  const size = terms.length;
  let length = 1;
  return radices(size).map((radix) => {
    const part = length;
    length *= radix;
    const stride = size / length;
    return waves.map((wave, output) => {
      const [k, phase] = length === size ? wave : [Math.floor(output / stride), HARTLEY];
      return Array.from({ length: radix }).flatMap((_, j) =>
        [1, -1].map((sign) => {
          const n = (output % stride) + stride * (j + radix * ((length + sign * k) % part));
          const [input, factor] = part === 1 ? terms[n] : [n, 1];
          return [input, factor * cos((2 * Math.PI * ((j * k) % length)) / length + phase - sign * HARTLEY)] as const;
        }),
      );
    });
  });
}

export function transposed(stages: readonly Stage[]): Stage[] {
  return stages.toReversed().map((stage) => {
    const columns = stage.map((): [number, number][] => []);
    for (const [row, form] of stage.entries()) for (const [column, factor] of form) columns[column].push([row, factor]);
    return columns;
  });
}

/** Groups the outputs in fours that share their inputs. `size` is a multiple of 4, and `offset` places a number. */
export function pack(stages: readonly Stage[], size: number, offset: (n: number) => number) {
  const [offsets, entries]: number[][] = [[], []];
  for (const stage of stages) {
    const firstInput = Array.from({ length: size }, (_, n) =>
      (stage[n] ?? []).reduce((a, [b]) => Math.min(a, b), size),
    );
    const order = [...firstInput.keys()].sort((a, b) => firstInput[a] - firstInput[b]);
    for (let first = 0; first < size; first += 4) {
      const outputs = order.slice(first, first + 4);
      const columns = new Map<number, number[]>();
      for (const [lane, output] of outputs.entries()) {
        for (const [input, factor] of stage[output] ?? []) {
          const column = columns.get(input) ?? [0, 0, 0, 0];
          column[lane] += factor;
          columns.set(input, column);
        }
      }
      offsets.push(columns.size, ...[...columns.keys(), ...outputs].map(offset));
      for (const column of columns.values()) entries.push(...column);
    }
  }
  return { offsets, entries };
}
