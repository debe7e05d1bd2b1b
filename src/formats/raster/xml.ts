// As much of XML as a VRT uses. It has no DTD, so no entity can be defined, fetched or multiplied.
import { InputError } from "../../errors.ts";

export interface Element {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: Element[];
  /** Trimmed. */
  text: string;
}

const TOKEN = /<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>|<\/([\w:.-]+)\s*>|<([\w:.-]+)(\s[^<>]*|\/)?>|([^<]+)/sy;
const ATTRIBUTE = /\s*([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

const unescaped = (text: string) =>
  text.replace(/&(?:(lt|gt|amp|quot|apos)|#(x[\da-fA-F]{1,5}|\d{1,6}));/g, (_, name, code) =>
    name ? ENTITIES[name] : String.fromCodePoint(Number(`0${code}`)),
  );

/** The root element. */
export function parseXml(text: string, file: string): Element {
  const open: Element[] = [{ name: "", attributes: new Map(), children: [], text: "" }];
  const malformed = (at: number) =>
    new InputError(`${file}, line ${text.slice(0, at).split("\n").length}: the XML is malformed or cut short`);
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const [token, literal, closed, name, inside = "", words] = TOKEN.exec(text) ?? [];
    const parent = open[open.length - 1];
    if (!token || (closed && closed !== parent.name)) throw malformed(at);
    if (closed) open.pop();
    else if (name) {
      const pairs = [...inside.matchAll(ATTRIBUTE)].map(([, key, a, b]) => [key, unescaped(a ?? b)] as const);
      const element = { name, attributes: new Map(pairs), children: [], text: "" };
      parent.children.push(element);
      if (!inside.endsWith("/")) open.push(element);
    } else parent.text += literal ?? unescaped(words ?? "").trim();
  }
  if (open.length > 1 || open[0].children.length !== 1) throw malformed(text.length);
  return open[0].children[0];
}
