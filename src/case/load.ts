// Reads a case file, YAML or JSON, and applies `--set` overrides to it.
import * as yaml from "yaml";
import { InputError } from "../errors.ts";
import type { ByteSource } from "../formats/source.ts";
import { decodeText, readBytes } from "../formats/text.ts";
import { printable, show, suggest } from "../messages.ts";
import type { Locate } from "./validate.ts";
import { isFileName, isMap } from "./values.ts";

const MAX_CASE_BYTES = 1 << 20;
const MAX_ALIASES = 100;
/** Checked before parsing, which is slow to give up. It is generous because comments are counted too. */
const MAX_BRACKETS = 500;

/** A case as it was written, not yet validated. */
export interface LoadedCase {
  readonly data: Record<string, unknown>;
  readonly locate: Locate;
}

const QUOTE_ADVICE = 'a formula with ": " in it needs quotes, and keys must line up';
const ADVICE: Partial<Record<yaml.ErrorCode, string>> = {
  BLOCK_AS_IMPLICIT_KEY: QUOTE_ADVICE,
  MULTILINE_IMPLICIT_KEY: "a key needs a colon and an ordinary space after it, and a comment begins with #",
  BLOCK_IN_FLOW: `a comma may be missing; ${QUOTE_ADVICE}`,
};
const REWORDED: Partial<Record<yaml.ErrorCode, string>> = {
  MULTIPLE_DOCS: "a case file holds one document, but a second begins here",
  NON_STRING_KEY: "a key must be plain text",
};

function bracketDepth(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth = "[{".includes(bracket) ? depth + 1 : Math.max(0, depth - 1);
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** `place` names a line of the text for messages. */
function parseYaml(text: string, place: (line?: number) => string) {
  const lines = new yaml.LineCounter();
  const at = (offset = 0) => place(lines.linePos(offset).line);
  const fail = (where: string, reason: string) => new InputError(`${where}: ${printable(reason.slice(0, 300))}`);
  if (bracketDepth(text) > MAX_BRACKETS) throw fail(place(), "it is nested too deeply");
  try {
    // The library's own check for repeated keys takes quadratic time, and does not name the key.
    const options = { lineCounter: lines, prettyErrors: false, stringKeys: true, uniqueKeys: false, merge: true };
    const document = yaml.parseDocument(text, { ...options, resolveKnownTags: false });
    const [problem] = [...document.errors, ...document.warnings];
    if (problem) {
      const reason = [REWORDED[problem.code] ?? problem.message, ADVICE[problem.code]];
      throw fail(at(problem.pos[0]), reason.filter(Boolean).join("; "));
    }
    let aliases = 0;
    const anchors = new Set<string | undefined>();
    yaml.visit(document, {
      Value(_, node) {
        anchors.add(node.anchor);
        if (!yaml.isMap(node)) return;
        const seen = new Set<unknown>();
        for (const key of node.items.map((pair) => pair.key).filter(yaml.isScalar)) {
          if (seen.has(key.value)) throw fail(at(key.range?.[0]), `the key ${show(key.value)} is given twice`);
          seen.add(key.value);
        }
      },
      Alias(_, alias) {
        if (++aliases > MAX_ALIASES) throw fail(at(alias.range?.[0]), `a case may use ${MAX_ALIASES} aliases`);
        if (!anchors.has(alias.source))
          throw fail(at(alias.range?.[0]), `no anchor &${alias.source} comes before this`);
      },
    });
    return { value: document.toJS({ maxAliasCount: 10 * MAX_ALIASES }) as unknown, root: document.contents, at };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw fail(place(), error instanceof RangeError ? "it is nested too deeply" : (error as Error).message);
  }
}

/** The offset of the last key along `path` that the document has. */
function offsetOf(node: unknown, [part, ...rest]: readonly PropertyKey[]): number | undefined {
  const pair = yaml.isMap(node) ? node.items.find(({ key }) => yaml.isScalar(key) && key.value === part) : undefined;
  const item = yaml.isSeq(node) && typeof part === "number" ? node.items[part] : undefined;
  const marker = pair?.key ?? item;
  return yaml.isNode(marker) ? (offsetOf(pair?.value ?? item, rest) ?? marker.range?.[0]) : undefined;
}

/** A copy of `node` with the value at `path` replaced, or removed if it is null. Copying leaves aliases alone. */
function replaced(node: unknown, [part, ...rest]: string[], value: unknown, label: string): unknown {
  if (part === undefined) return value;
  if (Array.isArray(node)) {
    if (!/^\d+$/.test(part) || Number(part) >= node.length) {
      throw new InputError(`${label}: the list has entries 0 to ${node.length - 1}, and none called ${show(part)}`);
    }
    return node.with(Number(part), replaced(node[Number(part)], rest, value, label));
  }
  // A path is short for `{file: path}`.
  if (isFileName(node)) return replaced({ file: node }, [part, ...rest], value, label);
  if (!isMap(node) && node !== undefined && node !== null) {
    throw new InputError(`${label}: ${show(node)} has no key ${show(part)}; set the whole of it instead`);
  }
  const entries = new Map(Object.entries(node ?? {}));
  if (value !== null || (rest.length > 0 && entries.has(part))) {
    entries.set(part, replaced(entries.get(part), rest, value, label));
  } else entries.delete(part);
  return Object.fromEntries(entries);
}

/** `overrides` are `path.to.key=value`, where the value is YAML, and `null` removes the key. */
export function parseCase(text: string, name: string, overrides: readonly string[] = []): LoadedCase {
  const file = printable(name);
  const { value, root, at } = parseYaml(text, (line) => (line ? `${file}:${line}` : file));
  if (!isMap(value)) {
    const found = value === null ? "it is empty" : `this is ${show(value)}`;
    throw new InputError(`${file}: a case is a map of keys such as model, grid and time, but ${found}`);
  }

  let data = value;
  const setPaths = overrides.map((override) => {
    const [, key, text] = /^\s*([^=.\s]+(?:\.[^=.\s]+){0,31})\s*=(.*\S.*)$/s.exec(override) ?? [];
    if (!key) throw new InputError(`--set ${show(override)}: expected path.to.key=value`);
    const [path, label] = [key.split("."), `--set ${printable(key)}`];
    data = replaced(data, path, parseYaml(text, () => label).value, label) as typeof data;
    return path;
  });

  const locate: Locate = (path) => {
    if (path.length === 0) return undefined;
    const offset = offsetOf(root, path);
    const shared = (set: string[]) => set.every((part, i) => i >= path.length || part === String(path[i]));
    const isNew = offset === offsetOf(root, path.slice(0, -1));
    if (setPaths.some((set) => shared(set) && (set.length <= path.length || isNew))) return "--set";
    return offset === undefined ? file : at(offset);
  };
  return { data, locate };
}

export const caseText = async (source: ByteSource) => decodeText(await readBytes(source, MAX_CASE_BYTES), source.name);

export async function loadCase(source: ByteSource, overrides: readonly string[] = []): Promise<LoadedCase> {
  return parseCase(await caseText(source), source.name, overrides);
}

export const unknownCase = (name: string, builtIn: readonly string[]) =>
  new InputError(`There is no built-in case ${show(name)}; ${suggest(name, builtIn)}`);
