// The model's arrays in WebAssembly memory, and the records through which the kernels find them.

import { createSponges, type Sponge } from "../../environment/regional/sponge.ts";
import { Spacing } from "../../generated/core.ts";
import * as records from "../../generated/nonhydrostatic.ts";
import { Box } from "../../grids/box.ts";
import { periodicHalo } from "../../grids/halo.ts";
import type { Line } from "../../grids/line.ts";
import type { Advection } from "../../grids/part.ts";
import type { Block } from "../../runtime/arena.ts";
import type { Runtime } from "../../runtime/runtime.ts";
import { type Background, createBackground } from "./background.ts";
import type { Domain } from "./domain.ts";
import { createGeometry, type Geometry } from "./geometry.ts";
import type { NonhydrostaticConfig } from "./schema.ts";
import { createStaggering, type Points, type Stagger, type Staggering } from "./staggering.ts";

export type VariableName = keyof typeof records.Variables;

export interface Variable {
  readonly name: VariableName;
  readonly points: Points;
  /** Its ghosts and halos are always filled. */
  readonly value: Block;
  /** What advection and explicit forcing alone gave in the last stage; `value` less this is the implicit part. */
  readonly rhs: Block;
  /** Whether it is interpolated within the bounds of its neighbours, like a tracer. */
  readonly monotone: boolean;
  /** Whether it is worth fifth order. The pressure is not, as its advection is a small term. */
  readonly quintic: boolean;
}

type Tables = Readonly<Record<keyof typeof Spacing, Block>>;

export class Flow {
  readonly runtime: Runtime<records.Exports>;
  readonly domain: Domain;
  readonly box: Box;
  readonly background: Background;
  readonly geometry: Geometry;
  readonly points: Staggering;
  readonly sponges: Readonly<Record<"x" | "y" | "z", Sponge>>;
  readonly spacing: Readonly<Record<"x" | "y" | "z", Tables>>;
  /** Fills one point beyond the periodic sides, and the cuts between ranks. */
  readonly wrap: (field: Block) => void;
  readonly advection: Advection;

  readonly u: Variable;
  /** Absent in a 2D run in which it cannot change. */
  readonly v?: Variable;
  readonly w: Variable;
  readonly theta: Variable;
  readonly logExner: Variable;
  readonly variables: readonly Variable[];
  readonly exner: Block;
  readonly baseU: Block;
  readonly baseV: Block;
  readonly baseTheta: Block;

  /** The addresses of the kernels' `Flow`, and of the `Variables` that hold each `rhs`. */
  readonly address: number;
  readonly rhsAddress: number;

  constructor(runtime: Runtime<records.Exports>, domain: Domain, config: NonhydrostaticConfig) {
    const { arena } = runtime;
    const box = new Box(arena, domain.size, domain.part);
    const background = createBackground(domain);
    const geometry = createGeometry(box, domain, background);
    const points = createStaggering(runtime, box, domain, background, geometry);
    this.runtime = runtime;
    this.domain = domain;
    this.box = box;
    this.background = background;
    this.geometry = geometry;
    this.points = points;
    this.sponges = createSponges(domain, background);
    this.wrap = periodicHalo(runtime, box, domain);
    this.advection = box.part?.advection(runtime, box, domain) ?? runtime.run;
    this.wrap(geometry.areaX);
    if (geometry.areaY) this.wrap(geometry.areaY);

    const variable = (name: VariableName, on: Points, monotone = false) => ({
      name,
      points: on,
      value: box.field(),
      rhs: box.field(),
      monotone,
      quintic: !monotone && name !== "logExner",
    });
    const sheared = background.v.some((value) => value !== background.v[0]);
    const needsV = box.is3d || config.physics.coriolis !== 0 || config.initial.v !== undefined || sheared;
    this.u = variable("u", points.u);
    // In a slice without rotation no force acts on v, and it acts on nothing.
    this.v = needsV ? variable("v", points.v, !box.is3d && config.physics.coriolis === 0) : undefined;
    this.w = variable("w", points.w);
    this.theta = variable("theta", points.w);
    this.logExner = variable("logExner", points.pressure);
    this.variables = [this.u, this.v, this.w, this.theta, this.logExner].filter((present) => present !== undefined);
    this.exner = box.field();

    const table = (values: Float64Array) => arena.table(values.length, (n) => values[n]);
    const profile = (centres: Float64Array, faces: Float64Array) =>
      arena.record(records.Profile, { centres: table(centres), faces: table(faces) });
    const sponge = (axis: "x" | "y" | "z") =>
      profile(domain[axis].centres.map(this.sponges[axis].rate), domain[axis].faces.map(this.sponges[axis].rate));
    const spacing = (line: Line) => ({
      perCell: arena.table(line.cells, (i) => 1 / line.width(i)),
      perFace: arena.table(line.cells + 1, (i) => 1 / line.gap(i)),
    });
    const gather = (part: "value" | "rhs") => this.record(this.variables.map((variable) => variable[part]));

    this.spacing = { x: spacing(domain.x), y: spacing(domain.y), z: spacing(domain.z) };
    this.baseU = table(background.u);
    this.baseV = table(background.v);
    this.baseTheta = table(background.theta);
    this.rhsAddress = gather("rhs");
    this.address = arena.record(records.Flow, {
      ...geometry,
      box: box.address,
      x: arena.record(Spacing, this.spacing.x),
      y: arena.record(Spacing, this.spacing.y),
      z: arena.record(Spacing, this.spacing.z),
      state: gather("value"),
      exner: this.exner,
      meanU: background.meanU,
      meanV: background.meanV,
      baseU: this.baseU,
      baseV: this.baseV,
      baseTheta: profile(background.theta, background.thetaAtFaces),
      stratification: table(background.stratification),
      baseExner: table(background.exner),
      spongeX: sponge("x"),
      spongeY: sponge("y"),
      spongeZ: sponge("z"),
    });
  }

  /** The address of a new `Variables`, from a field for each of `variables`. */
  record(fields: readonly Block[]): number {
    const given = Object.fromEntries(this.variables.map(({ name }, n) => [name, fields[n]]));
    const { u, v = 0, w, theta, logExner } = given;
    return this.runtime.arena.record(records.Variables, { u, v, w, theta, logExner });
  }

  /** Bytes from a staggered point to the next along its own axis; zero for the centres. */
  stride(stagger: Stagger): number {
    return this.box.offset(Number(stagger === "x"), Number(stagger === "y"), Number(stagger === "z"));
  }

  /** Calls `visit` with the place, the level and the index of every point held here that has a value of its own. */
  forEachPoint(
    { stagger, levels, floor }: Points,
    visit: (x: number, y: number, z: number, k: number, at: number) => void,
  ): void {
    const { box, domain } = this;
    const [xs, ys, zs] = (["x", "y", "z"] as const).map((axis) => domain[axis][stagger === axis ? "faces" : "centres"]);
    const [[west, east], [south, north]] = [box.x, box.y];
    for (let j = south; j < north; j++) {
      for (let k = 0; k < levels; k++) {
        for (let i = west; i < east; i++) if (k >= floor(i, j)) visit(xs[i], ys[j], zs[k], k, box.index(i, j, k));
      }
    }
  }
}
