// The flow at the start, from an analysis.
import { readAnalysis } from "../../formats/analysis/index.ts";
import { interpolate } from "../../formats/global-map.ts";
import type { EnvironmentContext } from "../context.ts";
import { balancedWinds } from "./balance.ts";
import type { SphereFlow } from "./index.ts";
import type { AnalysisSpec } from "./schema.ts";

export async function analysedFlow(spec: AnalysisSpec, { open, note }: EnvironmentContext): Promise<SphereFlow> {
  const source = await open(spec.file);
  const { h, level, winds } = await readAnalysis(source, spec, note);
  if (!winds && !spec.winds) note(`${source.name} has no winds, so balanced ones are derived from its heights.`);
  const { u, v } = winds ?? balancedWinds(h);
  return { h: interpolate(h), u: interpolate(u, -1), v: interpolate(v, -1), level };
}
