// The automatic step under a forcing, which may set still air moving, and may vary faster than anything else does.
import { GRAVITY } from "../constants.ts";
import { coordinatesOf, type Field } from "../fields/field.ts";
import { cbrt } from "../runtime/math.ts";
import type { GridFormula } from "./formula.ts";
import type { Core } from "./process.ts";

/** The forcing is watched where a scan of about this many points finds it strongest at each of these times, s. */
const SCAN_POINTS = 20_000;
const SCAN_TIMES = [0, 7, 70, 700, 7000, 70_000];
const PROBES_A_TIME = 8;
/** In the middle of a step it may be this far from linear in time, relative to its size: ω Δt = 0.3. */
const CURVATURE = 0.011;
/** Steps are tried from the shortest, s, upward by this factor. A jump in time is crossed in one such step. */
const [SHORTEST, GROWTH] = [0.5, 1.25];

type Place = readonly [x: number, y: number, z: number];

function chooseProbes({ lines, box }: Core, { stagger }: Field, { at }: GridFormula): Place[] {
  const [xs, ys, zs] = coordinatesOf(lines, stagger);
  const cells = (xs.length * ys.length * zs.length) / SCAN_POINTS;
  const stride = Math.ceil(box.is3d ? cbrt(cells) : Math.sqrt(cells));
  const some = (all: Float64Array) => [...all].filter((_, n) => n % stride === 0);
  const places = some(xs).flatMap((x) => some(ys).flatMap((y) => some(zs).map((z): Place => [x, y, z])));
  return SCAN_TIMES.flatMap((time) => {
    const sized = places.map((place) => ({ place, size: Math.abs(at(...place, time)) }));
    const strongest = sized.filter(({ size }) => size < Infinity).sort((a, b) => b.size - a.size);
    return strongest.slice(0, PROBES_A_TIME).map(({ place }) => place);
  });
}

/** Makes a function that shortens a step from `time`, if need be. */
export function forcedStep(core: Core, field: Field, formula: GridFormula): (time: number, wanted: number) => number {
  const { lines, box, base } = core;
  const probes = chooseProbes(core, field, formula);
  const cell = Math.min(lines.x.narrowest, box.is3d ? lines.y.narrowest : Infinity, lines.z.narrowest);
  // The time in which it would move air at rest by about a cell, directly or by its buoyancy.
  const timeToMove = (size: number) =>
    field.name === "theta"
      ? cbrt((cell * base.theta[0]) / (GRAVITY * size))
      : ["u", "v", "w"].includes(field.name)
        ? Math.sqrt(cell / size)
        : Infinity;

  const fits = (time: number, dt: number) => {
    let [size, bend] = [0, 0];
    for (const place of probes) {
      const [start, middle, end] = [0, dt / 2, dt].map((later) => formula.at(...place, time + later));
      size = Math.max(size, Math.abs(start), Math.abs(middle), Math.abs(end));
      bend = Math.max(bend, Math.abs(middle - (start + end) / 2));
    }
    // What is not a number is left for the kernel to report.
    return !(bend > CURVATURE * size || dt > timeToMove(size));
  };

  return (time, wanted) => {
    let dt = SHORTEST;
    while (dt < wanted && fits(time, GROWTH * dt)) dt *= GROWTH;
    return Math.min(dt, wanted);
  };
}
