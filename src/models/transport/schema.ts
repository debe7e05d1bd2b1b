import { z } from "zod";
import { triangleGridSchema } from "../../case/mesh.ts";
import {
  axisSchema,
  commonKeys,
  count,
  field,
  fieldSchema,
  isMap,
  nameSchema,
  nonnegative,
  oneOf,
} from "../../case/schema.ts";
import { tracersSchema } from "../../case/tracers.ts";
import { between } from "../../case/values.ts";
import { MEAN, RESERVED_NAMES } from "./fields.ts";

export const MAX_DEGREE = 4;
/** The cost of a step grows as the square of the Courant number, so beyond this nothing is gained. */
export const MAX_COURANT = 100;

const line = z.strictObject({ x: axisSchema });
const fromStream = z.strictObject({ streamfunction: field("diffusivity") });
const fromWind = z.strictObject({ u: field("speed").default(0), v: field("speed").optional() });
const kind = z.enum(["wall", "open", "periodic"]);
const inflow = z.record(nameSchema, fieldSchema);

const tracers = tracersSchema(RESERVED_NAMES).superRefine((given, context) => {
  const names = Object.keys(given);
  if (names.length === 0) context.addIssue("name at least one tracer, with its initial values");
  const means = new Map(names.map((name) => [(name + MEAN).toLowerCase(), name]));
  for (const name of names) {
    const clash = means.get(name.toLowerCase());
    if (clash) context.addIssue({ code: "custom", path: [name], message: `the means of ${clash} have this name` });
  }
});

const DEFAULT_LIMITER = { sldg: "fct", rkdg: "slope", sl: "none" } as const;

const scheme = z
  .strictObject({
    method: z.enum(["sldg", "rkdg", "sl"]).default("sldg"),
    degree: count(0, MAX_DEGREE).default(1),
    limiter: z.enum(["fct", "slope", "none"]).optional(),
    courant: between(0.01, MAX_COURANT).default(4.5),
  })
  .superRefine(({ method, degree, limiter }, context) => {
    const refuse = (key: string, message: string) => context.addIssue({ code: "custom", path: [key], message });
    if (method === "sl" && degree === 0) refuse("degree", "the method sl needs at least degree 1");
    if (method === "sl" && (limiter ?? "none") !== "none") refuse("limiter", "must be none for the method sl");
  })
  .transform((given) => ({ ...given, limiter: given.limiter ?? DEFAULT_LIMITER[given.method] }));

export const schema = z.strictObject({
  model: z.literal("transport"),
  ...commonKeys,
  grid: oneOf((value) => (isMap(value) && !("y" in value || "mesh" in value) ? line : triangleGridSchema)),
  flow: oneOf((value) => (isMap(value) && "streamfunction" in value ? fromStream : fromWind)),
  tracers,
  boundaries: z
    .record(
      z.string(),
      oneOf((value) => (isMap(value) ? inflow : kind)),
    )
    .default({}),
  physics: z.strictObject({ diffusivity: nonnegative("diffusivity").default(0) }).prefault({}),
  scheme: scheme.prefault({}),
});

/** A case for the `transport` model, as a user writes it. */
export type TransportCase = z.input<typeof schema>;
export type TransportConfig = z.output<typeof schema>;
