// The metric terms, the base state and the absorbing layers at the nodes.
import { CP, CV, GAS_CONSTANT, GRAVITY, REFERENCE_PRESSURE } from "../../constants.ts";
import { noteBalance, noteWalls } from "../../environment/regional/sides.ts";
import { createSponges, type Scales, type Sponge } from "../../environment/regional/sponge.ts";
import type { Base } from "../../generated/compressible-dg.ts";
import { Line } from "../../grids/line.ts";
import type { SetupContext } from "../model.ts";
import { atNodes, type Domain, heightAt } from "./domain.ts";
import type { Scheme } from "./schema.ts";

type Others = "height" | "area" | "theta" | "exner" | "pressure" | "u" | "v" | "stability";

/** The kernels' fields, and some for the host alone. `area` is the quadrature weight, and `stability` is N²/g. */
export interface BaseState extends Readonly<Record<keyof typeof Base | Others, Float64Array>> {
  readonly sponges: Record<"x" | "y" | "z", Sponge>;
  readonly scales: Scales;
}

/** A slice is a metre wide. */
export const METRE = new Line(Float64Array.of(-0.5, 0.5));

export const maxOf = (values: Float64Array) => values.reduce((a, b) => Math.max(a, b));

export function weightedMean(weights: Float64Array, value: (n: number) => number): number {
  return weights.reduce((sum, weight, n) => sum + weight * value(n), 0) / weights.reduce((a, b) => a + b);
}

function scalesOf({ x, ground }: Domain, base: Pick<BaseState, "area" | "u" | "v" | "stability">): Scales {
  const { area, u, v, stability } = base;
  const wind = Math.sqrt(weightedMean(area, (n) => u[n] * u[n] + v[n] * v[n]));
  const frequency = Math.sqrt(weightedMean(area, (n) => GRAVITY * stability[n]));
  const level = weightedMean(x.weights, (i) => ground[i] - ground[0]) + ground[0];
  const variance = weightedMean(x.weights, (i) => (ground[i] - level) * (ground[i] - level));
  const slopes = ground.map((_, i) => x.slope(i, (other) => ground[other]));
  const wavenumber = variance > 0 ? Math.sqrt(weightedMean(x.weights, (i) => slopes[i] * slopes[i]) / variance) : 0;
  return { wind, frequency, waveFrequency: Math.min(wind * wavenumber, frequency) };
}

/** The base state's wind crosses the open sides, with one outward wind added so that as much air leaves as enters. */
function openSides(
  domain: Domain,
  base: Pick<BaseState, "area" | "density" | "u" | "damping" | "sponges">,
  note: SetupContext["note"],
) {
  const { x, sides } = domain;
  const { area, density, u, damping, sponges } = base;
  const [left, right] = [Number(sides.xmin.type === "open"), Number(sides.xmax.type === "open")];
  // The outward normal, over the width of the node.
  const normals = atNodes(domain, (i) => (i === 0 ? -left : i === x.size - 1 ? right : 0) / x.weights[i]);
  const capacity = normals.map((normal, n) => Math.abs(normal) * area[n] * density[n]);
  const balance = left + right > 0 ? -weightedMean(capacity, (n) => Math.sign(normals[n]) * u[n]) : 0;
  noteBalance(balance, note);
  noteWalls(sides, "x", u, note);

  const { rate, interior } = sponges.x;
  const fraction = x.coordinates.map((at) =>
    at < interior[0] ? -rate(at) / rate(x.line.from) : at > interior[1] ? rate(at) / rate(x.line.to) : 0,
  );
  const wind = atNodes(domain, (i, _, n) => u[n] + balance * fraction[i]);
  return {
    wind,
    outflow: normals.map((normal, n) => normal * density[n] * wind[n]),
    relaxation: normals.map((normal, n) => damping[n] + Math.max(-normal * wind[n], 0)),
  };
}

