import { createHash } from "node:crypto";
import { availableParallelism } from "node:os";
import { expect, onTestFinished, test } from "vitest";
import { Bed } from "../../bench/bed.ts";
import * as problems from "../../bench/problems.ts";
import { builds } from "../../src/generated/core.builds.ts";
import { nodeThreads } from "../../src/node/threads.ts";
import { createRuntime } from "../../src/runtime/runtime.ts";

const SHAPES = [
  { nx: 37, ny: 19, nz: 9, is3d: true, periodicX: true, periodicY: true },
  { nx: 1100, ny: 1, nz: 7, is3d: false },
];

/** The bits that every kernel gives, the last of many times over, with `skip` bytes of memory left unused first. */
async function results(count, { skip = 0, rounds = 1 } = {}) {
  const runtime = await createRuntime(builds, nodeThreads(count));
  onTestFinished(runtime.dispose);
  expect(runtime.threads).toBe(count);
  runtime.arena.reserve(skip);
  const beds = SHAPES.map((shape) => new Bed(runtime, shape));
  const posed = beds.flatMap((bed) =>
    Object.values(problems).map((pose) => pose(bed, { bounded: true, eddies: true })),
  );
  const seen = new Set();
  for (let round = 0; round < rounds; round++) {
    const hash = createHash("sha1");
    for (const { kernel, outputs } of posed) {
      for (const output of outputs) output.values.fill(0);
      hash.update(String(kernel()));
      for (const output of outputs) hash.update(output.values);
    }
    seen.add(hash.digest("hex"));
  }
  return [...seen];
}

const alone = () => results(1);

test.each([2, 3, 4, Math.min(2 * availableParallelism() + 1, 33)])(
  "%i threads give the bits of one, every time",
  async (count) => {
    expect(await results(count, { rounds: 40 })).toEqual(await alone());
  },
);

test.each([
  [1, "above 2 GiB", 3.5 * 2 ** 30],
  [1, "across 2 GiB", 2 ** 31 - 300_000],
  [2, "above 2 GiB", 3.5 * 2 ** 30],
])("%i thread(s) give the same bits with the fields %s", async (count, _, skip) => {
  expect(await results(count, { skip, rounds: count === 1 ? 1 : 40 })).toEqual(await alone());
});

test.each([1, 2])("a kernel that reads outside the memory throws, on %i thread(s)", async (count) => {
  const runtime = await createRuntime(builds, nodeThreads(count));
  onTestFinished(runtime.dispose);
  const { box } = new Bed(runtime, SHAPES[0]);
  expect(() => runtime.run.dot(box.tiles, box.address, 2 ** 30, 2 ** 30)).toThrow(/out of bounds|a kernel trapped/);
});
