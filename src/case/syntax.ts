// The grammar of formulas: jsep's, with powers that bind as they do in mathematics.
import jsep from "jsep";
import { InputError } from "../errors.ts";
import { printable, show } from "../messages.ts";

export const MAX_FORMULA_LENGTH = 100_000;
export const MAX_FORMULA_DEPTH = 500;

/** The nodes that formulas may hold. jsep knows others, which the compiler refuses. */
export type Syntax =
  | { type: "Literal"; value: unknown }
  | { type: "Identifier"; name: string }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
  | { type: "Compound" | "SequenceExpression" };

/** jsep's parser class, which its typings leave out. Extending it leaves jsep's global settings to other users. */
declare class Jsep {
  constructor(text: string);
  readonly expr: string;
  index: number;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleToken(): Syntax | false;
  gobbleExpression(): Syntax | false;
  gobbleTokenProperty(node: Syntax): Syntax;
  throwError(message: string): never;
}

class Parser extends (jsep as unknown as { Jsep: typeof Jsep }).Jsep {
  /** Commas that the calls read so far account for. jsep itself takes `max(2 x)` for `max(2, x)`. */
  commas = 0;
  #depth = 0;

  #nested<T>(read: () => T): T {
    if (++this.#depth > 2 * MAX_FORMULA_DEPTH) this.throwError(`nested more than ${MAX_FORMULA_DEPTH} deep`);
    const node = read();
    this.#depth--;
    return node;
  }

  override gobbleExpression() {
    return this.#nested(() => super.gobbleExpression());
  }

  /** A power is part of its token, so `-x^2` is `-(x^2)` and `a^b^c` is `a^(b^c)`. */
  override gobbleToken(): Syntax | false {
    return this.#nested(() => {
      const left = super.gobbleToken();
      this.gobbleSpaces();
      const sign = ["^", "**"].find((text) => this.expr.startsWith(text, this.index));
      if (!left || !sign) return left;
      this.index += sign.length;
      const right = this.gobbleToken() || this.throwError(`Expected expression after ${sign}`);
      return { type: "BinaryExpression", operator: "^", left, right };
    });
  }

  override gobbleTokenProperty(token: Syntax) {
    const node = super.gobbleTokenProperty(token);
    if (node !== token && node.type === "CallExpression") this.commas += Math.max(0, node.arguments.length - 1);
    return node;
  }
}

/** Undoes the minus signs and spaces of typeset text, and the exponents of Fortran, as in `1.0D-4`. */
export const plainArithmetic = (text: string) =>
  text
    .replaceAll("−", "-")
    .replace(/[\u00a0\u2009\u202f]/g, " ")
    .replace(/(?<![\w.])([\d.]+)d(?=[-+]?\d)/gi, "$1e");

export function parseFormula(text: string): Syntax {
  if (text.length > MAX_FORMULA_LENGTH) throw new InputError(`a formula may have ${MAX_FORMULA_LENGTH} characters`);
  try {
    if (text.trim() === "") throw new Error("it is empty");
    // To jsep, the `?.` of `a ?.5 : 1` would be optional chaining.
    const parser = new Parser(plainArithmetic(text).replaceAll("?.", "? ."));
    const tree = parser.parse();
    if (parser.commas !== text.split(",").length - 1) {
      throw new Error("commas separate a function's arguments and nothing else; decimals take a point");
    }
    return tree;
  } catch (error) {
    const reason = (error as Error).message
      .replace(/^Variable names cannot start with a number/, "* is missing")
      .replace(/^Expected \).*/, "a bracket is not closed (inside YAML's braces, a formula with a comma needs quotes)");
    throw new InputError(`cannot read ${show(text)}: ${printable(reason.slice(0, 200))}`);
  }
}
