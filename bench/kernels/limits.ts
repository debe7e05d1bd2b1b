// The machine's limits, posed as problems: the most flops, and the most bytes, that a loop can get through.
import { builds } from "../../src/generated/limits.builds.ts";
import { createRuntime } from "../../src/runtime/runtime.ts";
import { noise, type Pose, REALS, times } from "./problem.ts";

const PASSES = 16_384;

/** A point is one flop. WebAssembly and C each do as many, in their own way, and leave nothing to compare. */
export const arithmetic: Pose = async ({ precision }) => {
  const { arena, run } = await createRuntime(builds);
  const Reals = REALS[precision];
  const lanes = 16 / Reals.BYTES_PER_ELEMENT;
  const state = arena.array<Float32Array | Float64Array>(Reals, 16 * lanes);
  state.values.fill(1);
  const points = 24 * lanes * PASSES;
  return {
    points,
    flops: 1,
    bytes: 0,
    c: "arithmetic",
    shape: [points],
    arrays: [Reals.of(1, 1), new Reals(16)],
    kernels: [() => run.arithmetic(PASSES, Reals.BYTES_PER_ELEMENT, state)],
    result: () => [],
  };
};

/** y += x, in f64. */
export const stream: Pose = async (scale) => {
  const { arena, run } = await createRuntime(builds);
  const lines = Math.ceil(scale.points(16) / 8);
  const points = 8 * lines;
  const arrays = [noise("f64", points, 0), noise("f64", points, 1)];
  // The spare lines keep x and y off the same sets of the cache.
  const copies = times(scale.copies(16 * points), () => arrays.map(() => arena.array(Float64Array, points + 72)));
  for (const blocks of copies) for (const [n, block] of blocks.entries()) block.values.set(arrays[n]);
  return {
    points,
    flops: 1,
    bytes: 24,
    c: "stream",
    shape: [points],
    arrays,
    kernels: copies
      .map((blocks) => blocks.map((block) => block.valueOf()))
      .map(
        ([x, y]) =>
          () =>
            run.stream(lines, x, y),
      ),
    result: () => copies[0][1].values.subarray(0, points),
  };
};
