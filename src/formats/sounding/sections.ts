// Text that holds one sounding after another, each under a heading of its own.
import { choose, type Label } from "./choice.ts";
import type { SoundingOptions } from "./options.ts";

export interface Line {
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
}

/** Only the line ends of a text, so that what follows it stays on the lines where it stood. */
export const blanked = (text: string) => text.replace(/[^\n]+/g, "");

/** The text of the sounding that is meant, from its heading on, with the lines before it left blank. */
export function chooseSection(
  text: string,
  name: string,
  heading: RegExp,
  labelOf: (section: string) => Label,
  options: SoundingOptions,
): string {
  const found = Array.from(text.matchAll(new RegExp(heading, `${heading.flags}g`)), ({ index }) => index);
  const starts = found.length > 0 ? found : [0];
  const sections = starts.map((start, i) => {
    const section = text.slice(start, starts[i + 1]);
    return { ...labelOf(section.slice(0, 2000)), start, section };
  });
  const { start, section } = choose(name, sections, options);
  return blanked(text.slice(0, start)) + section;
}

/** The lines that are neither blank nor a comment. */
export const filledLines = (text: string): Line[] =>
  text.split("\n").flatMap((text, i) => (/^\s*(?:#|$)/.test(text) ? [] : [{ line: i + 1, text: text.trim() }]));
