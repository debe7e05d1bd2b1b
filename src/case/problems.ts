// Runs a schema, and puts what it finds wrong into plain words.
import type { z } from "zod";
import { printable, show, suggest } from "../messages.ts";

export interface Problem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

/** A path as users write it: `grid.x.faces[3]`. */
export function keyOf(path: readonly PropertyKey[]): string {
  const parts = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part).slice(0, 80)}`));
  return printable(parts.join("").replace(/^\./, ""));
}

const TYPE_NAMES: Record<string, string | undefined> = {
  object: "a map of keys",
  record: "a map of keys",
  array: "a list",
  tuple: "a list",
  string: "text",
  boolean: "true or false",
  int: "a whole number",
};

/** The keys that were allowed, for each list of unknown ones. Zod tells only the error map which schema spoke. */
const validKeys = new WeakMap<string[], string[]>();

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  const given = show(issue.input);
  switch (issue.code) {
    case "invalid_type":
      return `expected ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}, not ${given}`;
    case "invalid_value":
      return `${given} is not allowed; ${suggest(String(issue.input), issue.values.map(String))}`;
    case "too_small":
    case "too_big": {
      const [bound, inclusive, strict] =
        issue.code === "too_small" ? [issue.minimum, "at least", "more than"] : [issue.maximum, "at most", "less than"];
      if (issue.origin === "array") return `must have ${inclusive} ${bound} ${bound === 1 ? "entry" : "entries"}`;
      if (issue.origin === "string") return bound === 1 ? "is empty" : `must have ${inclusive} ${bound} characters`;
      return `must be ${issue.inclusive ? inclusive : strict} ${bound}, not ${given}`;
    }
    case "unrecognized_keys":
      validKeys.set(issue.keys, Object.keys((issue.inst as z.ZodObject).shape));
  }
  return undefined;
}

function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, part) => (value as Record<PropertyKey, unknown> | undefined)?.[part], root);
}

function explain(issue: z.core.$ZodIssue, parent: readonly PropertyKey[], root: unknown): Problem[] {
  const path = [...parent, ...issue.path];
  const value = valueAt(root, path);
  if (issue.code === "unrecognized_keys") {
    const valid = validKeys.get(issue.keys) ?? [];
    return issue.keys.map((key) => ({ path: [...path, key], message: `unknown key; ${suggest(key, valid)}` }));
  }
  if (issue.code === "invalid_key") return [{ path, message: issue.issues[0].message }];
  if (value === null) return [{ path, message: "has no value; give one, or leave the key out" }];
  if (value === undefined && (issue.code !== "custom" || issue.message.endsWith("not undefined"))) {
    return [{ path, message: "this key is required" }];
  }
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return [{ path, message: issue.message }];

  // Of several forms, the one that was meant is the one that got inside the value, with the fewest problems.
  const forms = issue.errors.map((issues) => issues.flatMap((inner) => explain(inner, path, root)));
  const entered = forms.filter((problems) => problems.some((problem) => problem.path.length > path.length));
  if (entered.length > 0) return entered.reduce((best, next) => (next.length < best.length ? next : best));
  return [{ path, message: [...new Set(forms.map(([first]) => first.message))].join("; or ") }];
}

/** The schema's output, or else its problems. */
export function check<T>(schema: z.ZodType<T>, value: unknown): { output: T } | { problems: Problem[] } {
  // Each schema runs once, so compiling it would only cost time, and pages may forbid it.
  const result = schema.safeParse(value, { error: wording, jitless: true });
  if (result.success) return { output: result.data };
  return { problems: result.error.issues.flatMap((issue) => explain(issue, [], value)) };
}