/** Each node's fraction of the area of its element. */
function areaFractions(domain: Domain, area: Float64Array): Float64Array {
  const { nodes1d, line } = domain.x;
  const elements = atNodes(domain, (i, k) => Math.floor(k / nodes1d) * line.cells + Math.floor(i / nodes1d));
  const totals = new Float64Array(line.cells * domain.z.line.cells);
  for (const [node, element] of elements.entries()) totals[element] += area[node];
  return area.map((own, node) => own / totals[elements[node]]);
}

export function createBaseState(domain: Domain, { flux }: Scheme, note: SetupContext["note"]): BaseState {
  const { x, z, ground, atmosphere, sides } = domain;
  const { to, length } = z.line;
  const height = atNodes(domain, (i, k) => heightAt(domain, ground[i], z.coordinates[k]));
  const jacobian = atNodes(domain, (i) => (to - ground[i]) / length);
  const groundSlope = ground.map((_, i) => x.slope(i, (other) => ground[other]));
  const slope = atNodes(domain, (i, k) => (groundSlope[i] * (to - z.coordinates[k])) / length);
  const area = atNodes(domain, (i, k, n) => x.weights[i] * z.weights[k] * jacobian[n]);
  const verticalDerivative = (field: Float64Array) =>
    atNodes(domain, (i, k, n) => z.slope(k, (level) => field[level * x.size + i]) / jacobian[n]);

  const [theta, exner, u, v] = [atmosphere.theta, atmosphere.exner, atmosphere.u, atmosphere.v].map((profile) =>
    height.map((at) => profile(at)),
  );
  const temperature = theta.map((value, n) => value * exner[n]);
  const pressure = exner.map((value) => REFERENCE_PRESSURE * value * value * value * Math.sqrt(value));
  const density = pressure.map((value, n) => value / (GAS_CONSTANT * temperature[n]));
  const geopotential = height.map((at) => GRAVITY * at);
  const invC2 = temperature.map((value) => CV / (CP * GAS_CONSTANT * value));
  const enthalpy = temperature.map((value, n) => CP * value + geopotential[n]);
  // The polynomial through a sounding's corners overshoots, and air would overturn where it falls with height.
  const [ddz, fractions] = [verticalDerivative(enthalpy), areaFractions(domain, area)];
  const enthalpyGradient = ddz.map((value) => Math.max(value, 0));
  const ddx = atNodes(domain, (i, k, n) => x.slope(i, (column) => enthalpy[k * x.size + column]) - slope[n] * ddz[n]);
  const defectX = fractions.map((fraction, n) => fraction * ddx[n]);
  const defectZ = fractions.map((fraction, n) => fraction * (ddz[n] - enthalpyGradient[n]));
  const stability = enthalpyGradient.map((value, n) => (GAS_CONSTANT / CV) * value * invC2[n]);

  const scales = scalesOf(domain, { area, u, v, stability });
  const sponges = createSponges({ x: x.line, y: METRE, z: z.line, sides, ground: { summit: maxOf(ground) } }, scales);
  const damping = atNodes(domain, (i, _, n) => sponges.x.rate(x.coordinates[i]) + sponges.z.rate(height[n]));
  const metric = { height, area, slope, jacobian, invJacobian: jacobian.map((value) => 1 / value), geopotential };
  const thermal = { theta, exner, pressure, density, invDensity: density.map((value) => 1 / value), invC2 };
  const stratification = { enthalpy, enthalpyGradient, defectX, defectZ, stability };
  const wind = { u, v, shearU: verticalDerivative(u), shearV: verticalDerivative(v) };
  const boundaries = { sponges, damping, ...openSides(domain, { area, density, u, damping, sponges }, note) };
  const soundSpeed = invC2.map((value) => (flux === "rusanov" ? 1 / Math.sqrt(value) : 0));
  return { ...metric, ...thermal, ...stratification, ...wind, ...boundaries, soundSpeed, scales };
}
