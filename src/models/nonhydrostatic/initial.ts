import type { FieldSpec } from "../../case/schema.ts";
import { resolveField } from "../../environment/fields.ts";
import { exnerDeparture, thetaDeparture } from "../../environment/regional/start.ts";
import { InputError } from "../../errors.ts";
import type { OpenFile } from "../../formats/source.ts";
import type { Block } from "../../runtime/arena.ts";
import { log1p } from "../../runtime/math.ts";
import type { Flow, Variable } from "./flow.ts";
import type { NonhydrostaticConfig } from "./schema.ts";
import type { Points } from "./staggering.ts";

export type SetField = (
  key: string,
  spec: FieldSpec,
  points: Points,
  target: Block,
  convert?: (value: number, level: number) => number,
) => Promise<void>;

/** Makes a function that evaluates one of the case's fields into an array. */
export function fieldSetter(flow: Flow, { define }: NonhydrostaticConfig, open: OpenFile): SetField {
  const axes = flow.box.is3d ? ["x", "y", "z"] : ["x", "z"];
  const region = (["x", "y"] as const).map((axis) => {
    const [{ faces }, [first, end]] = [flow.domain[axis], flow.box[axis]];
    return [faces[first], faces[end]] as const;
  });
  return async (key, spec, points, target, convert = (value) => value) => {
    const evaluate = await resolveField(spec, { key, define, open, axes, region });
    const { values } = target;
    flow.forEachPoint(points, (x, y, z, k, at) => {
      values[at] = convert(evaluate(x, y, z), k);
      if (!Number.isFinite(values[at])) throw new InputError(`${key}: ${evaluate(x, y, z)} is too large`);
    });
  };
}

function setProfile({ box }: Flow, { points, value: { values } }: Variable, profile: Float64Array): void {
  for (let j = box.y[0]; j < box.y[1]; j++) {
    for (let k = 0; k < box.nz; k++) values.fill(profile[k], box.index(box.x[0], j, k), box.index(box.x[1], j, k));
    for (let i = box.x[0]; i < box.x[1]; i++) {
      for (let k = Math.min(points.floor(i, j), box.nz) - 1; k >= 0; k--) values[box.index(i, j, k)] = 0;
    }
  }
}

/** The atmosphere, with whatever `initial` replaces. The terrain appears at once, as in Bonaventura (2000). */
export async function setInitialState(flow: Flow, { initial }: NonhydrostaticConfig, set: SetField): Promise<void> {
  const { background, box, points } = flow;
  for (const [name, base, mean] of [
    ["u", background.u, background.meanU],
    ["v", background.v, background.meanV],
  ] as const) {
    const wind = flow[name];
    const spec = initial[name];
    if (!wind) continue;
    if (spec !== undefined) await set(`initial.${name}`, spec, wind.points, wind.value, (value) => value - mean);
    else setProfile(flow, wind, base);
  }
  if (initial.w !== undefined) {
    await set("initial.w", initial.w, points.w, flow.w.value, (value, k) => (k < box.nz ? value : 0));
  }

  const key = initial.theta === undefined ? "theta_prime" : "theta";
  const theta = initial[key];
  if (theta !== undefined) {
    await set(`initial.${key}`, theta, points.w, flow.theta.value, (value, k) =>
      thetaDeparture(key, value, background.thetaAtFaces[k]),
    );
  }

  if (initial.exner_prime !== undefined) {
    await set("initial.exner_prime", initial.exner_prime, points.centres, flow.exner, (value, k) =>
      exnerDeparture(value, background.exner[k]),
    );
    const [exner, logExner] = [flow.exner.values, flow.logExner.value.values];
    flow.forEachPoint(points.centres, (_x, _y, _z, k, at) => {
      logExner[at] = log1p(exner[at] / background.exner[k]);
    });
  }
  for (const { points, value } of flow.variables) points.fill(value);
  points.pressure.fill(flow.exner);
}
