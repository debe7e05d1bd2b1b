// BUFKIT files, which are GEMPAK's listing of a model's profile for each hour. A level may take several lines.
import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";
import { dateOf, type Label } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";
import { chooseSection, filledLines } from "./sections.ts";
import { type Entry, errorAt, linesOf, type Sheet, sheetOfEntries } from "./sheet.ts";

export const BUFKIT = /\bSTID *= *(\w{0,20}?) *STNM *= *(-?\w{1,20})\s+TIME *= *(\d\d)(\d\d)(\d\d)\/(\d\d)(\d\d)/i;

/** The parameters whose names imply a unit without stating it. */
const UNITS = new Map(Object.entries({ PRES: "hPa", HGHT: "m", THTA: "K", UWND: "m/s", VWND: "m/s", MIXR: "g/kg" }));

function labelOf(section: string): Label {
  const [, id, number, year, month, day, hour, minute] = BUFKIT.exec(section) ?? [];
  return { station: id || number, time: year ? dateOf(year, month, day, hour, minute) : undefined };
}

export function readBufkit(text: string, name: string, options: SoundingOptions): Sheet {
  const origin = linesOf(name);
  // The surface values of all hours follow the last profile.
  const [profile] = chooseSection(text, name, BUFKIT, labelOf, options).split(/\bSTN +YYMMDD/i, 1);
  const lines = filledLines(profile)
    .filter(({ text }) => !text.includes("="))
    .map(({ line, text }) => ({ line, words: text.split(/\s+/) }));
  const start = lines.findIndex(({ words }) => !/^[a-z]/i.test(words[0]));
  if (start < 1) throw new InputError(`${name} has no levels under a line of names such as PRES TMPC`);
  const layout = lines.slice(0, start).map(({ words }) => words);

  const entries: Entry[] = [];
  for (let i = start; i < lines.length; i += layout.length) {
    const level = lines.slice(i, i + layout.length);
    const { line } = level[0];
    const words = level.flatMap(({ words }) => words);
    const garbled = words.find((word) => !Number.isFinite(Number(word)));
    const isWhole = layout.every((names, k) => level[k]?.words.length === names.length);
    const problem = isWhole ? garbled && `${show(garbled)} is not a number` : "this level lacks a value for each name";
    entries.push({ line, values: problem ? errorAt(origin, line, problem) : words.map(Number) });
    if (!isWhole) break;
  }
  const headings = layout.flat().map((word) => `${word} ${UNITS.get(word.toUpperCase()) ?? ""}`.trim());
  return sheetOfEntries(origin, headings, entries);
}
