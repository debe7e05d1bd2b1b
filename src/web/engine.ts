// Starts the worker that a simulation lives in.
//
// A worker cannot be started from another origin's URL, and bundlers do not follow a prebuilt worker's imports. So each
// piece of the worker's code is the default export, as text, of a module that the page imports when the piece is
// needed. The worker turns it into a blob, which has the page's own origin.
import { chunks, entry, starter } from "foehn:chunks";
import { Channel } from "./channel.ts";
import type { Calls, PageCalls } from "./protocol.ts";

/** A module whose one function returns `v128.const 0`. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 22, 1, 20, 0, 253, 12].concat(
  Array(16).fill(0),
  11,
);

const withNeeds = (name: string): string[] => [...chunks[name].needs.flatMap(withNeeds), name];

/** A piece may be asked for by its name up to the hash. */
const fullName = (wanted: string) =>
  Object.keys(chunks).find((name) => name.slice(0, name.lastIndexOf("-") + 1) === wanted) ?? wanted;

const page: PageCalls = {
  code(wanted = entry) {
    const piece = async (name: string) => ({
      name,
      needs: chunks[name].needs,
      code: (await chunks[name].load()).default,
    });
    return Promise.all([...new Set(withNeeds(fullName(wanted)))].map(piece));
  },
};

let starterUrl: string | undefined;

export type Engine = Pick<Channel<Calls>, "call">;

/** The worker ends, with its threads and all its memory, when `signal` aborts. */
export function startEngine(signal: AbortSignal): Engine {
  if (!globalThis.WebAssembly?.validate(Uint8Array.from(SIMD_PROBE))) {
    throw new Error("This browser lacks WebAssembly SIMD. Use a current Chrome, Edge, Firefox or Safari.");
  }
  signal.throwIfAborted();
  // Fetched while the worker starts. A failure shows when the worker asks for it.
  page.code().catch(() => {});
  starterUrl ??= URL.createObjectURL(new Blob([starter], { type: "text/javascript" }));
  const worker = new Worker(starterUrl);
  const channel = new Channel<Calls>(worker, () => page);
  const end = (reason: Error) => {
    worker.terminate();
    channel.close(reason);
  };
  signal.addEventListener("abort", () => end(signal.reason));
  worker.onerror = (event) => {
    event.preventDefault();
    end(new Error(`The worker failed: ${event.message || "a Content-Security-Policy must allow worker-src blob:"}`));
  };
  return channel;
}
