// The progress line: redrawn in place on a terminal, and a plain line now and then in a log.
import { formatDuration } from "../src/output/duration.ts";
import { significant } from "./terminal.ts";

interface Stream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const CLEAR_LINE = "\r\u001b[K";
/** Wall seconds between lines. In a log they come less often as the run goes on. */
const PAUSE = { terminal: 0.2, firstInLog: 2, longestInLog: 300 };

function roughly(seconds: number): string {
  if (seconds >= 1200) return formatDuration(60 * Math.round(seconds / 60));
  return formatDuration(seconds >= 10 ? Math.round(seconds) : seconds);
}

export class Progress {
  readonly #stream: Stream;
  readonly #redraws: boolean;
  readonly #span: readonly [number, number];
  readonly #clock: () => number;
  readonly #began: number;
  #next: number;

  /** `span` is the model time to be covered, and `clock` gives wall seconds. */
  constructor(stream: Stream, span: readonly [number, number], clock = () => performance.now() / 1000) {
    this.#stream = stream;
    this.#redraws = stream.isTTY === true && process.env.TERM !== "dumb";
    this.#span = span;
    this.#clock = clock;
    this.#began = clock();
    this.#next = this.#redraws ? PAUSE.terminal : PAUSE.firstInLog;
  }

  update(time: number, peakSpeed: () => number): void {
    const [start, end] = this.#span;
    const elapsed = this.#clock() - this.#began;
    if (elapsed < this.#next && time < end) return;
    this.#next = elapsed + (this.#redraws ? PAUSE.terminal : Math.min(elapsed, PAUSE.longestInLog));

    const speed = (time - start) / elapsed;
    const line = [
      `${Math.floor((100 * time) / end)}%`.padStart(4),
      `t = ${time < end ? roughly(time) : formatDuration(end)}`,
      `${significant(speed)}x real time`,
      `peak wind ${significant(peakSpeed())} m/s`,
      `${roughly(Math.ceil((end - time) / speed))} left`,
    ].join("  ");
    // A line that wrapped could not be cleared.
    this.#stream.write(this.#redraws ? CLEAR_LINE + line.slice(0, (this.#stream.columns || 80) - 1) : `${line}\n`);
  }

  clear(): void {
    if (this.#redraws) this.#stream.write(CLEAR_LINE);
  }
}
