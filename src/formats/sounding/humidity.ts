// Every form of humidity as a mixing ratio.
import { CP, GAS_CONSTANT, GRAVITY, REFERENCE_PRESSURE } from "../../constants.ts";
import { pow } from "../../runtime/math.ts";
import { exnerOf, mixingRatio, saturationPressure } from "../../thermodynamics.ts";
import { has, type Level } from "./level.ts";
import { QUANTITIES } from "./quantities.ts";

/** By how much a sensor may overstate saturation. */
const SUPERSATURATION = 1.1;

/**
 * The mixing ratio on the levels that give a credible one, in any form.
 * `levels` ascend, and `base` is one of them that has a pressure.
 */
export function humidityProfile(levels: readonly Level[], base: Level): Record<"z" | "qv", number[]> {
  const exners = exnersFromTheta(levels, base);
  const profile = { z: [] as number[], qv: [] as number[] };
  for (const level of levels) {
    const exner = exners.get(level) ?? Number.NaN;
    const pressure = has(level, "pressure") ? level.pressure : REFERENCE_PRESSURE * pow(exner, CP / GAS_CONSTANT);
    const saturated = saturationPressure(has(level, "temperature") ? level.temperature : level.theta * exner);
    const measured = [saturationPressure(level.dewpoint), level.relativeHumidity * saturated]
      .filter((vapour) => !(vapour > SUPERSATURATION * saturated))
      .map((vapour) => mixingRatio(vapour, pressure));
    const qv = [level.qv, ...measured].find((value) => value >= 0 && value <= QUANTITIES.mixingRatio.plausible[1]);
    if (qv === undefined) continue;
    profile.z.push(level.z);
    profile.qv.push(qv);
  }
  return profile;
}

/** The hydrostatic Exner pressure of the levels that give theta. */
function exnersFromTheta(levels: readonly Level[], base: Level): Map<Level, number> {
  const exners = new Map<Level, number>();
  let [z, theta, exner] = [base.z, base.theta, exnerOf(base.pressure)];
  for (const level of levels.filter((level) => has(level, "theta"))) {
    const mean = Number.isNaN(theta) ? level.theta : (theta + level.theta) / 2;
    [z, theta, exner] = [level.z, level.theta, exner - (GRAVITY * (level.z - z)) / (CP * mean)];
    exners.set(level, exner);
  }
  return exners;
}
