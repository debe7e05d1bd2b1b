// Gathers and checks the nodes and elements of a Gmsh file, whichever its format.
import type { Cursor, TextCursor } from "./cursor.ts";
import { ELEMENT_TYPES, type ElementType } from "./elements.ts";

const MAX_NODES = 15_000_000;
const MAX_ELEMENTS = 10_000_000;

/** Elements of one type on one curve, surface or volume. */
export interface ElementBlock {
  readonly type: ElementType;
  /** The elementary tag, or 0. */
  readonly entity: number;
  /** The tags of the physical groups that they belong to. */
  readonly groups: number[];
  /** The file's number for each element. */
  readonly numbers: number[];
  /** The nodes of each element in turn, in Gmsh's order, as indices from 0. */
  readonly nodes: number[];
}

export class Builder {
  readonly text: TextCursor;
  /** For the values that a binary file holds as binary. */
  readonly data: Cursor;
  readonly nodes = { x: [] as number[], y: [] as number[], z: [] as number[] };
  readonly blocks: ElementBlock[] = [];
  readonly #indices = new Map<number, number>();
  #elements = 0;

  constructor(text: TextCursor, data: Cursor) {
    this.text = text;
    this.data = data;
  }

  /** Passes on a count that the file gives, unless it is beyond `max` or the rest of the file is too short for it. */
  checked(count: number, what: string, max = MAX_ELEMENTS): number {
    const { text } = this;
    if (count < 0 || count > max) text.fail(`${count} ${what}; there is room for 0 to ${max}`);
    if (2 * count > text.bytes.length - text.at) {
      text.fail(`${count} ${what} are announced, but the file ends too soon to hold them; it may have been cut short`);
    }
    return count;
  }

  nodeCount(count: number): number {
    return this.checked(count, "nodes", MAX_NODES - this.#indices.size);
  }

  elementCount(count: number): number {
    return this.checked(count, "elements", MAX_ELEMENTS - this.#elements);
  }

  /** Nodes get their numbers and their places in the same order. */
  numberNode(number: number): void {
    if (this.#indices.has(number)) this.text.fail(`there is already a node ${number}`);
    this.#indices.set(number, this.#indices.size);
  }

  placeNode(): void {
    const { data, nodes } = this;
    const [x, y, z] = [data.real(), data.real(), data.real()];
    if (!Number.isFinite(x + y + z)) this.text.fail(`a node is at ${x}, ${y}, ${z}, which is not finite`);
    nodes.x.push(x);
    nodes.y.push(y);
    nodes.z.push(z);
  }

  addBlock(code: number, entity: number, groups: number[]): ElementBlock {
    const type =
      ELEMENT_TYPES.get(code) ?? this.text.fail(`elements of type ${code} are not known; mesh again with -order 2`);
    const block = { type, entity, groups, numbers: [], nodes: [] };
    this.blocks.push(block);
    return block;
  }

  /** Reads the nodes of an element, each with `nextNode`. */
  addElement({ type, numbers, nodes }: ElementBlock, number: number, nextNode: () => number): void {
    this.#elements++;
    numbers.push(number);
    for (let k = 0; k < type.nodes; k++) {
      const node = nextNode();
      nodes.push(
        this.#indices.get(node) ?? this.text.fail(`element ${number} uses node ${node}, which is not in $Nodes`),
      );
    }
  }
}
