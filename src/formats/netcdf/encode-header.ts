import { InputError } from "../../errors.ts";
import { type Attributes, type Dataset, typeOf } from "./dataset.ts";
import { type Layout, LIST_TAGS, layOut, MAGIC, TYPE_CODES } from "./layout.ts";
import { MemoryStore } from "./store.ts";
import { encodeValues } from "./values.ts";

const VALID_NAME = /^[\w\u{a0}-\u{10ffff}][ -.0-~\u{a0}-\u{10ffff}]*(?<! )$/u;

function encodeWith(dataset: Dataset, records: number, layout: Layout): Uint8Array {
  const out = new MemoryStore("header");
  const put = (bytes: Uint8Array) => out.write(out.size(), bytes);
  const words = (...values: number[]) => put(encodeValues("int", values));
  const text = (value: string) => {
    const bytes = new TextEncoder().encode(value);
    words(bytes.length);
    put(bytes);
    put(new Uint8Array(-bytes.length & 3));
  };
  const list = <T>(tag: number, entries: [string, T][], putEntry: (entry: T) => void) => {
    words(entries.length > 0 ? tag : 0, entries.length);
    for (const [name, entry] of entries) {
      if (!VALID_NAME.test(name) || name !== name.normalize("NFC")) {
        throw new InputError(`${JSON.stringify(name)} cannot be a name in a NetCDF file.`);
      }
      text(name);
      putEntry(entry);
    }
  };
  const attributes = (values: Attributes = {}) =>
    list(LIST_TAGS.attributes, Object.entries(values), (value) => {
      if (typeof value === "string") {
        words(TYPE_CODES.char);
        text(value);
      } else {
        const array = typeof value === "number" ? Float64Array.of(value) : value;
        words(TYPE_CODES[typeOf(array)], array.length);
        put(encodeValues(typeOf(array), array));
      }
    });

  const dimensionNames = Object.keys(dataset.dimensions);
  words(MAGIC, records);
  list(LIST_TAGS.dimensions, Object.entries(dataset.dimensions), words);
  attributes(dataset.attributes);
  list(LIST_TAGS.variables, [...layout.slabs], ({ variable, bytes, begin }) => {
    words(variable.dimensions.length, ...variable.dimensions.map((name) => dimensionNames.indexOf(name)));
    attributes(variable.attributes);
    words(TYPE_CODES[variable.type], bytes, Math.floor(begin / 2 ** 32), begin % 2 ** 32);
  });
  return out.bytes;
}

export function encodeHeader(dataset: Dataset, records: number): { header: Uint8Array; layout: Layout } {
  // The offsets in a header depend on its length, but its length does not depend on them.
  const layout = layOut(dataset, encodeWith(dataset, records, layOut(dataset, 0)).length);
  return { header: encodeWith(dataset, records, layout), layout };
}
