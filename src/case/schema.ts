// What a model builds its schema from, and the keys that every case has.
import { z } from "zod";
import { sampleSchema } from "./axes.ts";
import { dateSchema, defineSchema, fieldSchema, nameSchema, nonnegative, oneOf, positive } from "./values.ts";

export { type AxisSpec, axisSchema, cellsOf, resolveAxis } from "./axes.ts";
export { type Boundary, boundariesSchema, resolveBoundaries, type Side } from "./boundaries.ts";
export type { FieldSpec } from "./values.ts";
export { count, field, fieldSchema, isMap, nameSchema, nonnegative, oneOf, positive, quantity } from "./values.ts";

/** One or a list. They name files, so they are rounded to the millimetre, and they come out ascending. */
const height = nonnegative("length").transform((metres) => Math.round(1000 * metres) / 1000);
const heights = oneOf((value) => (Array.isArray(value) ? z.array(height).min(1).max(100) : height))
  .transform((given) => [given].flat().sort((a, b) => a - b))
  .refine((sorted) => new Set(sorted).size === sorted.length, "a height is given twice");

/** To be spread into each model's `z.strictObject`, beside its own `model: z.literal(name)`. */
export const commonKeys = {
  title: z
    .string()
    .max(200)
    .regex(/^\P{Cc}*$/u, "must be one line of plain text")
    .optional(),
  define: defineSchema.default({}),
  time: z.strictObject({ start: dateSchema.optional(), end: positive("time"), step: positive("time").optional() }),
  output: z
    .strictObject({
      every: positive("time").optional(),
      checkpoint: positive("time").optional(),
      plots: z.boolean().default(true),
      sample: sampleSchema.optional(),
      derived: z.array(nameSchema).optional(),
      above_ground: heights.optional(),
      stations: z.string().min(1).optional(),
      average: positive("time").optional(),
    })
    .prefault({}),
  exact: z.record(nameSchema, fieldSchema).optional(),
};

/** The part of a resolved case that is the same for every model. */
export type CommonConfig = z.output<z.ZodObject<typeof commonKeys>> & { model: string };
