import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { atmosphereSchema, createAtmosphere } from "../../src/environment/atmosphere.ts";
import { createTerrain, terrainSchema } from "../../src/environment/terrain.ts";
import { sourceFromBytes } from "../../src/formats/source.ts";

export const SEEDED = { seed: 1972, numRuns: 150 };

/** A context whose one file is `content`: text, bytes or a source. Without it, paths are real. */
function contextOf(content) {
  const notes: string[] = [];
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const open = async (path) => (content?.read ? content : sourceFromBytes(path, bytes ?? readFileSync(path)));
  return { open, notes, note: (text) => notes.push(text) };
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
