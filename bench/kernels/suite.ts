// Runs a list of kernel benchmarks, and works out their rates against the machine's limits.
import type { Case } from "./cases.ts";
import type { Job, Timing } from "./measure.ts";

export type Limit = { limit: string; WebAssembly: number; C?: number };

/** In the order of the table's columns. A ratio is the first time over the second. */
export type Result = Pick<Case, keyof Case> & {
  points: number;
  simd_ns_a_point: number;
  javascript_ns_a_point: number;
  c_ns_a_point?: number;
  /** JavaScript over SIMD. */
  ratio: number;
  simd_over_c?: number;
  gigabytes_a_second: number;
  percent_of_bandwidth: number;
  gigaflops: number;
  percent_of_peak: number;
};

export interface Report {
  readonly limits: Limit[];
  readonly results: Result[];
}

export interface Plan extends Pick<Job, "time" | "size"> {
  readonly cases: readonly Case[];
  /** Calls `measure` in a new worker. */
  run(job: Job): Promise<Timing>;
  /** Told of the report so far, before each case. */
  progress?(report: Report, next: Case): void;
}

export async function runSuite({ cases, time, size, run, progress }: Plan): Promise<Report> {
  const report: Report = { limits: [], results: [] };
  const used = <Key extends keyof Case>(key: Key) => new Set(cases.map((entry) => entry[key]));
  async function limit(name: string, of: "flops" | "bytes", entry: Case): Promise<number> {
    const { ns, [of]: amount } = await run({ ...entry, time });
    const rates = { WebAssembly: amount / ns.wasm, C: ns.c && amount / ns.c };
    report.limits.push({ limit: name, ...rates });
    return Math.max(rates.WebAssembly, rates.C ?? 0);
  }
  for (const precision of used("precision")) {
    await limit(`peak ${precision}, GFLOP/s`, "flops", { kernel: "arithmetic", precision, cache: "in" });
  }
  const bandwidth = { in: 0, out: 0 };
  for (const cache of used("cache")) {
    const name = `bandwidth ${cache === "in" ? "in" : "out of"} cache, GB/s`;
    bandwidth[cache] = await limit(name, "bytes", { kernel: "stream", precision: "f64", cache });
  }

  for (const entry of cases) {
    progress?.(report, entry);
    const { points, flops, bytes, ns } = await run({ ...entry, time, size });
    const { wasm, peak, javascript = Number.NaN, c } = ns;
    report.results.push({
      ...entry,
      points,
      simd_ns_a_point: wasm,
      javascript_ns_a_point: javascript,
      c_ns_a_point: c,
      ratio: javascript / wasm,
      simd_over_c: c && wasm / c,
      gigabytes_a_second: bytes / wasm,
      percent_of_bandwidth: (100 * bytes) / wasm / bandwidth[entry.cache],
      gigaflops: flops / wasm,
      percent_of_peak: (100 * flops * peak) / wasm,
    });
  }
  return report;
}

/** Short names for the columns of a table. */
export const HEADINGS: Readonly<Record<string, string>> = {
  simd_ns_a_point: "WASM ns",
  javascript_ns_a_point: "JS ns",
  c_ns_a_point: "C ns",
  ratio: "JS/WASM",
  simd_over_c: "WASM/C",
  gigabytes_a_second: "GB/s",
  percent_of_bandwidth: "% bandwidth",
  gigaflops: "GFLOP/s",
  percent_of_peak: "% peak",
  saved_ns_a_point: "saved ns",
  speed_over_saved: "saved/WASM",
};
