// `forcing.<field>`: tendencies that the case gives as formulas of place and time.
import { z } from "zod";
import type { Definitions } from "../case/formula.ts";
import { formula, nameSchema } from "../case/values.ts";
import { InputError } from "../errors.ts";
import { show, suggest } from "../messages.ts";
import type { ProcessDefinition } from "./process.ts";

const keys = { forcing: z.record(nameSchema, formula()).optional() };

type Config = z.output<z.ZodObject<typeof keys>> & { readonly define: Definitions };

export const forcing: ProcessDefinition<Config, typeof keys> = {
  keys,

  needs({ forcing = {} }) {
    const sources = Object.keys(forcing);
    return sources.length > 0 ? { sources, arrays: 1 } : undefined;
  },

  async create(core, { forcing = {}, define }) {
    const [{ compileOnGrid }, { forcedStep }] = await Promise.all([import("./formula.ts"), import("./forced-step.ts")]);
    const terms = new Map(
      Object.entries(forcing).map(([name, given]) => {
        const key = `forcing.${name}`;
        if (!Object.hasOwn(core.fields, name)) {
          throw new InputError(`${key}: ${show(name)} cannot be forced; ${suggest(name, Object.keys(core.fields))}`);
        }
        const field = core.fields[name];
        const compiled = compileOnGrid(core, field.points, { key, text: String(given), define });
        return [name, { evaluate: compiled.evaluate, step: forcedStep(core, field, compiled) }];
      }),
    );
    return {
      tendency({ name }, out, time) {
        terms.get(name)?.evaluate(out, time);
        return terms.has(name);
      },
      longestStep: ({ time, wanted, automatic }) =>
        automatic ? [...terms.values()].reduce((dt, { step }) => step(time, dt), wanted) : wanted,
    };
  },
};
