/** The iterators over a dict's keys, values and items, in either direction. */
import { reduceToBuiltin } from "../iterators/pickling.ts";
import { runtimeError } from "../model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../model/object.ts";
import { PyIterator, PyList, PyTuple } from "../model/values.ts";
import type { PyDict } from "./dict.ts";

/** What is taken from each entry. A key's and a value's are their offsets in it. */
export const enum Part {
  Key,
  Value,
  Item,
}

export function partAt(dict: PyDict, position: number, part: Part): Value {
  const entries = dict.entries;
  return part === Part.Item ? new PyTuple([entries[position]!, entries[position + 1]!]) : entries[position + part]!;
}

export class DictIterator extends PyIterator {
  /** Null once it is exhausted. */
  source: PyDict | null;
  position: number;
  /** -1 once a change has been noticed, so that it goes on failing. */
  expectedSize: number;
  remaining: number;
  /** The dict's, when the latest item was given. */
  private deletions: number;

  constructor(
    dict: PyDict,
    readonly part: Part,
    /** 2 or -2. */
    readonly stride: number,
  ) {
    super();
    this.shape = (stride > 0 ? forwardTypes : backwardTypes)[part].rootShape;
    this.source = dict;
    this.position = stride > 0 ? dict.first : dict.entries.length - 2;
    this.expectedSize = this.remaining = dict.size;
    this.deletions = dict.deletions;
  }

  next(): Value | undefined {
    const position = this.nextPosition();
    return position < 0 ? undefined : partAt(this.source!, position, this.part);
  }

  /** Where the next entry is, or -1. */
  nextPosition(): number {
    const { source: dict, stride } = this;
    if (dict === null) return -1;
    if (dict.size !== this.expectedSize) this.fail("dictionary changed size during iteration");
    const entries = dict.entries;
    for (let at = this.position; at >= 0 && at < entries.length; at += stride) {
      if (entries[at] === undefined) continue;
      if (this.remaining-- === 0) this.fail("dictionary keys changed during iteration");
      this.position = at + stride;
      this.deletions = dict.deletions;
      return at;
    }
    // A new key has taken the place of the last one:
    //     for key in d: d[key + 1] = d.pop(key)
    if (stride > 0 && this.remaining === 0 && dict.size > 0 && dict.deletions !== this.deletions)
      this.fail("dictionary keys changed during iteration");
    this.source = null;
    return -1;
  }

  private fail(message: string): never {
    this.expectedSize = -1;
    throw runtimeError(message);
  }
}

/** What an iterator has yet to give, without moving it. */
function rest(self: DictIterator): PyList {
  const items: Value[] = [];
  if (self.source !== null) {
    const copy = Object.assign(new DictIterator(self.source, self.part, self.stride), self);
    for (let item; (item = copy.next()) !== undefined;) items.push(item);
  }
  return new PyList(items);
}

const PART_NAMES = ["key", "value", "item"];
const forwardTypes = PART_NAMES.map((name) => defineType(`dict_${name}iterator`, class extends PyObject {}));
const backwardTypes = PART_NAMES.map((name) => defineType(`dict_reverse${name}iterator`, class extends PyObject {}));

for (const type of [...forwardTypes, ...backwardTypes]) {
  declareMembers(type, (t) => {
    t.iterator();
    t.method("__length_hint__(self, /)", ({ source, expectedSize, remaining }: DictIterator) =>
      source?.size === expectedSize ? remaining : 0,
    );
    t.method("__reduce__(self, /)", (self: DictIterator) => reduceToBuiltin("iter", () => [[rest(self)]]));
  });
}
