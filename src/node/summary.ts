import { dateAt } from "../output/duration.ts";
import { type Phase, Profile } from "../runtime/profile.ts";
import type { ErrorNorms } from "../simulation/norms.ts";
import type { Setup } from "../simulation/setup.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { VERSION } from "./package.ts";

/** The contents of `summary.json`. */
export interface Summary {
  readonly status: "completed" | "interrupted" | "failed";
  /** Why it failed. */
  readonly message?: string;
  readonly model: string;
  readonly time: number;
  /** The same as a date, if the case has `time.start`. */
  readonly date?: string;
  readonly steps: number;
  readonly wall_seconds: number;
  /** Of each rank. */
  readonly threads: number;
  readonly ranks: number;
  readonly diagnostics: Record<string, number>;
  readonly errors: Record<string, ErrorNorms>;
  readonly state_hash: string | null;
  readonly notes: readonly string[];
  readonly version: string;
  /** With `--profile`. */
  readonly profile?: readonly Phase[];
}

export const secondsSince = (started: number) => Math.round(performance.now() - started) / 1000;

/** `started` is a reading of `performance.now`. The state of a failed run is unsound, so nothing is said of it. */
export function summarise(
  ending: Pick<Summary, "status" | "message" | "notes">,
  simulation: Simulation,
  { config, model }: Setup,
  started: number,
): Summary {
  const { notes, ...outcome } = ending;
  const isSound = ending.status !== "failed";
  return {
    ...outcome,
    model: config.model,
    time: simulation.time,
    ...(config.time.start && { date: dateAt(simulation.time, config.time.start) }),
    steps: simulation.steps,
    wall_seconds: secondsSince(started),
    threads: model.threads,
    ranks: model.ranks ?? 1,
    diagnostics: isSound ? simulation.diagnostics() : {},
    errors: isSound ? simulation.errors : {},
    state_hash: isSound ? simulation.stateHash() : null,
    notes,
    version: VERSION,
    profile: Profile.current?.phases(),
  };
}

export const summaryText = (summary: Summary) => `${JSON.stringify(summary, undefined, 2)}\n`;
