import type { FieldSpec } from "../../case/schema.ts";
import { CP, CV, GAS_CONSTANT } from "../../constants.ts";
import { resolveField } from "../../environment/fields.ts";
import { exnerDeparture, thetaDeparture } from "../../environment/regional/start.ts";
import type { OpenFile } from "../../formats/source.ts";
import { State } from "../../generated/compressible-dg.ts";
import { expm1, log1p } from "../../runtime/math.ts";
import { atNodes } from "./domain.ts";
import type { CompressibleDgConfig } from "./schema.ts";
import type { Slice } from "./slice.ts";

/** The base state, with whatever `initial` replaces. */
export async function setInitialState(slice: Slice, config: CompressibleDgConfig, open: OpenFile): Promise<void> {
  const { initial, tracers, define } = config;
  const { domain, base, variables, scalars } = slice;
  const zero = new Float64Array(domain.size);
  async function evaluate(key: string, spec: FieldSpec | undefined, otherwise: Float64Array = zero) {
    if (spec === undefined) return otherwise;
    const formula = await resolveField(spec, { key, define, open, axes: ["x", "z"] });
    return atNodes(domain, (i, _, node) => formula(domain.x.coordinates[i], 0, base.height[node]));
  }
  const set = (component: number, value: (node: number) => number) => {
    const values = zero.map((_, node) => value(node));
    slice.write(slice.state, variables, component, values);
  };

  const u = await evaluate("initial.u", initial.u, base.u);
  const w = await evaluate("initial.w", initial.w);
  const key = initial.theta === undefined ? "theta_prime" : "theta";
  const theta = await evaluate(`initial.${key}`, initial[key]);
  const exner = await evaluate("initial.exner_prime", initial.exner_prime);
  const logTheta = theta.map((value, n) => log1p(thetaDeparture(key, value, base.theta[n]) / base.theta[n]));
  const logExner = exner.map((value, n) => log1p(exnerDeparture(value, base.exner[n]) / base.exner[n]));
  const rhoPrime = base.density.map((base, n) => base * expm1((CV / GAS_CONSTANT) * logExner[n] - logTheta[n]));
  const density = rhoPrime.map((value, n) => base.density[n] + value);
  set(State.mass, (n) => rhoPrime[n]);
  set(State.momentumX, (n) => density[n] * u[n]);
  set(State.momentumZ, (n) => density[n] * w[n]);
  set(State.energy, (n) => {
    const internal = (CV / GAS_CONSTANT) * base.pressure[n] * expm1((CP / GAS_CONSTANT) * logExner[n]);
    return internal + (density[n] * (u[n] * u[n] + w[n] * w[n])) / 2 + base.geopotential[n] * rhoPrime[n];
  });

  for (const [k, name] of scalars.entries()) {
    const ratio = await (name === "v"
      ? evaluate("initial.v", initial.v, base.v)
      : evaluate(`tracers.${name}`, tracers[name]));
    set(State.scalars + k, (n) => density[n] * ratio[n]);
    slice.write(slice.inflowValues, scalars.length, k, name === "v" ? base.v : ratio);
  }
}
