// The memory and the threads that a model's grid gets.
import { InputError } from "../errors.ts";
import { MEMORY_LIMIT } from "../runtime/arena.ts";
import { type Builds, createRuntime, type Runtime } from "../runtime/runtime.ts";
import type { Threads } from "../runtime/threads.ts";

const GIB = 2 ** 30;

/** Refuses a grid that is too large. To be called with an estimate, before anything is read or allocated. */
export function checkMemory(cells: number, bytes: number, advice = "use fewer cells"): void {
  if (bytes <= MEMORY_LIMIT) return;
  const need = `${cells.toLocaleString("en")} cells need about ${(bytes / GIB).toFixed(1)} GiB`;
  throw new InputError(`grid: ${need}, and the limit is ${MEMORY_LIMIT / GIB} GiB; ${advice}`);
}

/** As many of the threads on offer as have `cellsPerThread` each. With less, one costs more in waiting than it saves. */
export function threadsFor(offered: Threads | undefined, cells: number, cellsPerThread = 4000): Threads | undefined {
  const count = Math.min(offered?.count ?? 1, Math.floor(cells / cellsPerThread));
  return offered && { count, spawn: offered.spawn };
}

/** Builds a model on a new runtime, whose workers are stopped if that fails. */
export async function buildOnRuntime<Kernels, Built>(
  builds: Builds<Kernels>,
  threads: Threads | undefined,
  build: (runtime: Runtime<Kernels>) => Built | Promise<Built>,
): Promise<Built> {
  const runtime = await createRuntime(builds, threads);
  try {
    return await build(runtime);
  } catch (error) {
    runtime.dispose();
    throw error;
  }
}

/** The part of `Model` that follows from the runtime, which the model owns. */
export abstract class RuntimeModel {
  readonly #runtime: Runtime<unknown>;

  constructor(runtime: Runtime<unknown>) {
    this.#runtime = runtime;
  }

  get memoryBytes(): number {
    return this.#runtime.arena.used;
  }

  get threads(): number {
    return this.#runtime.threads;
  }

  dispose(): void {
    this.#runtime.dispose();
  }
}
