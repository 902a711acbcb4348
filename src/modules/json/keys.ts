/**
 * Most JSON objects have the same keys as others before them. A tree of the sequences seen so far lets the scanner
 * guess the next key, share its string, and know without a search that it is no duplicate.
 */
import { perInterpreter } from "../../objects/model/state.ts";
import type { Str } from "../../objects/model/text.ts";

const MOST_NODES = 4096;
const MOST_BRANCHES = 64;
const LONGEST_SEQUENCE = 128;
/** Short, and spelled in JSON as it is. */
const PREDICTABLE = /^[ !#-[\]-\xff]{0,64}$/;

export class KeySequence {
  /** What followed it last time. */
  likely: KeySequence | null = null;
  private branches: Map<Str, KeySequence> | null = null;

  constructor(
    private readonly tree: { nodes: number },
    readonly key: string,
    private readonly parent: KeySequence | null,
    private readonly length: number,
  ) {}

  /** Null if the key is a duplicate, or not worth remembering. */
  extended(key: Str): KeySequence | null {
    const next = this.branches?.get(key) ?? this.branch(key);
    if (next !== null) this.likely = next;
    return next;
  }

  private includes(key: string): boolean {
    return this.parent !== null && (this.key === key || this.parent.includes(key));
  }

  private branch(key: Str): KeySequence | null {
    const branches = (this.branches ??= new Map());
    // Refusals count too, so that a tree full of another document's keys is soon replaced.
    if (++this.tree.nodes > MOST_NODES || branches.size === MOST_BRANCHES || this.length === LONGEST_SEQUENCE)
      return null;
    if (typeof key !== "string" || !PREDICTABLE.test(key) || this.includes(key)) return null;
    // A property's name is interned: it compares fast, and does not keep the document alive as a slice would.
    const [interned] = Object.keys({ __proto__: null, [key]: null });
    const next = new KeySequence(this.tree, interned, this, this.length + 1);
    branches.set(interned, next);
    return next;
  }
}

class Tree {
  nodes = 0;
  readonly root = new KeySequence(this, "", null, 0);
}

const known = perInterpreter(() => ({ tree: new Tree() }));

export function noKeys(): KeySequence {
  const state = known();
  // Waiting before starting afresh bounds the cost for documents whose keys never repeat.
  if (state.tree.nodes > 8 * MOST_NODES) state.tree = new Tree();
  return state.tree.root;
}
