import { builds as coreBuilds } from "../generated/core.builds.ts";
import { builds as doubleBuilds } from "../generated/double.builds.ts";
import { createRuntime } from "../runtime/runtime.ts";
import { advectionKernels } from "./advection.ts";
import { checkCount, checkKeys, checkNumber, isDouble, refuse } from "./arguments.ts";
import { createHelmholtz } from "./helmholtz.ts";
import { Storage } from "./storage.ts";
import type { CartesianGrid, CartesianGridOptions, Precision, Reals } from "./types.ts";

/** A cubic needs four points, and f32 must count them exactly. */
const [FEWEST, MOST] = [4, 1_000_000];
const LARGEST_FACTOR = 1e38;

/** A grid of points with its own WebAssembly memory, whose kernels run on the calling thread. */
export async function createCartesianGrid<Chosen extends Precision>(
  options: CartesianGridOptions<Chosen> & { precision: Chosen },
): Promise<CartesianGrid<Chosen extends "double" ? Float64Array : Float32Array>>;
export async function createCartesianGrid(options: CartesianGridOptions): Promise<CartesianGrid>;
export async function createCartesianGrid(options: CartesianGridOptions<Precision>): Promise<CartesianGrid<Reals>> {
  checkKeys("options", options, ["nx", "ny", "nz", "periodic", "precision"]);
  const is3d = options.ny !== undefined;
  const count = (key: "nx" | "ny" | "nz") => checkCount(key, options[key], FEWEST, MOST);
  const { periodic = [], precision = "single" } = options;
  const size = { nx: count("nx"), ny: is3d ? count("ny") : 1, nz: count("nz"), is3d, double: isDouble(precision) };
  if (!Array.isArray(periodic)) refuse("periodic", 'a list of axes, such as ["x"]', periodic);
  for (const axis of periodic) {
    if (axis !== "x" && !(is3d && axis === "y")) refuse("periodic", is3d ? '"x" or "y"' : '"x"', axis);
  }

  // The module in f64 has those of the core kernels that a grid uses.
  const builds = size.double ? (doubleBuilds as typeof coreBuilds) : coreBuilds;
  const storage = new Storage(await createRuntime(builds), size, periodic);
  const { box } = storage;
  const { run } = storage.runtime;
  return {
    field: (values) => storage.field(values),
    ...advectionKernels(storage),
    helmholtz: (coefficients) => createHelmholtz(storage, coefficients),
    combine(out, a, x, b, y) {
      const [target, first, second] = [storage.blockOf("out", out), storage.blockOf("x", x), storage.blockOf("y", y)];
      checkNumber("a", a, -LARGEST_FACTOR, LARGEST_FACTOR);
      checkNumber("b", b, -LARGEST_FACTOR, LARGEST_FACTOR);
      run.combine(box.tiles, box.address, box.nz, target, a, first, b, second, 0, 0);
    },
    dot(x, y) {
      const [first, second] = [storage.blockOf("x", x), storage.blockOf("y", y)];
      storage.trim(first);
      storage.trim(second);
      run.dot(box.tiles, box.address, first, second);
      return box.sum();
    },
  };
}
