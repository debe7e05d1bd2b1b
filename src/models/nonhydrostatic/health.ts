// Says where a run has gone wrong.
import { type Field, forEachPoint } from "../../fields/field.ts";
import { brief } from "../../messages.ts";
import { failuresOf, rounded, SHORTEN_STEP, unphysical, Worst } from "../failures.ts";
import type { Flow } from "./flow.ts";
import type { CarriedQuantity } from "./range.ts";
import type { StepControl } from "./step-control.ts";

/** Faster than any wind on Earth, and too near the speed of sound for a scheme that cannot form shocks, m/s. */
const FASTEST_WIND = 300;

const ADVICE = `${SHORTEN_STEP}; where waves break, set physics.smagorinsky: true`;
const REMEDY = "raise scheme.max_iterations or stretch the grid more gently";

interface Suspect extends Pick<Field, "name" | "units" | "points" | "value"> {
  /** The value to show, and how far it has gone toward the impossible, which is 1. */
  judge(stored: number, level: number): readonly [value: number, severity: number];
}

/** A field's unit as it follows a number. */
const spoken = (units: string) => (units === "1" ? "" : ` ${units.replace(" s-1", "/s")}`);

function suspects({ base, points, u, v, w, theta, exner, scalars }: Flow): Suspect[] {
  const wind = (field: Field, mean: number): Suspect => ({
    ...field,
    judge: (stored) => [stored + mean, Math.abs(stored + mean) / FASTEST_WIND],
  });
  const relativeTo =
    (profile: Float64Array): Suspect["judge"] =>
    (stored, k) => [stored, Math.abs(stored) / profile[k]];
  return [
    wind(u, base.meanU),
    ...(v ? [wind(v, base.meanV)] : []),
    wind(w, 0),
    { ...theta, name: "theta_prime", judge: relativeTo(base.thetaAtFaces) },
    { name: "exner_prime", units: "1", value: exner, points: points.centres, judge: relativeTo(base.exner) },
    ...scalars.map((field): Suspect => ({ ...field, judge: (stored) => [stored, Number.isFinite(stored) ? 0 : 1] })),
  ];
}

/** The most extreme value in the state, in words. Of equal ones it is the first, however the grid is split. */
function worstValue(flow: Flow, among = suspects(flow)): string {
  const worst = new Worst();
  for (const { name, units, value: field, points, judge } of among) {
    const { values } = field;
    const own = new Worst();
    let found = { severity: -Infinity, x: 0, y: 0, z: 0 };
    forEachPoint(flow.box, flow.domain, points, ({ x, y, z }, k, at) => {
      const [value, severity] = judge(values[at], k);
      own.consider(severity, () => {
        found = { severity, x, y, z };
        const place = Object.entries(flow.box.is3d ? { x, y, z } : { x, z }).map(
          ([axis, c]) => `${axis} = ${brief(c)} m`,
        );
        return `${name} is ${rounded(value)}${spoken(units)} at ${place.join(", ")}`;
      });
    });
    const all = flow.box.gather({ ...found, text: own.text }).sort((a, b) => a.y - b.y || a.z - b.z || a.x - b.x);
    for (const { severity, text } of all) worst.consider(severity, () => text);
  }
  return worst.text;
}

export const isSound = ({ peakSpeed, deepestCooling }: StepControl) => peakSpeed < FASTEST_WIND && deepestCooling < 1;

export const { blowUp, unphysicalStart, noConvergence } = failuresOf(worstValue, { advice: ADVICE, remedy: REMEDY });

export function outOfRange(flow: Flow, { variable, base, range: [low, high], limits }: CarriedQuantity) {
  const judge = (stored: number, k: number) => {
    const value = stored + base(k);
    return [value, Math.max(limits[0] - value, value - limits[1])] as const;
  };
  const worst = worstValue(flow, [{ ...variable, judge }]);
  return unphysical(
    `${worst}, but the air in this case has only ${rounded(low)} to ${rounded(high)}${spoken(variable.units)}`,
    ADVICE,
  );
}
