// A run that `--save` or `--json` wrote, read back to compare with.
import { readFileSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../../src/errors.ts";
import { decodeText } from "../../src/formats/text.ts";
import { FileError } from "../../src/node/file-error.ts";
import { labelOf } from "./cases.ts";
import type { Result } from "./suite.ts";

const Saved = z.object({
  results: z.array(
    z.object({
      kernel: z.string(),
      precision: z.enum(["f64", "f32"]),
      cache: z.enum(["in", "out"]),
      points: z.number().positive(),
      simd_ns_a_point: z.number().positive(),
    }),
  ),
});

/** Makes a function that adds the saved time to a result, if that case was saved at the same size. */
export function comparisonWith(path: string) {
  const problem = (why: string) => new InputError(`--compare: ${path} ${why}`);
  const text = decodeText(
    FileError.attempt("read", path, () => readFileSync(path)),
    path,
  );
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw problem(`is not JSON: ${(error as Error).message}`);
  }
  const parsed = Saved.safeParse(data);
  if (!parsed.success) {
    const [{ path: keys, message }] = parsed.error.issues;
    throw problem(`is not a saved run of the kernels: ${[keys.join("."), message].filter(Boolean).join(": ")}`);
  }
  const saved = new Map(parsed.data.results.map((result) => [labelOf(result), result]));
  return (result: Result) => {
    const before = saved.get(labelOf(result));
    if (before?.points !== result.points) return result;
    const speed = before.simd_ns_a_point / result.simd_ns_a_point;
    return { ...result, saved_ns_a_point: before.simd_ns_a_point, speed_over_saved: speed };
  };
}
