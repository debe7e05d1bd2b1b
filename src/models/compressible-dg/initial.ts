import type { FieldSpec } from "../../case/schema.ts";
import { CP, CV, GAS_CONSTANT } from "../../constants.ts";
import { resolveField } from "../../environment/fields.ts";
import { exnerDeparture, thetaDeparture } from "../../environment/regional/start.ts";
import type { OpenFile } from "../../formats/source.ts";
import { expm1, log1p } from "../../runtime/math.ts";
import { atNodes } from "./domain.ts";
import { ENERGY, MASS, MOMENTUM_X, MOMENTUM_Z, SCALARS } from "./layout.ts";
import type { CompressibleDgConfig } from "./schema.ts";
import type { Slice } from "./slice.ts";

/** The atmosphere, with whatever `initial` replaces. */
export async function setInitialState(
  slice: Slice,
  { initial, tracers, define }: CompressibleDgConfig,
  open: OpenFile,
): Promise<void> {
  const { domain, air, members, scalars } = slice;
  const zero = new Float64Array(domain.size);
  async function evaluate(
    key: string,
    spec: FieldSpec | undefined,
    otherwise: Float64Array = zero,
  ): Promise<Float64Array> {
    if (spec === undefined) return otherwise;
    const formula = await resolveField(spec, { key, define, open, axes: ["x", "z"] });
    return atNodes(domain, (i, _, node) => formula(domain.x.places[i], 0, air.height[node]));
  }
  const set = (member: number, value: (node: number) => number) =>
    slice.write(
      slice.state,
      members,
      member,
      zero.map((_, node) => value(node)),
    );

  const u = await evaluate("initial.u", initial.u, air.u);
  const w = await evaluate("initial.w", initial.w);
  const key = initial.theta === undefined ? "theta_prime" : "theta";
  const theta = await evaluate(`initial.${key}`, initial[key]);
  const exner = await evaluate("initial.exner_prime", initial.exner_prime);
  const logTheta = theta.map((value, n) => log1p(thetaDeparture(key, value, air.theta[n]) / air.theta[n]));
  const logExner = exner.map((value, n) => log1p(exnerDeparture(value, air.exner[n]) / air.exner[n]));
  const excess = air.density.map((base, n) => base * expm1((CV / GAS_CONSTANT) * logExner[n] - logTheta[n]));
  const density = excess.map((value, n) => air.density[n] + value);
  set(MASS, (n) => excess[n]);
  set(MOMENTUM_X, (n) => density[n] * u[n]);
  set(MOMENTUM_Z, (n) => density[n] * w[n]);
  set(ENERGY, (n) => {
    const internal = (CV / GAS_CONSTANT) * air.pressure[n] * expm1((CP / GAS_CONSTANT) * logExner[n]);
    return internal + (density[n] * (u[n] * u[n] + w[n] * w[n])) / 2 + air.potential[n] * excess[n];
  });

  for (const [k, name] of scalars.entries()) {
    const ratio = await (name === "v"
      ? evaluate("initial.v", initial.v, air.v)
      : evaluate(`tracers.${name}`, tracers[name]));
    set(SCALARS + k, (n) => density[n] * ratio[n]);
    slice.write(slice.supplies, scalars.length, k, name === "v" ? air.v : ratio);
  }
}
