import { z } from "zod";
import { fieldSchema, nameSchema } from "./values.ts";

const MAX_TRACERS = 100;

/** Tracers by name. Each gets a picture file, so names must differ from each other and from `taken` by more than case. */
export function tracersSchema(taken: readonly string[]) {
  return z.record(nameSchema, fieldSchema).superRefine((tracers, context) => {
    const names = Object.keys(tracers);
    if (names.length > MAX_TRACERS) context.addIssue(`at most ${MAX_TRACERS} tracers`);
    const seen = new Map(taken.map((name) => [name.toLowerCase(), name]));
    for (const name of names) {
      const rival = seen.get(name.toLowerCase());
      if (rival)
        context.addIssue({ code: "custom", path: [name], message: `the output already has a variable named ${rival}` });
      seen.set(name.toLowerCase(), name);
    }
  });
}
