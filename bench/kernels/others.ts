// The models' other shared kernels, in f32 and in cache, beside the JavaScript that the tests check them against.
import { Bed } from "../bed.ts";
import * as problems from "../problems.ts";
import { sizeFor } from "./cartesian.ts";
import type { Pose } from "./problem.ts";

const other =
  (pose: (bed: Bed) => problems.Problem, flops: number, streams: number): Pose =>
  async (scale) => {
    const bytes = 4 * streams;
    const size = sizeFor(scale.points(bytes), 3);
    // Two beds with one seed pose the same problem.
    const [bed, twin] = [await Bed.create(size), await Bed.create(size)];
    const [own, plain] = [pose(bed), pose(twin)];
    const answer = (sum: unknown, { outputs, levels }: problems.Problem, on: Bed) =>
      typeof sum === "number" ? [sum] : outputs.flatMap((output) => on.read(output, levels));
    const [actual, expected] = [answer(own.kernel(), own, bed), answer(plain.scalar(), plain, twin)];
    return {
      points: size.nx * size.ny * (own.levels ?? size.nz),
      flops,
      bytes,
      kernels: [own.kernel],
      shape: [],
      result: () => actual,
      arrays: [Float32Array.from(expected)],
      javascript: plain.scalar,
    };
  };

export const OTHERS: Readonly<Record<string, Pose>> = {
  "bounded interpolation 3D": other((bed) => problems.interpolation(bed, { bounded: true }), 204, 5),
  "trajectories 3D": other(problems.trajectories, 91, 6),
  "diffusion stencil 3D": other(problems.diffusion, 40, 3),
  "vector dot 3D": other(problems.dotProduct, 2, 2),
  "vector combination 3D": other(problems.combination, 3, 3),
};
