// Says where a run has gone wrong.
import { NumericalError } from "../../errors.ts";
import { brief } from "../../messages.ts";
import type { Block } from "../../runtime/arena.ts";
import { rounded, SHORTEN_STEP, unconverged, unphysical, Worst } from "../failures.ts";
import type { Flow } from "./flow.ts";
import type { Pace } from "./pace.ts";
import type { CarriedQuantity } from "./range.ts";
import type { Points } from "./staggering.ts";

/** Faster than any wind on Earth, and too near the speed of sound for a scheme that cannot form shocks, m/s. */
const FASTEST_WIND = 300;

const ADVICE = `${SHORTEN_STEP}; where waves break, set physics.smagorinsky: true`;
const SOLVER_REMEDY = "raise scheme.max_iterations or stretch the grid more gently";

interface Suspect {
  readonly name: string;
  readonly units: string;
  readonly field: Block;
  readonly points: Points;
  /** The value to show, and how far it has gone toward the impossible, which is 1. */
  judge(stored: number, level: number): readonly [value: number, severity: number];
}

function suspects(flow: Flow): Suspect[] {
  const { background, points } = flow;
  const wind = (name: "u" | "v" | "w", mean: number): Suspect[] => {
    const variable = flow[name];
    const judge = (stored: number) => [stored + mean, Math.abs(stored + mean) / FASTEST_WIND] as const;
    return variable ? [{ name, units: " m/s", field: variable.value, points: variable.points, judge }] : [];
  };
  const share = (base: Float64Array) => (stored: number, k: number) => [stored, Math.abs(stored) / base[k]] as const;
  return [
    ...wind("u", background.meanU),
    ...wind("v", background.meanV),
    ...wind("w", 0),
    {
      name: "theta_prime",
      units: " K",
      field: flow.theta.value,
      points: points.w,
      judge: share(background.thetaAtFaces),
    },
    { name: "exner_prime", units: "", field: flow.exner, points: points.centres, judge: share(background.exner) },
  ];
}

/** The most extreme value in the state, in words. Of equal ones it is the first, however the grid is split. */
function worstValue(flow: Flow, among = suspects(flow)): string {
  const worst = new Worst();
  for (const { name, units, field, points, judge } of among) {
    const { values } = field;
    const own = new Worst();
    let found = { severity: -Infinity, x: 0, y: 0, z: 0 };
    flow.forEachPoint(points, (x, y, z, k, at) => {
      const [value, severity] = judge(values[at], k);
      own.consider(severity, () => {
        found = { severity, x, y, z };
        const place = Object.entries(flow.box.is3d ? { x, y, z } : { x, z }).map(
          ([axis, c]) => `${axis} = ${brief(c)} m`,
        );
        return `${name} is ${rounded(value)}${units} at ${place.join(", ")}`;
      });
    });
    const all = flow.box.gather({ ...found, text: own.text }).sort((a, b) => a.y - b.y || a.z - b.z || a.x - b.x);
    for (const { severity, text } of all) worst.consider(severity, () => text);
  }
  return worst.text;
}

export const isSound = ({ peakSpeed, deepestCooling }: Pace) => peakSpeed < FASTEST_WIND && deepestCooling < 1;

export const blowUp = (flow: Flow) => unphysical(worstValue(flow), ADVICE);

export function outOfRange(flow: Flow, { name, units, variable, base, range: [low, high], limits }: CarriedQuantity) {
  const judge = (stored: number, k: number) => {
    const value = stored + base(k);
    return [value, Math.max(limits[0] - value, value - limits[1])] as const;
  };
  const worst = worstValue(flow, [{ name, units, field: variable.value, points: variable.points, judge }]);
  return unphysical(`${worst}, but the air in this case has only ${rounded(low)} to ${rounded(high)}${units}`, ADVICE);
}

export function unsoundStart(flow: Flow): NumericalError {
  return new NumericalError(
    `the starting state is unphysical: ${worstValue(flow)}. Check the values and units under atmosphere and initial.`,
  );
}

export const noConvergence = (flow: Flow, iterations: number) =>
  unconverged("exner_prime", iterations, worstValue(flow), ADVICE, SOLVER_REMEDY);
