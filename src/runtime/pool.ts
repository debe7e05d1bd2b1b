import type { Argument } from "./address.ts";
import { CONTROL, joinCrew } from "./crew.ts";
import type { Threads, WorkerHandle } from "./threads.ts";

const MOST_ARGUMENTS = 24;
/** Each thread's share of a job is cut into up to this many chunks, so that the others can take over some of it. */
const MOST_CHUNKS = 12;
const SPINS_BEFORE_SLEEP = 50_000;
/** A chunk takes milliseconds. One that has been awaited for this many is held by a worker that has died. */
const PATIENCE = 30_000;

/** A fixed set of workers that share out kernel calls with the calling thread, through shared memory alone. */
export class Pool {
  readonly #threads: number;
  readonly #patience: number;
  readonly #control: Int32Array;
  readonly #args = new Float64Array(new SharedArrayBuffer(8 * MOST_ARGUMENTS));
  readonly #work: () => void;
  readonly #workers: WorkerHandle[] = [];
  #failure?: string;

  constructor(
    threads: Threads,
    code: { module: WebAssembly.Module; memory: WebAssembly.Memory; exports: WebAssembly.Exports; names: string[] },
    patience = PATIENCE,
  ) {
    const { exports, ...shared } = code;
    this.#threads = threads.count;
    this.#patience = patience;
    this.#control = new Int32Array(new SharedArrayBuffer(4 * (CONTROL.unclaimed + threads.count * CONTROL.line)));
    const data = { ...shared, threads: threads.count, control: this.#control, args: this.#args, slots: CONTROL };
    this.#work = joinCrew({ ...data, thread: 0, exports });
    for (let thread = 1; thread < threads.count; thread++) {
      const onFailure = (reason: string) => {
        this.#failure ??= reason;
      };
      this.#workers.push(threads.spawn(String(joinCrew), { ...data, thread }, onFailure));
    }
  }

  /** Runs kernel number `kernel` over items 0 to `items − 1`, and returns when all of them are done. */
  run(kernel: number, items: number, args: readonly Argument[]): void {
    this.#check();
    const control = this.#control;
    const each = Math.min(Math.ceil(items / this.#threads), MOST_CHUNKS);
    control[CONTROL.kernel] = kernel;
    control[CONTROL.items] = items;
    control[CONTROL.chunksEach] = each;
    control[CONTROL.argumentCount] = args.length;
    for (let n = 0; n < args.length; n++) this.#args[n] = args[n].valueOf() as number;
    Atomics.store(control, CONTROL.pending, each * this.#threads);
    for (let thread = 0; thread < this.#threads; thread++) {
      Atomics.store(control, CONTROL.unclaimed + thread * CONTROL.line, each);
    }
    this.#announce();
    this.#work();
    this.#await();
    this.#check();
  }

  dispose(): void {
    Atomics.store(this.#control, CONTROL.stop, 1);
    this.#announce();
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }

  #announce(): void {
    Atomics.add(this.#control, CONTROL.epoch, 1);
    if (Atomics.load(this.#control, CONTROL.sleepers) > 0) Atomics.notify(this.#control, CONTROL.epoch);
  }

  /** Spins, then naps so that a worker without a core can finish. Naps are counted, so a suspended process is not hurt. */
  #await(): void {
    const nap = 0.1;
    for (let tries = -SPINS_BEFORE_SLEEP; ; tries++) {
      const pending = Atomics.load(this.#control, CONTROL.pending);
      if (pending === 0) return;
      if (tries > 0) Atomics.wait(this.#control, CONTROL.pending, pending, nap);
      if (tries * nap > this.#patience) {
        this.#failure ??= "it stopped answering";
        return;
      }
    }
  }

  #check(): void {
    if (this.#control[CONTROL.failed]) this.#failure ??= "a kernel trapped";
    if (this.#failure !== undefined) throw new Error(`A worker thread failed: ${this.#failure}`);
  }
}
