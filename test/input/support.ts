import fc from "fast-check";
import { expect } from "vitest";
import { atmosphereSchema, createAtmosphere } from "../../src/environment/atmosphere.ts";
import { createTerrain, terrainSchema } from "../../src/environment/terrain.ts";
import { sourceFromBytes, unpacking } from "../../src/formats/source.ts";
import { openFile } from "../../src/node/files.ts";

export const SEEDED = { seed: 1972, numRuns: 150 };

/** A context whose one file is `content`: text, bytes or a source. Without it, paths are real. */
function contextOf(content) {
  const notes: string[] = [];
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const open = async (path) => (content?.read ? content : sourceFromBytes(path, bytes));
  return { open: content ? open : unpacking(openFile), notes, note: (text) => notes.push(text) };
}

export async function atmosphere(spec, content?, more = {}) {
  const context = { ...contextOf(content), bottom: 0, top: 10_000, ...more };
  return { ...(await createAtmosphere(atmosphereSchema.parse(spec), context)), notes: context.notes };
}

export async function terrain(spec, content?, dimensions: 2 | 3 = 3, more = {}) {
  const context = { ...contextOf(content), dimensions, ...more };
  const made = await createTerrain(terrainSchema.parse(spec), context);
  const at = async (x, y?) => [...(await made.heights(Float64Array.from(x), y && Float64Array.from(y)))];
  return { ...made, at, notes: context.notes };
}

export const spaced = ([from, to], count) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

export const largestDifference = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

/** An InputError whose message matches. */
export const refusal = (pattern: RegExp) =>
  expect.objectContaining({ name: "InputError", message: expect.stringMatching(pattern) });

/** A file with a few bytes changed, mostly in its header, and now and then cut short. */
export function damaged(bytes: Uint8Array) {
  const place = fc.oneof(fc.nat(Math.min(400, bytes.length - 1)), fc.nat(bytes.length - 1));
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 4 });
  return fc.tuple(changes, fc.nat(5 * bytes.length)).map(([list, length]) => {
    const copy = Uint8Array.from(bytes);
    for (const [at, byte] of list) copy[at] = byte;
    return copy.subarray(0, length);
  });
}

export const valuesOrRefusal = (reading: Promise<unknown>) =>
  reading.then(
    () => {},
    (error) => void expect(error).toEqual(refusal(/./)),
  );
