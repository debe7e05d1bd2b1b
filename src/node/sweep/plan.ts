// The members of a sweep, and the mistakes that can be found before any of them runs.
import { createHash } from "node:crypto";
import { join } from "node:path";
import type { ZodType } from "zod";
import { check } from "../../case/problems.ts";
import type { CommonConfig } from "../../case/schema.ts";
import { refusal, validate } from "../../case/validate.ts";
import { isMap } from "../../case/values.ts";
import { InputError } from "../../errors.ts";
import { printable, suggest } from "../../messages.ts";
import { loadModel } from "../../simulation/registry.ts";
import { readCaseFile } from "../case-file.ts";
import { type Axis, combinations, identityOf, parseAxis, type Value } from "./axes.ts";
import { type Digests, leavesOf, type Origin, originOf } from "./origin.ts";

const MAX_MEMBERS = 100_000;

/** A case that has passed its model's schema. */
export interface ValidCase {
  readonly schema: ZodType<CommonConfig>;
  readonly config: CommonConfig;
  readonly origin: Origin;
}

export interface Member {
  readonly name: string;
  readonly folder: string;
  /** One for each axis. */
  readonly values: readonly Value[];
  /** Its case, or what is wrong with it. */
  readonly case: ValidCase | InputError;
}

export interface Sweep {
  /** The case as it was named on the command line. */
  readonly argument: string;
  readonly title: string;
  readonly out: string;
  readonly set: readonly string[];
  readonly axes: readonly Axis[];
  /** The last axis runs fastest. */
  readonly members: readonly Member[];
  readonly digests: Digests;
}

/** Readable, safe in any shell and file system, and the same whatever the other values and the order of the keys. */
export function memberName(keys: readonly string[], values: readonly Value[]): string {
  const pairs = keys.map((key, i) => [key, identityOf(values[i])]).sort(([a], [b]) => (a < b ? -1 : 1));
  const plain = (text: string) => (text.match(/[\w.+-]+/g) ?? []).join("_").slice(0, 24);
  const words = pairs.map(([key, value]) => `${plain(key.slice(key.lastIndexOf(".") + 1))}=${plain(value)}`);
  const hash = createHash("sha256").update(JSON.stringify(pairs)).digest("hex").slice(0, 10);
  return `${words.join("_").slice(0, 80)}_${hash}`.replace(/^\W+/, "");
}

const isWithin = (key: string, outer: string) => `${key}.`.startsWith(`${outer}.`);
const keyOfOverride = (override: string) => override.split("=")[0].trim();

/** Overrides apply in order, so one that a later one replaces would be dropped in silence. */
function refuseRepeats(keys: readonly string[]): void {
  for (const [i, key] of keys.entries()) {
    const later = keys.slice(i + 1).find((other) => isWithin(key, other));
    if (later === key) throw new InputError(printable(`${key} is given twice, with --set or --vary`));
    if (later) throw new InputError(printable(`${key} would have no effect, since ${later} is replaced after it`));
  }
}

/** Any name may be defined, so a schema cannot tell that one is misspelt. One that is new and unused must be. */
function refuseIdleNames(keys: readonly string[], written: Record<string, unknown>, cases: readonly unknown[]): void {
  const defined = isMap(written.define) ? Object.keys(written.define) : [];
  for (const key of keys) {
    const name = /^define\.(\w+)$/.exec(key)?.[1];
    if (name === undefined || defined.includes(name)) continue;
    const word = new RegExp(`\\b${name}\\b`);
    const uses = ([at, value]: [string, unknown]) => at !== "title" && typeof value === "string" && word.test(value);
    if (cases.some((data) => leavesOf(data).some(uses))) continue;
    const advice = defined.length > 0 ? `; ${suggest(name, defined)}` : "";
    throw new InputError(`${key}: the case neither defines nor uses this name${advice}`);
  }
}

/** Reads one member's case. `unknown` has an error for each varied key that its model does not have. */
async function examine(argument: string, overrides: string[], keys: string[], digests: Digests) {
  const unknown = new Map<string, InputError>();
  try {
    const caseFile = await readCaseFile(argument, overrides);
    const locate: typeof caseFile.locate = (path) =>
      keys.some((key) => isWithin(path.join("."), key)) ? "--vary" : caseFile.locate(path);
    const { schema } = await loadModel(caseFile.data.model);
    const result = check(schema, caseFile.data);
    for (const problem of "problems" in result ? result.problems : []) {
      const key = keys.find((key) => isWithin(key, problem.path.join(".")));
      if (key && problem.message.startsWith("unknown key"))
        unknown.set(
          key,
          refusal([problem], () => "--vary"),
        );
    }
    const config = validate(schema, caseFile.data, locate);
    return { unknown, case: { schema, config, origin: await originOf(caseFile, overrides, digests) } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { unknown, case: error };
  }
}

export interface PlanOptions {
  readonly vary: readonly string[];
  readonly set?: readonly string[];
  readonly out?: string;
  /** Its reason is thrown. */
  readonly signal?: AbortSignal;
}

/** Reads the case once for each member. It writes nothing. */
export async function planSweep(argument: string, options: PlanOptions): Promise<Sweep> {
  const { vary, set = [], out: chosen, signal } = options;
  if (chosen === "") throw new InputError("--out: the folder's name is empty");
  const axes = vary.map(parseAxis);
  const keys = axes.map(({ key }) => key);
  const [written, base] = [await readCaseFile(argument), await readCaseFile(argument, set)];
  const allKeys = [...set.map(keyOfOverride), ...keys];
  refuseRepeats(allKeys);
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MAX_MEMBERS) throw new InputError(`--vary: a sweep may have ${MAX_MEMBERS} members, not ${count}`);

  const out = chosen ?? join("out", `${base.name}-sweep`);
  const digests: Digests = new Map();
  const members: Member[] = [];
  const unknown: Map<string, InputError>[] = [];
  for (const values of combinations(axes.map((axis) => axis.values))) {
    signal?.throwIfAborted();
    const overrides = [...set, ...values.map(({ text }, i) => `${keys[i]}=${text}`)];
    const examined = await examine(argument, overrides, keys, digests);
    const name = memberName(keys, values);
    members.push({ name, folder: join(out, name), values, case: examined.case });
    unknown.push(examined.unknown);
  }

  for (const [i, key] of keys.entries()) {
    const errors = members.flatMap(({ values }, n) => (values[i].data === null ? [] : [unknown[n].get(key)]));
    if (errors.length > 0 && !errors.includes(undefined)) throw errors[0];
  }
  const cases = members.flatMap((member) => (member.case instanceof InputError ? [] : [member.case.origin.case]));
  if (cases.length === 0) throw members[0].case;
  refuseIdleNames(allKeys, written.data, cases);
  const title = typeof base.data.title === "string" ? base.data.title : base.name;
  return { argument, title, out, set, axes, members, digests };
}

/** Reads `i/n`, where i counts from 1, and gives i counting from 0. */
export function parseShard(text = "1/1"): [index: number, count: number] {
  const [i, n] = (/^(\d{1,9})\/(\d{1,9})$/.exec(text) ?? []).slice(1).map(Number);
  if (i >= 1 && i <= n) return [i - 1, n];
  throw new InputError(`--shard ${printable(text)}: expected i/n, where i counts from 1 to n, as in 1/4 to 4/4`);
}
