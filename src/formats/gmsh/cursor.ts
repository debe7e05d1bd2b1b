// Reads the values of a Gmsh file in turn, as text or as binary, and knows where it is for messages.

import { InputError } from "../../errors.ts";
import { show } from "../../messages.ts";

const [TAB, LINE_FEED, RETURN, SPACE, DOLLAR, ZERO] = [9, 10, 13, 32, 36, 48];
const LONGEST_WORD = 100;
const REAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?$/i;

export interface Cursor {
  int(): number;
  /** A `size_t`. */
  size(): number;
  real(): number;
  /** Reads what is one line in a text file. */
  row(read: () => void): void;
}

export class TextCursor implements Cursor {
  readonly bytes: Uint8Array;
  readonly name: string;
  at = 0;
  /** The section being read, such as `$Nodes`. */
  section = "$MeshFormat";
  /** A binary file has no lines to count. */
  isBinary = false;
  #inRow = false;

  constructor(bytes: Uint8Array, name: string) {
    this.bytes = bytes;
    this.name = name;
  }

  fail(problem: string): never {
    const { bytes, at } = this;
    let line = 1;
    for (let i = 0; i < at; i++) {
      const isBareReturn = bytes[i] === RETURN && bytes[i + 1] !== LINE_FEED && bytes[i + 2] !== LINE_FEED;
      if (bytes[i] === LINE_FEED || isBareReturn) line++;
    }
    throw new InputError(`${this.name}, ${this.isBinary ? `byte ${at}` : `line ${line}`}: ${problem}`);
  }

  truncated(): never {
    this.fail(`the file ends inside ${this.section}; it may have been cut short in copying`);
  }

  /** Moves to the next word, and tells whether there is one. */
  hasMore(): boolean {
    const { bytes } = this;
    for (; bytes[this.at] <= SPACE; this.at++) {
      if (this.#inRow && this.#atLineEnd()) this.fail("this line has too few values");
    }
    return this.at < bytes.length;
  }

  word(): string {
    if (!this.hasMore()) this.truncated();
    let word = "";
    while (this.bytes[this.at] > SPACE && word.length < LONGEST_WORD)
      word += String.fromCharCode(this.bytes[this.at++]);
    if (this.at === this.bytes.length && !word.startsWith("$End")) this.truncated();
    return word;
  }

  /** What is left of this line, and moves to the start of the next. */
  restOfLine(): Uint8Array {
    const start = this.at;
    while (!this.#atLineEnd()) this.at++;
    const rest = this.bytes.subarray(start, this.at);
    if (this.bytes[this.at] === RETURN) this.at++;
    if (this.bytes[this.at] === LINE_FEED) this.at++;
    return rest;
  }

  /** Moves to the next place where `marker`, which begins with a dollar sign, stands. */
  skipTo(marker: string): void {
    const { bytes } = this;
    const wanted = Uint8Array.from(marker, (letter) => letter.charCodeAt(0));
    const isHere = (start: number) => wanted.every((byte, i) => bytes[start + i] === byte);
    let start = bytes.indexOf(DOLLAR, this.at);
    while (start >= 0 && !isHere(start)) start = bytes.indexOf(DOLLAR, start + 1);
    this.at = start < 0 ? bytes.length : start;
  }

  unexpected(word: string, expected: string): never {
    if (this.at >= this.bytes.length) this.truncated();
    this.fail(`expected ${expected} in ${this.section}, not ${show(word)}`);
  }

  int(): number {
    this.hasMore();
    const { bytes, at: start } = this;
    let [end, value] = [start, 0];
    for (; bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++) value = 10 * value + (bytes[end] - ZERO);
    if (bytes[end] <= SPACE && Number.isSafeInteger(value)) {
      this.at = end;
      return value;
    }
    const word = this.word();
    return /^[+-]?\d{1,15}$/.test(word) ? Number(word) : this.unexpected(word, "a whole number");
  }

  size(): number {
    const value = this.int();
    return value >= 0 ? value : this.unexpected(String(value), "a number that is not negative");
  }

  real(): number {
    const word = this.word();
    if (!REAL.test(word) || word.length === LONGEST_WORD) this.unexpected(word, "a number");
    const value = Number(word);
    return Number.isNaN(value) ? Number(word.replace(/d/i, "e")) : value;
  }

  row(read: () => void): void {
    this.hasMore();
    this.#inRow = true;
    read();
    this.#inRow = false;
    while (this.bytes[this.at] === SPACE || this.bytes[this.at] === TAB) this.at++;
    if (!this.#atLineEnd()) this.fail("this line has too many values");
  }

  #atLineEnd(): boolean {
    return this.at >= this.bytes.length || this.bytes[this.at] === LINE_FEED || this.bytes[this.at] === RETURN;
  }
}

/** Reads binary values from where `text` stands, beginning with the 1 that shows the order of their bytes. */
export function binaryCursor(text: TextCursor, sizeBytes: number): Cursor {
  const { buffer, byteOffset, length } = text.bytes;
  const view = new DataView(buffer, byteOffset, length);
  const take = (bytes: number) => {
    if (text.at + bytes > length) text.truncated();
    text.at += bytes;
    return text.at - bytes;
  };
  text.isBinary = true;
  const one = take(4);
  const little = view.getInt32(one, true) === 1;
  if (view.getInt32(one, little) !== 1) text.fail("the header says that the file is binary, but what follows is not");
  return {
    int: () => view.getInt32(take(4), little),
    size: () => (sizeBytes === 4 ? view.getUint32(take(4), little) : Number(view.getBigUint64(take(8), little))),
    real: () => view.getFloat64(take(8), little),
    row: (read) => read(),
  };
}
